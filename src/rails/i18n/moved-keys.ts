import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import type { Project } from "../../project/project.js";
import type { TextFile } from "../../project/reading/source-file.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { cached, memoized } from "../../support/memo.js";
import { controllersOf } from "../routing/controllers.js";
import { viewsOf } from "../views/views.js";
import { hasLazyLookup, looksUpByAnyPath } from "./lazy-lookups.js";
import { moveLocaleKeys, type KeyMove, type LocaleRewrite } from "./yaml-rewrite.js";

const LOCALE_FILE = /(^|\/)locales\/.*\.(ya?ml|rb)$/;
/** A key, unless a text follows it. All moved keys lie below their first word. */
const OUTER_KEY = /([\w-]+)["']?(?::|\s*=>)(?![ \t]+["'\p{Lu}\p{Lo}])/gu;

/** What becomes of a locale file that may hold moved keys. */
export interface LocaleOutcome {
  file: TextFile;
  /** Each key in it, at any depth, that is spelled like the first word of a moved one. */
  keys: { word: string; offset: number; change: ChangeHandle }[];
  /** The edits, or why there can be none. */
  rewrite: LocaleRewrite | string;
}

/** Works out where the translations go that lazy keys and mailer subjects reach. All other keys stay. */
export class MovedKeys {
  /** By old key. */
  readonly moves: Map<string, KeyMove>;
  readonly files: LocaleOutcome[];
  /** For each key above moved ones: where all below it goes, or nothing if some of it stays. */
  private readonly outerKeys: LocaleRewrite["outerKeys"] = new Map();
  private readonly namesByHolder = new Map<Constant, string[]>();

  constructor(private readonly names: FrozenNames) {
    this.moves = new Map(movesOfGems(names));
    this.findMoves();
    this.files = this.moves.size > 0 ? this.rewriteFiles() : [];
    for (const { rewrite } of this.files) {
      for (const [key, { to, change }] of typeof rewrite === "string" ? [] : rewrite.outerKeys)
        this.outerKeys.set(key, { to: (this.outerKeys.get(key) ?? { to }).to === to ? to : undefined, change });
    }
  }

  private findMoves(): void {
    const { names } = this;
    const [controllers, views] = [controllersOf(names), viewsOf(names)];
    const keyOf = (path: string): string => path.replace(/\/_?/g, ".");
    const lazy = this.changesWithLazyKeys();
    for (const { name, newName, change } of views.all.values())
      if (change && lazy.has(change)) this.moves.set(keyOf(name), { to: keyOf(newName), change });
    for (const { constant, path, newPath, change } of controllers.all) {
      for (const name of change && lazy.has(change) ? this.lazyNames(constant) : []) {
        if (change) this.moves.set(`${keyOf(path)}.${name}`, { to: `${keyOf(newPath)}.${name}`, change });
      }
    }
    for (const { constant, newName, change } of names.renamed) {
      const [from, to] = [constant.name, newName].map((name) => keyOf(names.project.layout.inflector.underscore(name)));
      if (from && to && /.Component$/.test(constant.key)) this.moves.set(from, { to, change });
    }
  }

  /** Where each lookup gives its full key, the keys can stay. Otherwise all move, so that a file's mapping stays in one piece. */
  private changesWithLazyKeys(): Set<ChangeHandle> {
    const { names } = this;
    const { project } = names;
    const isLazy = (path: string): boolean =>
      looksUpByAnyPath(project) || hasLazyLookup(project.textFile(path)?.text ?? "");
    const inherits = (constant: Constant): boolean =>
      project.index
        .ancestors(constant)
        .some(({ definitions }) => definitions.some(({ file }) => project.has(file.path) && isLazy(file.path)));
    const users = [
      ...viewsOf(names).moves.filter(({ from }) => isLazy(from)),
      // A mailer finds its subjects by its path.
      ...controllersOf(names).moving.filter(({ constant, isMailer }) => isMailer || inherits(constant)),
    ];
    return new Set(users.flatMap(({ change }) => change ?? []));
  }

  private rewriteFiles(): LocaleOutcome[] {
    const { project } = this.names;
    const changes = new Map([...this.moves].map(([key, { change }]) => [key.split(".")[0] ?? "", change]));
    const named = project.paths.filter((path) => LOCALE_FILE.test(path));
    const paths = new Set(named.map((path) => project.surroundings.store.links.get(path) ?? path));
    return [...paths].flatMap((path) => {
      const file = project.textFile(path);
      const keys = [...(file?.text.matchAll(OUTER_KEY) ?? [])].flatMap(({ 1: word = "", index }) => {
        const change = changes.get(word);
        return change ? { word, offset: index, change } : [];
      });
      return file && keys.length > 0 ? { file, keys, rewrite: this.rewrite(file) } : [];
    });
  }

  private rewrite(file: TextFile): LocaleRewrite | string {
    const { path } = file;
    if (path.endsWith(".rb")) return "it is Ruby, not YAML";
    if (!this.names.project.isWritable(path)) return "it is excluded, ignored by git, or outside the project";
    return moveLocaleKeys(file, this.moves);
  }

  /** Whether some of the keys that start with this text move. */
  mayTouch(start: string): boolean {
    return start.includes(".") && this.find(start.slice(0, start.lastIndexOf("."))) !== undefined;
  }

  /** Where a key goes. It has no `to` if only some of the keys below it move. */
  find(key: string): { to: string | undefined; change: ChangeHandle } | undefined {
    for (let end = key.length; end > 0; end = key.lastIndexOf(".", end - 1)) {
      const move = this.moves.get(key.slice(0, end));
      if (move) return { to: move.to + key.slice(end), change: move.change };
    }
    return this.outerKeys.get(key);
  }

  /** A controller's lazy key starts with the action, and falls back to one without it. */
  private lazyNames(constant: Constant): Set<string> {
    const { project } = this.names;
    const own = project.index.ancestors(constant).filter(({ origin }) => origin === "project");
    return new Set(own.flatMap((holder) => cached(this.namesByHolder, holder, () => lazyNamesIn(project, holder))));
  }
}

/** The rules that must have run before the moves are read. */
export const MOVING_RULES = ["cancancan", "noticed"];

const movesOfGems = memoized((_: FrozenNames) => new Map<string, KeyMove>());

/** Moves a key that a gem builds from a name, with all below it. The rule that calls this belongs in `MOVING_RULES`. */
export function moveTranslations(names: FrozenNames, change: ChangeHandle, from: string, to: string): void {
  movesOfGems(names).set(from, { to, change });
}

export const movedKeysOf = memoized((names: FrozenNames): MovedKeys => new MovedKeys(names));

/** The methods that a class or module defines, and the first words of its lazy keys. */
function lazyNamesIn(project: Project, { definitions }: Constant): string[] {
  return definitions.flatMap(({ file, definition }) => {
    const code = project.file(file.path)?.text.slice(definition.start, definition.end) ?? "";
    return [...code.matchAll(/(?:\bdef |\b(?:t|translate)!?[ (]+[:"']+\.)(\w+)/g)].map((match) => match[1] ?? "");
  });
}
