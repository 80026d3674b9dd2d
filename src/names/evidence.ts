import type { Constant } from "../constants/constant.js";
import type { Place } from "../notes.js";
import type { Project } from "../project/project.js";
import type { TextFile } from "../project/reading/source-file.js";
import { usersOf } from "../project/sites.js";
import { startOf, type Expression } from "../query/expressions/expression.js";
import { isMigration, isTestPath } from "../ruby/file-roles.js";
import { escapeRegExp } from "../ruby/regexps.js";
import { lineStart } from "../ruby/text/lines.js";
import { cached, memoized } from "../support/memo.js";
import { isPlainSpelling, type Spelling } from "./spellings.js";
import { longestKnownPart, UNKNOWN } from "./values/strings.js";

const SEARCHED = /\.(ya?ml|s?css|[jt]sx?)$/;
const ASSET = /\.(s?css|[jt]sx?)(\.|$)/;
/** The app does not run what is in these folders. */
const ASIDE = /^(docs?|tools?|examples?|public|vendor)\/|\.min\./;
const COMMENT = /^\s*(#(?![\w{])|\/\/|\/?\*|-#|<%#)/;
/** What stands before a word that names a controller, an association or a table, and so is not compared with a name. */
const GIVEN_TO_RAILS =
  /(?:\b(?:controller|table_name|inverse_of|through|source)\s*(?:=>|:|=)|\b(?:has_many|has_one|belongs_to|resources?|includes|preload|joins)\(?)\s*$/;
const MIN_LETTERS = 3;

/** How much a match tells, the most first. */
const RANK = { ownCode: 0, codeThatNamesClass: 1, code: 2, settingsAndAssets: 3, testsAndScripts: 4 };

/** A place that spells a string out, and so may count on it. */
export interface Evidence {
  place: Place;
  /** Whether it is unlikely to be there by chance, and is in what the app runs. */
  isStrong: boolean;
}

const foundPlaces = memoized((_: Project) => new Map<string, Place[]>());

const searchedFiles = memoized((project: Project): TextFile[] => {
  const isSearched = (path: string): boolean => !ASIDE.test(path) && !isMigration(path);
  const others = project.paths.filter((path) => SEARCHED.test(path) && !project.file(path) && isSearched(path));
  return [
    ...project.files.filter(({ path }) => isSearched(path)),
    ...others.flatMap((path) => project.textFile(path) ?? []),
  ];
});

/** A plain word such as `news` is everywhere, so it counts only as a whole literal in code that deals with the class. */
export function evidenceFor(project: Project, { before, constant }: Spelling, read: Expression): Evidence | undefined {
  const isPlain = isPlainSpelling(project, before, constant);
  const letters = longestKnownPart(before).match(/\p{L}/gu)?.length ?? 0;
  // Beside an unknown part, a plain word fits any phrase that has it.
  if (letters < MIN_LETTERS || (isPlain && before.includes(UNKNOWN))) return undefined;
  const rankOf = rankerFor(project, constant, read);
  const here = project.locate(startOf(read));
  const [best] = placesOf(project, before, isPlain)
    .filter((place) => place.path !== read.file.path || project.locate(place) !== here)
    .map((place) => ({ place, rank: rankOf(place.path) }))
    .filter(({ rank }) => !isPlain || rank <= RANK.codeThatNamesClass)
    .sort((a, b) => a.rank - b.rank);
  return best && { place: best.place, isStrong: !isPlain && best.rank < RANK.testsAndScripts };
}

const filesNaming = memoized((_: Project) => new Map<Constant, Set<string>>());

function rankerFor(project: Project, constant: Constant, read: Expression): (path: string) => number {
  const users = cached(
    filesNaming(project),
    constant,
    () => new Set(usersOf(project, constant).map(({ path }) => path)),
  );
  return (path) => {
    if (isTestPath(path) || /^(bin|scripts?)\//.test(path)) return RANK.testsAndScripts;
    if (SEARCHED.test(path) || ASSET.test(path)) return RANK.settingsAndAssets;
    if (path === read.file.path || constant.definitions.some(({ file }) => file.path === path)) return RANK.ownCode;
    return users.has(path) ? RANK.codeThatNamesClass : RANK.code;
  };
}

/** The first two matches outside comments in each file, as one may be the read itself. */
function placesOf(project: Project, text: string, isLiteral: boolean): Place[] {
  return cached(foundPlaces(project), `${isLiteral} ${text}`, () => {
    const longest = longestKnownPart(text);
    const body = text
      .split(UNKNOWN)
      .map(escapeRegExp)
      .join(String.raw`[\w-]+`);
    const pattern = new RegExp(
      isLiteral ? String.raw`(["'])${body}\1|(?<![:\w]):${body}\b` : String.raw`(?<!\w)${body}(?!\w)`,
      "g",
    );
    return searchedFiles(project).flatMap(({ path, text: source }) =>
      (source.includes(longest) ? [...source.matchAll(pattern)] : [])
        .filter(({ index }) => !COMMENT.test(source.slice(lineStart(source, index), index + 1)))
        .filter(({ index }) => !isLiteral || !GIVEN_TO_RAILS.test(source.slice(lineStart(source, index), index)))
        .slice(0, 2)
        .map(({ index }) => ({ path, offset: index })),
    );
  });
}
