import type { Change } from "../../changes/change.js";
import type { Renaming } from "../../changes/renaming.js";
import type { Constant } from "../../constants/constant.js";
import type { Project } from "../../project/project.js";
import { indentAt } from "../../ruby/text/lines.js";
import { isText, option, readCall, textOf } from "../../ruby/tree/values.js";
import { cached } from "../../support/memo.js";
import type { Literal } from "../literals.js";
import type { Controllers } from "../routing/controllers.js";
import type { Views } from "../views/views.js";
import { moveLocaleKeys, type KeyMove } from "./locale-file.js";

const LOCALE_FILE = /(^|\/)locales\/.*\.(ya?ml|rb)$/;
const TRANSLATES = /^(t|t!|translate|translate!|exists\?|l)$/;

/**
 * Moves the translations that lazy keys and mailer subjects reach to where they will be looked for, and
 * follows the keys that name them in full. All other keys stay.
 */
export class Locales {
  /** By old key. */
  private readonly moves = new Map<string, KeyMove>();
  /** For each key above moved ones: where all below it goes, or nothing if some of it stays. */
  private readonly outerKeys = new Map<string, { to: string | undefined; change: Change }>();
  private readonly namesByHolder = new Map<Constant, string[]>();

  constructor(
    private readonly renaming: Renaming,
    controllers: Controllers,
    views: Views,
  ) {
    const keyOf = (path: string): string => path.replace(/\/_?/g, ".");
    for (const { name, newName, change } of views.all.values())
      if (change) this.moves.set(keyOf(name), { to: keyOf(newName), change });
    for (const { constant, path, newPath, change } of controllers.all) {
      for (const name of change ? this.lazyNames(constant) : []) {
        if (change) this.moves.set(`${keyOf(path)}.${name}`, { to: `${keyOf(newPath)}.${name}`, change });
      }
    }
    for (const { constant, newName, change } of renaming.renamed) {
      const [from, to] = [constant.name, newName].map((name) =>
        keyOf(renaming.project.layout.inflector.underscore(name)),
      );
      if (from && to && /.Component$/.test(constant.key)) this.moves.set(from, { to, change });
    }
  }

  /** The words that a file must have to name a moved key. */
  get firstWords(): string[] {
    return [...this.changesByFirstWord.keys()];
  }

  private get changesByFirstWord(): Map<string, Change> {
    return new Map([...this.moves].map(([key, { change }]) => [key.split(".")[0] ?? "", change]));
  }

