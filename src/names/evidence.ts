import type { Place } from "../notes.js";
import type { Project } from "../project/project.js";
import type { TextFile } from "../project/reading/source-file.js";
import { startOf, type Expression } from "../query/expressions/expression.js";
import { isMigration, isTestPath } from "../ruby/file-roles.js";
import { escapeRegExp } from "../ruby/regexps.js";
import { cached, memoized } from "../support/memo.js";
import { longestKnownPart, UNKNOWN } from "./values/strings.js";

const SEARCHED = /\.(ya?ml|s?css|[jt]sx?)$/;
const MIN_LETTERS = 3;

const foundPlaces = memoized((_: Project) => new Map<string, Place[]>());

/** The code first, then its configuration and assets, then its tests. */
const searchedFiles = memoized((project: Project): TextFile[] => {
  const others = project.paths.filter(
    (path) => SEARCHED.test(path) && !project.file(path) && !/\.min\.|^(public|vendor)\//.test(path),
  );
  const all = [...project.files, ...others.flatMap((path) => project.textFile(path) ?? [])].filter(
    ({ path }) => !isMigration(path),
  );
  return all.toSorted((a, b) => Number(isTestPath(a.path)) - Number(isTestPath(b.path)));
});

/**
 * A place that spells a string out, and so may count on it. A plain word such as `news` is everywhere, so with
 * `isCommon` only a string or symbol of exactly that text counts.
 */
export function evidenceFor(project: Project, text: string, isCommon: boolean, read: Expression): Place | undefined {
  const longest = longestKnownPart(text);
  if ((longest.match(/\p{L}/gu)?.length ?? 0) < MIN_LETTERS) return undefined;
  const places = cached(foundPlaces(project), `${isCommon} ${text}`, () => {
    const body = text
      .split(UNKNOWN)
      .map(escapeRegExp)
      .join(String.raw`[\w-]+`);
    const pattern = new RegExp(
      isCommon ? String.raw`(["'])${body}\1|(?<![:\w]):${body}\b` : String.raw`(?<!\w)${body}(?!\w)`,
    );
    const found: Place[] = [];
    for (const file of searchedFiles(project)) {
      const offset = file.text.includes(longest) ? file.text.search(pattern) : -1;
      // The first may be the read itself.
      if (offset >= 0 && found.push({ path: file.path, offset }) > 1) break;
    }
    return found;
  });
  return places.find((place) => project.locate(place) !== project.locate(startOf(read)));
}
