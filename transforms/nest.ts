import {
  areNeighbours,
  isCompact,
  isIgnored,
  wrap,
  wrappersFor,
  writtenName,
  type Change,
  type Definition,
  type Note,
  type Place,
  type Project,
  type SourceFile,
  type Transform,
  type TransformOptions,
  type TransformResult,
  type Wrapper,
} from "../src/toolkit.js";

interface Nesting {
  definition: Definition;
  wrappers: Wrapper[];
}

const IN_TEMPLATE = {
  code: "in-template",
  cause: "it is in a template, where new lines could change the output",
  remedy: "Move the definition to a Ruby file.",
} as const;

/** Rewrites `class A::B` as `module A; class B`. */
export const nest: Transform<TransformOptions> = {
  name: "nest",
  description: "Rewrite `class A::B` as `module A; class B`",

  run(project: Project, { paths }: TransformOptions): TransformResult {
    const changes: Change[] = [];
    const skipped: Note[] = [];
    for (const file of project.filesIn(paths)) {
      const runs: Nesting[][] = [];
      const lastRunIn = new Map<number, Nesting[]>();
      for (const definition of file.facts.definitions) {
        if (!isCompact(definition) || isIgnored(file.text, definition.start, "compact-definition")) continue;
        const wrappers = file.language === "ruby" ? wrappersFor(project, file, definition) : IN_TEMPLATE;
        if ("cause" in wrappers) {
          const place = { path: file.path, offset: definition.start };
          const { code, cause, remedy, ...subject } = wrappers;
          skipped.push({
            ...project.report(place, code, `Nest ${writtenName(file, definition)}: ${cause}.`, remedy),
            ...subject,
          });
          continue;
        }
        const run = lastRunIn.get(definition.scope);
        const previous = run?.at(-1);
        const sharesWrapper = previous?.wrappers[0] !== undefined && previous.wrappers[0].name === wrappers[0]?.name;
        if (sharesWrapper && areNeighbours(file, previous.definition, definition)) run?.push({ definition, wrappers });
        else {
          const fresh = [{ definition, wrappers }];
          runs.push(fresh);
          lastRunIn.set(definition.scope, fresh);
        }
      }
      for (const run of runs) changes.push(...changeFor(file, run));
    }
    return { changes, skipped };
  },
};

/** One change for a run of neighbours. If one of them has to be skipped, those around it go ahead. */
function changeFor(file: SourceFile, run: Nesting[]): Change[] {
  const first = run[0]?.definition;
  if (!first) return [];
  const { edits, shifts } = wrap(file, run);
  const shortened = run.map(({ definition }) => ({
    path: file.path,
    start: definition.pathStart,
    end: definition.nameStart,
    text: "",
  }));
  const change: Change = {
    title: `Nest ${writtenName(file, first)}${run.length > 1 ? ` and ${run.length - 1} more` : ""}`,
    place: { path: file.path, offset: first.start },
    edits: [...edits, ...shortened],
    shifts,
  };
  if (run.length > 1)
    change.retry = (_, faults = []): Change[] => splitAt(run, faults).flatMap((part) => changeFor(file, part));
  return [change];
}

/** Sets apart each definition that has a fault, all at once, since every further attempt checks the whole project. */
function splitAt(run: Nesting[], faults: readonly Place[]): Nesting[][] {
  const offsets = faults.length > 0 ? faults.map(({ offset }) => offset).sort((a, b) => b - a) : [0];
  const parts: Nesting[][] = [[]];
  run.forEach((nesting, at) => {
    const end = run[at + 1]?.definition.start ?? Infinity;
    const left = offsets.length;
    while ((offsets.at(-1) ?? Infinity) < end) offsets.pop();
    if (offsets.length < left) parts.push([nesting], []);
    else parts.at(-1)?.push(nesting);
  });
  return parts;
}