  moveKeys(): void {
    const { renaming } = this;
    const words = this.changesByFirstWord;
    const { project } = renaming;
    const named = words.size > 0 ? project.paths.filter((path) => LOCALE_FILE.test(path)) : [];
    for (const path of new Set(named.map((each) => project.surroundings.store.links.get(each) ?? each))) {
      const file = project.textFile(path);
      const keys = [...(file?.text.matchAll(/([\w-]+)["']?(?::|\s*=>)/g) ?? [])].filter((match) =>
        words.has(match[1] ?? ""),
      );
      if (!file || keys.length === 0) continue;
      const outcome = path.endsWith(".rb")
        ? "it is Ruby, not YAML"
        : project.isWritable(path)
          ? moveLocaleKeys(file.text, this.moves)
          : "it is excluded, ignored by git, or outside the project";
      if (typeof outcome !== "string") {
        for (const { change, text, ...span } of outcome.edits) renaming.edit(change, path, span, text);
        for (const [key, { to, change }] of outcome.outerKeys)
          this.outerKeys.set(key, { to: (this.outerKeys.get(key) ?? { to }).to === to ? to : undefined, change });
        for (const { offset, key, to, change } of outcome.clashes) {
          const message = `${key} has to move to ${to}, which has a value already. Lookups now get that value.`;
          renaming.review(
            change,
            { path, offset },
            "locale-key",
            message,
            "Give one of the two another key, and delete the old one.",
          );
        }
        continue;
      }
      // The keys that move are just below the locale, so they are the least indented.
      const depth = ({ index }: RegExpExecArray): number => indentAt(file.text, index).length;
      const least = keys.reduce((fewest, key) => Math.min(fewest, depth(key)), Infinity);
      const outermost = keys.filter((key) => depth(key) === least);
      const [word] = outermost;
      const change = words.get(word?.[1] ?? "");
      const listed = [...new Set(outermost.map((key) => `"${key[1]}"`))].join(", ");
      const message = `Keys below ${listed} that lazy lookups use have to move, and this file could not be rewritten: ${outcome}.`;
      if (word && change)
        renaming.review(
          change,
          { path, offset: word.index },
          "locale-key",
          message,
          "Move them to the keys of the new view and controller paths by hand.",
        );
    }
  }

  followKeys(literals: readonly Literal[]): void {
    const { renaming } = this;
    for (const { file, value, key: optionKey, method, call: node, isPrefix, parent } of literals) {
      const call = node && TRANSLATES.test(method ?? "") ? readCall(node, file.text) : undefined;
      const scope = call && option(call, "scope");
      const scopes = scope?.kind === "array" ? scope.items : scope ? [scope] : [];
      const isScope = optionKey === "scope" && scopes[0]?.start === value.start;
      const isKey = call
        ? (optionKey === undefined && !scope) || (optionKey === "default" && value.kind === "symbol")
        : value.text.split(".").length > 2;
      if (!(isScope || isKey) || renaming.isClaimed(file.path, value.textStart)) continue;

      const parts = isScope && !isPrefix ? scopes.filter(isText).map(({ text }) => text) : [value.text];
      const written = isPrefix ? value.text.replace(/\.?[^.]*$/, "") : parts.join(".");
      const rest = isScope && !isPrefix && parts.length === scopes.length ? textOf(call?.args[0]) : undefined;
      const moved = this.find(rest ? `${written}.${rest}` : written);
      const newKey =
        moved?.to && (!rest || moved.to.endsWith(`.${rest}`))
          ? moved.to.slice(0, rest ? -rest.length - 1 : undefined)
          : undefined;
      if (!moved || (!call && newKey === undefined)) continue;
      if (newKey === undefined || (isScope && parts.length < scopes.length && !isPrefix)) {
        renaming.review(
          moved.change,
          { path: file.path, offset: value.start },
          "locale-key",
          `Some of the keys below "${written}" move, and this lookup may need them.`,
          "Check the keys that it reaches.",
        );
      } else if (scope?.kind === "array" && isScope && parent)
        renaming.edit(
          moved.change,
          file.path,
          scope,
          `[${newKey
            .split(".")
            .map((part) => `:${/^\w+$/.test(part) ? part : JSON.stringify(part)}`)
            .join(", ")}]`,
        );
      else renaming.editText(moved.change, file, value, newKey + (isPrefix ? value.text.slice(written.length) : ""));
    }
  }

  private find(key: string): { to: string | undefined; change: Change } | undefined {
    for (let end = key.length; end > 0; end = key.lastIndexOf(".", end - 1)) {
      const move = this.moves.get(key.slice(0, end));
      if (move) return { to: move.to + key.slice(end), change: move.change };
    }
    return this.outerKeys.get(key);
  }

  /** A controller's lazy key starts with the action, and falls back to one without it. */
  private lazyNames(constant: Constant): Set<string> {
    const { project } = this.renaming;
    const own = project.index.ancestors(constant).filter(({ origin }) => origin === "project");
    return new Set(own.flatMap((holder) => cached(this.namesByHolder, holder, () => lazyNamesIn(project, holder))));
  }
}

/** The methods that a class or module defines, and the first words of its lazy keys. */
function lazyNamesIn(project: Project, { definitions }: Constant): string[] {
  return definitions.flatMap(({ file, definition }) => {
    const code = project.file(file.path)?.text.slice(definition.start, definition.end) ?? "";
    return [...code.matchAll(/(?:\bdef |\b(?:t|translate)!?[ (]+[:"']+\.)(\w+)/g)].map((match) => match[1] ?? "");
  });
}
