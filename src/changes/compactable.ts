import { resolveWithout, whyAbsent } from "../constants/certainty.js";
import type { Note } from "../notes.js";
import { wrappedFiles } from "../project/loading/requires.js";
import { LoadSteps } from "../project/loading/steps.js";
import { fileNameOf } from "../project/paths.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { writtenName } from "../project/sites.js";
import { referencesIn, type Definition } from "../ruby/facts/facts.js";
import { isTestPath } from "../ruby/file-roles.js";
import { isIgnored } from "../ruby/text/comments.js";
import { memoized } from "../support/memo.js";
import { comesFromOutside, firstToRun, type Candidate, type Cause } from "./first-wrappers.js";
import { twoMeanings } from "./meaning/load-order.js";

/** Wrappers, outermost first, each of which holds only the next, and the last of which holds only `inner`. */
export interface WrapperRun {
  file: SourceFile;
  wrappers: Definition[];
  inner: Definition;
  /** What `inner` is called without them. */
  name: string;
}

/** The wrappers in these files that can go, and a note for each that has to stay. */
export function compactable(project: Project, files: readonly SourceFile[]): { runs: WrapperRun[]; skipped: Note[] } {
  // Those in other files count too, so that no run leans on a wrapper that the next one removes.
  const candidates = project.files.flatMap((file) => candidatesIn(project, file));
  const wrappers = new Set(candidates.map(({ wrapper }) => wrapper));
  const causes = new Map(candidates.map((each) => [each.wrapper, causeOf(project, each, wrappers)]));
  const free = candidates.filter(({ wrapper }) => !causes.get(wrapper));
  for (const [wrapper, cause] of firstToRun(project, free)) causes.set(wrapper, cause);

  const chosen = new Set(files);
  const mine = candidates.filter(
    ({ file, wrapper }) => chosen.has(file) && !isIgnored(file.text, wrapper.start, "nested-definition"),
  );
  const skipped = mine.flatMap(({ file, wrapper, inner }) => {
    const cause = causes.get(wrapper);
    const title = `Compact ${writtenName(file, wrapper)}::${writtenName(file, inner)}`;
    return cause
      ? project.report(
          { path: file.path, offset: wrapper.start },
          "needed-wrapper",
          `${title}: ${cause.cause}.`,
          cause.remedy,
        )
      : [];
  });
  return { runs: runsOf(mine.filter(({ wrapper }) => !causes.get(wrapper))), skipped };
}

function candidatesIn(project: Project, file: SourceFile): Candidate[] {
  const { definitions } = file.facts;
  const isKeyword = ({ form }: Definition): boolean => form === "class" || form === "module";
  return (file.language === "ruby" ? definitions : []).flatMap((inner) => {
    const wrapper = definitions[inner.scope];
    if (!wrapper || !isKeyword(wrapper) || !isKeyword(inner) || wrapper.statements !== 1 || inner.position !== "body")
      return [];
    const [namespace, member] = [wrapper, inner].map((each) => project.index.constantOf(each));
    const isDirect = namespace && member?.name === `${namespace.name}::${writtenName(file, inner)}`;
    // One that gives a superclass, or that its file is named after, is the namespace's own definition.
    const isOwn = wrapper.base !== undefined || project.layout.autoloaded(file.path)?.name === namespace?.name;
    const isPlain = wrapper.owner === undefined || wrapper.owner.is === "constant";
    return isDirect && isPlain && !isOwn && !namespace.name.includes("<") && holdsOnly(file, wrapper, inner)
      ? { file, wrapper, inner, namespace }
      : [];
  });
}

