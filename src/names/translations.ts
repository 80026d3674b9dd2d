import type { Place } from "../notes.js";
import type { Project } from "../project/project.js";
import { LocaleTree } from "../rails/i18n/locale-tree.js";
import { isYamlLocale } from "../ruby/file-roles.js";
import { cached, memoized } from "../support/memo.js";
import { patternOf, UNKNOWN } from "./values/strings.js";

/** A key of a locale file that a string may stand for. `parts` are what the string's unknown parts then are. */
export interface Translation {
  key: string;
  parts: string[];
  place: Place;
}

/** Other languages have the same keys, and YAML is slow to parse. */
const MAX_FILES = 6;

const localeFiles = memoized((project: Project) =>
  project.paths
    .filter(isYamlLocale)
    .sort((a, b) => Number(/\ben\b/.test(b)) - Number(/\ben\b/.test(a)))
    .flatMap((path) => project.textFile(path) ?? []),
);

const known = memoized((_: Project) => new Map<string, Translation[] | undefined>());

/** The translations that a key reaches, under any scope. Nothing, if the locale files cannot tell. */
export function translationsOf(project: Project, key: string): Translation[] | undefined {
  return cached(known(project), key, () => {
    const words = key.split(/[.\ue000]/).filter(Boolean);
    const trees = localeFiles(project)
      .filter(({ text }) => words.every((word) => text.includes(word)))
      .slice(0, MAX_FILES)
      .map((file) => ({ path: file.path, tree: LocaleTree.of(file) }));
    if (localeFiles(project).length === 0 || trees.some(({ tree }) => !tree.isValid)) return undefined;
    const [whole, scoped] = [patternOf(key), patternOf(`${UNKNOWN}.${key.replace(/^\./, "")}`)];
    return trees.flatMap(({ path, tree }) =>
      [...tree.byPath].flatMap(([full, entry]) => {
        const written = full.slice(full.indexOf(".") + 1);
        const parts = whole.exec(written)?.slice(1) ?? scoped.exec(written)?.slice(2);
        return parts ? { key: written, parts, place: { path, offset: entry.key.start } } : [];
      }),
    );
  });
}
