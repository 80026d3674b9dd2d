import type picomatch from "picomatch";
import { compareText } from "../../notes.js";
import { countUpTo } from "../../support/collections.js";
import { lazy } from "../../support/lazy.js";
import { inProject, toAbsolute } from "../autoload/path-expression.js";
import { below, directoryOf } from "../paths.js";
import type { Project } from "../project.js";
import {
  mapStrings,
  normalized,
  spell,
  startingFrom,
  stringsOf,
  UNKNOWN,
  WILDCARD,
  type Piece,
  type Traced,
} from "./traced.js";

const matcherFor = lazy<typeof picomatch>("picomatch");

/** The folder that holds all that a pattern can match. */
export function fixedFolderOf(pattern: string): string {
  return directoryOf(pattern.split(WILDCARD)[0] ?? "");
}

export function globMatcher(pattern: string): (path: string) => boolean {
  // Ruby has no groups in globs, and its `**` spans folders only when a slash follows.
  const plain = pattern.replace(/[()!+@]/g, "\\$&").replace(/\*\*(?!\/)/g, "*");
  const matches = pattern === "" ? undefined : matcherFor()(plain, { noextglob: true, nonegate: true });
  // picomatch's matcher returns an object if it gets a second argument, as it would from `filter`. This passes on only
  // the path.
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

/** `Dir.glob` gives paths relative to its base, as its pattern is. `Pathname#glob` gives whole ones. Adds its patterns to `used`. */
export function traceGlob(
  project: Project,
  { patterns, base, isOnDir }: { patterns: Traced; base?: Traced; isOnDir: boolean },
  workingFolder: Traced,
  used: Piece[][],
): Traced {
  const folder = startingFrom(workingFolder, base ?? workingFolder);
  const start = inProject(normalized(spell(stringsOf(folder)[0] ?? []))) ?? "";
  const found = mapStrings(patterns, (written) => {
    const [pattern = []] = stringsOf(startingFrom(folder, { pieces: written }));
    const path = inProject(normalized(pattern.map(({ from, text }) => (from === "unknown" ? "*" : text)).join("")));
    if (path === undefined || written[0]?.from === "unknown" || stringsOf(base)[0]?.[0]?.from === "unknown")
      return UNKNOWN;
    used.push(pattern);
    const isWhole = !isOnDir || spell(written).startsWith("/");
    const dot = spell(written).startsWith("./") ? "./" : "";
    const spelled = (match: string): string => (isWhole ? toAbsolute(match) : dot + below(match, start));
    return {
      items: expandGlob(project, path).map((match) => ({ pieces: [{ from: "method", text: spelled(match) }] })),
    };
  });
  return { items: stringsOf(found).map((pieces) => ({ pieces })) };
}