/** A body may have a `rescue`, and its last line a heredoc's start, beside its one statement. */
function holdsOnly({ text }: SourceFile, wrapper: Definition, inner: Definition): boolean {
  const around = text.slice(wrapper.headerEnd, inner.start) + "\n" + text.slice(inner.end, wrapper.end - "end".length);
  return /^[\s;]*$/.test(around.replace(/^=begin\b[^]*?^=end\b.*|#.*/gm, ""));
}

function causeOf(project: Project, candidate: Candidate, wrappers: ReadonlySet<Definition>): Cause | undefined {
  const { file, wrapper, inner, namespace } = candidate;
  const { index, layout } = project;
  const because = (cause: string, remedy?: string): Cause => ({ cause, remedy });
  const { name } = namespace;
  const member = index.constantOf(inner);
  const body = file.text.slice(inner.start, inner.end);
  if (/^[^\n#]*#/.test(file.text.slice(wrapper.headerEnd, inner.start)))
    return because(
      "the outer `class` or `module` line has a comment, which would be lost",
      "Move or delete the comment first.",
    );
  if (/\bModule\.nesting\b/.test(body))
    return because("its code calls `Module.nesting`, which would return something else", "Leave it nested.");
  if (member?.isPrivate && member.definitions.length > 1)
    return because(`${member.name} is private, so Ruby cannot reopen it by its full name`, "Leave it nested.");
  if (wrapper.rescued || wrappedFiles(project).has(file.path))
    return because("the namespace may not exist yet when this code runs, and the compact form would not create it");

  const isAutoloaded =
    (namespace.hasDirectory || LoadSteps.of(project).homeOf(namespace) !== undefined) &&
    (layout.autoloaded(file.path) !== undefined || isTestPath(file.path));
  const hasOwnDefinition = namespace.definitions.some(
    (site) =>
      !site.file.gem &&
      !wrappers.has(site.definition) &&
      site.definition.form !== "autoload" &&
      !site.definition.conditional,
  );
  if (namespace.hasDirectory && !isAutoloaded)
    return because(`${name} is created by an autoloader, which may not be set up yet when this file loads`);
  if (!hasOwnDefinition && !isAutoloaded && !comesFromOutside(project, candidate)) {
    if (namespace.origin === "project")
      return because(`${name} has no definition of its own, only the outer lines that compact would remove`);
    return because(
      `${name} belongs to a library that may not be loaded yet`,
      "Require that library in this file first.",
    );
  }
  const ambiguous = twoMeaningsIn(project, candidate);
  if (ambiguous) return ambiguous;

  // A name that renest cannot find may be one that C code, or a gem, puts into the namespace.
  const mayHideMembers = namespace.hasUnseenMembers || hasExtension(project);
  const unknown = mayHideMembers
    ? referencesIn(file.facts, inner).find(
        (each) => !each.path.startsWith("::") && (index.resolve(file, each).steps[0]?.origin ?? "unseen") === "unseen",
      )
    : undefined;
  return (
    unknown &&
    because(
      `${unknown.path} may be defined in ${name} by code that renest cannot read, and the compact form would not find it there`,
      "Write its full name first.",
    )
  );
}

/** A name reaches the wrapper's constant only once that is loaded, and an outer one until then. No spelling does both. */
function twoMeaningsIn({ index }: Project, { file, inner, namespace }: Candidate): Cause | undefined {
  for (const reference of referencesIn(file.facts, inner)) {
    const first = index.resolve(file, reference);
    const [head] = first.steps;
    if (head?.namespace !== namespace || reference.path.startsWith("::")) continue;
    const use = {
      path: reference.path,
      file,
      scope: index.scope(file, reference.scope),
      moment: { file, offset: Infinity },
    };
    const why = whyAbsent(index, head, use);
    const second = why === undefined ? undefined : resolveWithout(index, head, use);
    if (why && second?.constant) return twoMeanings(reference.path, first, why, second);
  }
  return undefined;
}

const hasExtension = memoized(({ paths }: Project): boolean => paths.some((path) => fileNameOf(path) === "extconf.rb"));

function runsOf(candidates: readonly Candidate[]): WrapperRun[] {
  const byWrapper = new Map(candidates.map((each) => [each.wrapper, each]));
  const held = new Set(candidates.map(({ inner }) => inner));
  return candidates
    .filter(({ wrapper }) => !held.has(wrapper))
    .map((first) => {
      const chain = [first];
      for (let next = byWrapper.get(first.inner); next; next = byWrapper.get(next.inner)) chain.push(next);
      return runOf(
        first.file,
        chain.map(({ wrapper }) => wrapper),
        chain.at(-1)?.inner ?? first.inner,
      );
    });
}

export function runOf(file: SourceFile, wrappers: Definition[], inner: Definition): WrapperRun {
  return { file, wrappers, inner, name: [...wrappers, inner].map((each) => writtenName(file, each)).join("::") };
}
