import type picomatch from "picomatch";
import { compareText } from "../../notes.js";
import { countUpTo } from "../../ruby/syntax.js";
import { lazy } from "../../support.js";
import { directoryOf } from "../paths.js";
import type { Project } from "../project.js";
import { WILDCARD } from "./traced.js";

const matcherFor = lazy<typeof picomatch>("picomatch");

/** The folder that holds all that a pattern can match. */
export function fixedFolderOf(pattern: string): string {
  return directoryOf(pattern.split(WILDCARD)[0] ?? "");
}

export function globMatcher(pattern: string): (path: string) => boolean {
  // Ruby has no groups in globs, and its `**` spans folders only when a slash follows.
  const plain = pattern.replace(/[()!+@]/g, "\\$&").replace(/\*\*(?!\/)/g, "*");
  const matches = pattern === "" ? undefined : matcherFor()(plain, { noextglob: true, nonegate: true });
  // Given a second argument, as `filter` would give it, the matcher returns an object.
  return (path) => matches?.(path) ?? false;
}

/** The project's files whose paths start with this text. */
export function pathsStartingWith({ paths }: Project, start: string): string[] {
  const countBelow = (limit: string): number => countUpTo(paths, -1, (path) => compareText(path, limit));
  return paths.slice(countBelow(start), countBelow(`${start}\uffff`));
}

/** The files that `Dir.glob` gives, in the order of Ruby 3: braces as written, and `a/x.rb` before `a.rb`. */
export function expandGlob(project: Project, pattern: string): string[] {
  const [, start, choices, end] = /^([^{]*)\{([^{}]*)\}([^{]*(?:\{[^{}]*\}[^{]*){0,3})$/.exec(pattern) ?? [];
  if (choices !== undefined)
    return choices.split(",").flatMap((choice) => expandGlob(project, `${start}${choice}${end}`));
  const key = (path: string): string => path.replaceAll("/", "\0");
  return pathsStartingWith(project, fixedFolderOf(pattern))
    .filter(globMatcher(pattern))
    .sort((a, b) => compareText(key(a), key(b)));
}
