import type { Constant, Site } from "../../constants/constant.js";
import { directoriesAbove, directoryOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { placeOf } from "../../project/sites.js";
import { COMPUTED, opensNamespace, type Definition } from "../../ruby/facts/facts.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { textOf } from "../../ruby/tree/values.js";
import type { Check, Match } from "../finding.js";

/** Folders whose files are separate programs, which may each have a class of the same name. */
const APART =
  /(^|\/)(examples?|samples?|benchmarks?|fixtures|templates|bug_report_templates|script|bin|exe|db\/migrate)\//;

export const kindConflict: Check = {
  code: "kind-conflict",
  *find(project: Project): Generator<Match> {
    const packages = new Set(
      project.files
        .filter(({ path }) => /(^|\/)(Gemfile|[^/]+\.gemspec)$/.test(path))
        .map(({ path }) => directoryOf(path)),
    );
    for (const { root } of project.layout.apps) if (project.has(`${root}/config/application.rb`)) packages.add(root);
    const packageOf = ({ file }: Site): string | undefined =>
      directoriesAbove(file.path).find((directory) => packages.has(directory));
    const loadTogether = (a: Site, b: Site): boolean => {
      if (a.file === b.file) return true;
      const paths = [a.file.path, b.file.path];
      return (
        packageOf(a) === packageOf(b) &&
        !paths.every(isTestPath) &&
        !paths.some((path) => APART.test(path) || project.file(path)?.text.startsWith("#!")) &&
        ![a, b].every((site) => isOptional(project, site))
      );
    };

    for (const constant of project.index.all()) {
      if (
        constant.definitions.length < 2 ||
        (constant.kind !== "conflict" && constant.definitions.filter(({ definition }) => definition.base).length < 2)
      )
        continue;
      const sites = constant.definitions.filter(
        (site) => !site.file.gem && alwaysRuns(site) && !isRemoved(site, constant),
      );
      // The definition with a superclass is the real one, and the others are at fault.
      sites.sort((a, b) => Number(b.definition.base !== undefined) - Number(a.definition.base !== undefined));
      const shapes = new Map<string, Site>();
      for (const site of sites) {
        const shape = shapeOf(project, site);
        const rival = [...shapes].find(
          ([other, earlier]) => clash(shape, other) && opensNamespace(site.definition) && loadTogether(site, earlier),
        );
        if (!shapes.has(shape)) shapes.set(shape, site);
        if (!rival) continue;
        const message = `${constant.name} is ${shape} here, and ${rival[0]} at ${project.locate(placeOf(rival[1]))}. Ruby raises a TypeError at whichever loads second.`;
        const remedy = shape.includes("<")
          ? "Name the superclass in one place only."
          : `Make both a class or both a module. If one is a model, run: renest pluralize ${constant.name}`;
        yield { place: placeOf(site), subject: constant.name, message, remedy };
      }
    }
  },
};

function alwaysRuns({ file, definition }: Site): boolean {
  if (definition.creates !== "class" && definition.creates !== "module") return false;
  for (let at: Definition | undefined = definition; at; at = file.facts.definitions[at.scope])
    if (at.position !== "body" || at.rescued) return false;
  return true;
}

function isRemoved({ file }: Site, constant: Constant): boolean {
  return file.facts.calls.some(({ name, args }) => name === "remove_const" && textOf(args[0]) === constant.key);
}

/** Whether a file is loaded only under a condition, as the alternatives for two platforms are. */
function isOptional(project: Project, { file }: Site): boolean {
  const name = /([^/]+)\.rb$/.exec(file.path)?.[1] ?? "";
  const requires = project.files.flatMap(({ text, facts }) =>
    facts.calls
      .filter((call) => call.name.startsWith("require") && `/${textOf(call.args[0])}`.endsWith(`/${name}`))
      .map(({ start, end }) => /^\r?\n|^$/.test(text.slice(end, end + 2)) && (start === 0 || text[start - 1] === "\n")),
  );
  return requires.length > 0 && !requires.includes(true);
}

function shapeOf({ index }: Project, { file, definition }: Site): string {
  if (definition.creates === "module") return "a module";
  const { base } = definition;
  const superclass =
    base === undefined || base === COMPUTED
      ? undefined
      : index.lookup.resolve(base, index.scope(file, definition.scope), {
          file,
          offset: definition.start,
          defining: index.constantOf(definition),
        });
  return superclass
    ? `a class < ${superclass.constant ? index.real(superclass.constant).label : superclass.target}`
    : "a class";
}

function clash(first: string, second: string): boolean {
  return first !== second && ([first, second].includes("a module") || ![first, second].includes("a class"));
}
