import { pathMatcher } from "../project/autoload/roots.js";
import { computedPlaces, pathArgument, requiredFile } from "../project/loading/requires.js";
import { directoriesAbove, fileNameOf, isUnder } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { withoutRoot } from "../ruby/names.js";
import { isText } from "../ruby/tree/values.js";
import { memoized } from "../support/memo.js";

/** The first argument of `Dir.glob` or its kin, where a loop goes on to load what it finds. */
const LOADED_GLOB =
  /(?:\bDir\[|\bglob\b)(.*\*.*)(?=(?:\n.*){0,3}?\b(?:require\w*|load)\b)|(?:\bDir\[|\bglob\b)(.*\*.*)\b(?:require\w*|load)\b/g;

/** Tells whether the project names a file in a `require` or its kin, or loads all that a glob finds there. */
const loadedByName = memoized((project: Project): ((path: string) => boolean) => {
  const patterns: string[] = [];
  for (const file of project.files) {
    for (const call of file.facts.calls) {
      const argument = pathArgument(call);
      if (!argument) continue;
      if (isText(argument)) patterns.push(requiredFile(project, file, call) ?? "");
      else patterns.push(...computedPlaces(project, file, argument));
    }
    for (const [, before, within] of file.text.includes("*") ? file.text.matchAll(LOADED_GLOB) : []) {
      const joined = (before ?? within ?? "").replace(/["']\s*,\s*["']/g, "/");
      const pattern = /\w+(\/\w+)*\/[\w/]*\*[\w*./]*/.exec(joined)?.[0];
      if (pattern) patterns.push(`**/${pattern}`);
    }
  }
  return pathMatcher(patterns);
});

/**
 * Whether the autoloader never loads this file, so that it need not define the constant of its path: it is not eager
 * loaded, it is exempt or required by name, and no code names that constant.
 */
export function isLoadedOtherwise(project: Project, path: string, promised: string): boolean {
  const loading = project.layout.loadingOf(path);
  if (loading === "eager" || (loading === "on-demand" && !loadedByName(project)(path))) return false;
  return !project.files.some(({ facts }) => facts.references.some((each) => withoutRoot(each.path) === promised));
}

/**
 * Whether an autoloader setting that renest cannot evaluate, such as `ignore(paths)`, may cover this file: the
 * setting's own file names it, or one of its folders.
 */
export function mayBeExempt({ layout }: Project, path: string): boolean {
  const root = layout.autoloaded(path)?.root.path ?? "";
  const steps = [path, ...directoriesAbove(path)].filter((each) => isUnder(each, root));
  return layout.unreadSettings.some(({ file, call }) => {
    const names = [...file.text.matchAll(/^\s*#.*|"([^"\n]*)"|'([^'\n]*)'|%[wW][[({]([^\])]*)/gm)]
      .flatMap(([, double, single, list]) => (double ?? single ?? list ?? "").split(/\s+/))
      .map((text) => fileNameOf(text.replace(/(\/(\*+(\.rb)?)?)+$/, "")));
    // A root's own name usually stands there only to add the root, which exempts none of its files.
    const mayNameRoot =
      /^(ignore|do_not_eager_load|push_dir)$/.test(call.name) && !/(^|\/)(lib|models|controllers)$/.test(root);
    return steps.some((each) => (each !== root || mayNameRoot) && names.includes(fileNameOf(each)));
  });
}
