import type { Constant } from "../constants/constant.js";
import { looseName } from "../project/autoload/layout.js";
import { Loads } from "../project/loading/loads.js";
import { requiredFile } from "../project/loading/requires.js";
import { Starts, type Start } from "../project/loading/starts.js";
import { LoadSteps } from "../project/loading/steps.js";
import { directoriesAbove, isUnder } from "../project/paths.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { type Definition } from "../ruby/facts/facts.js";
import { isTestPath } from "../ruby/file-roles.js";
import { textOf } from "../ruby/tree/values.js";
import { pushTo } from "../support/collections.js";
import { memoized } from "../support/memo.js";

/** A `module` or `class` that holds nothing but one definition. */
export interface Candidate {
  file: SourceFile;
  wrapper: Definition;
  inner: Definition;
  namespace: Constant;
}

/** Why a wrapper stays. */
export interface Cause {
  cause: string;
  remedy?: string;
}

/** Whether Ruby itself has the namespace, or a library that the file requires first. */
export function comesFromOutside(project: Project, { file, wrapper, namespace: { name, origin } }: Candidate): boolean {
  if (origin === "core" || origin === "project") return origin === "core";
  return file.facts.calls.some(
    (call) =>
      call.name === "require" &&
      requiredFile(project, file, call) === undefined &&
      !call.inMethod &&
      call.start < wrapper.start &&
      `${looseName((textOf(call.args[0]) ?? "").replaceAll("/", "::"))}::`.startsWith(`${looseName(name)}::`),
  );
}

/** Plays each way into the code without these wrappers, and gives those whose namespace is then missing. */
export function firstToRun(project: Project, candidates: readonly Candidate[]): Map<Definition, Cause> {
  const byPlace = new Map(candidates.map((each) => [`${each.file.path}:${each.wrapper.start}`, each]));
  const own = candidates.filter((each) => !comesFromOutside(project, each));
  const today = new Starts(project);
  const without = new Starts(
    project,
    new LoadSteps(project, new Map(own.map(({ wrapper, namespace }) => [wrapper, namespace]))),
  );
  const needed = new Map<Definition, Cause>();
  const faultsOf = (start: Start): Candidate[] =>
    without.play(start).faults.flatMap(({ place }) => byPlace.get(`${place.path}:${place.offset}`) ?? []);
  for (const start of today.leadingTo([...new Set(candidates.map(({ file }) => file))])) {
    if (faultsOf(start).length === 0) continue;
    // Code that misses a constant today is loaded only after something else.
    const faults = faultsOf({ ...start, context: [...entriesBefore(project, start.file), ...today.contextOf(start)] });
    for (const { file, wrapper, namespace } of faults.filter((each) => !needed.has(each.wrapper))) {
      const when = start.file === file ? "" : `, when ${start.file.path} loads this file`;
      needed.set(wrapper, {
        cause: `the outer \`class\` or \`module\` line may be the first to define ${namespace.name}${when}`,
      });
    }
  }
  return needed;
}

/** A file that a library's own method requires runs after the library's entry file, such as `shop.rb` for `shop/`. */
function entriesBefore(project: Project, { path }: SourceFile): SourceFile[] {
  const loaders = lateLoaders(project).get(path) ?? [];
  const isInside = (folder: string): boolean =>
    loaders.length > 0 && loaders.every((each) => each === `${folder}.rb` || isUnder(each, folder) || isTestPath(each));
  return directoriesAbove(path)
    .toReversed()
    .flatMap((folder) => (isInside(folder) && project.file(`${folder}.rb`)) || []);
}

/** By path, the files that load it only when one of their methods is called. */
const lateLoaders = memoized((project: Project): Map<string, string[]> => {
  const loaders = new Map<string, string[]>();
  for (const { path } of project.files) {
    for (const { inMethod, isAutoload, targets } of Loads.of(project).in(path))
      for (const target of inMethod || isAutoload ? targets : [])
        if (target.path !== undefined) pushTo(loaders, target.path, path);
  }
  return loaders;
});
