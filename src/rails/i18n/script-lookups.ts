import { withGemInUse } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { groupBy } from "../../support/collections.js";
import type { MovedKeys } from "./moved-keys.js";

const SCRIPT = /^(?!public\/|vendor\/).*(?<!\.min)\.([cm]?[jt]sx?|coffee|vue|svelte|e[jc]s|hbs)(\.erb)?$/;
/** A text with a dot in it, up to its end or to an interpolation, and the call that takes it if that is `t`. */
const KEY = /(\b(?:t|translate)[ (]+)?["'`]([\w-]+(?:\.[\w-]+)+)(?=["'`]|\.["'`$#])/g;

const exportsLocales = withGemInUse(/\bI18n::JS\b|\bI18nJS\b/, "i18n-js");

/** Follows the moved keys in JavaScript. Without i18n-js, a script may as well have translations of its own. */
export function followScripts({ project }: FrozenNames, moved: MovedKeys, out: RuleOutput): void {
  if (moved.files.length === 0) return;
  const isExported = exportsLocales(project);
  for (const path of project.paths.filter((each) => SCRIPT.test(each))) {
    for (const { 0: whole, 1: call, 2: key = "", index } of project.textFile(path)?.text.matchAll(KEY) ?? []) {
      const start = index + whole.length - key.length;
      const move = call || isExported ? moved.find(key) : undefined;
      if (!move || out.isClaimed(path, start)) continue;
      if (call && isExported && move.to) out.edit(move.change, path, { start, end: start + key.length }, move.to);
      else {
        const message = `This script may look up "${key}", and the locale files get another key for that.`;
        out.review(move.change, { path, offset: start }, "locale-key", message, "Give it the new key.", "maybe");
      }
    }
  }
  const edits = moved.files.flatMap(({ file: { path }, rewrite }) =>
    typeof rewrite === "string" ? [] : rewrite.edits.map(({ change, start }) => ({ change, path, offset: start })),
  );
  for (const [change, [first]] of isExported ? groupBy(edits, (edit) => edit.change) : []) {
    const message = "Translations get new keys, here and maybe in other files, and i18n-js hands them to JavaScript.";
    const remedy = "Export them again, and change the scripts outside this project that use those keys.";
    out.review(change, first && { path: first.path, offset: first.offset }, "locale-key", message, remedy, "deploy");
  }
}
