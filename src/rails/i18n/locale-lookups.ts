import type { SourceFile } from "../../project/reading/source-file.js";
import { mayStartLiteral } from "../../query/file-filters.js";
import type { Literal } from "../../query/literal.js";
import { quoted } from "../../ruby/text/quoting.js";
import { isText, option, textOf } from "../../ruby/tree/values.js";
import { withRails } from "../../rules/conditions.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { movedKeysOf, MOVING_RULES, type MovedKeys } from "./moved-keys.js";
import { followScripts } from "./script-lookups.js";

const TRANSLATES = ["t", "t!", "translate", "translate!", "exists?", "l"];
const LOOKUP = /(?<![\w'])(t|translate|l|exists\?)!?[ (]|\.(t|translate|l)\b(?![!(])/;
const LOOKUP_WITHOUT_DOTS = /(?<![\w'])(t|translate|l|exists\?)!?[ (](?!["'][\w#{}]*\.)|\.(t|translate|l)\b(?![!( ])/;
const TAKES_KEYS = /\b(scope|default)["']?(:|\s*=>)/;

/** Follows the lookups that name a moved translation in full, by their key or their `scope:`. */
export const localeLookups: BuiltInRule = {
  name: "locale-lookups",
  why: "this translation has moved to a new key",
  mirrors: "i18n: lib/i18n.rb, normalize_keys",
  appliesTo: withRails(),
  // `"mailers/welcome.text.erb"` has dots as a key does, and is a template.
  after: ["render-paths", ...MOVING_RULES],

  follow(names, query, out): void {
    const moved = movedKeysOf(names);
    const keys = [...moved.moves.keys()];
    const maySpellKey = mayStartLiteral(keys);
    const maySpellWord = mayStartLiteral(keys.map((key) => key.split(".")[0] ?? ""));
    const isChosen = (file: SourceFile): boolean => maySpellKey(file) || (maySpellWord(file) && mayLookUpWord(file));
    for (const literal of query.literals(isChosen)) {
      if (literal.flow.into !== "key" && !out.isClaimed(literal.file.path, literal.value.textStart))
        followLookup(moved, out, literal);
    }
    followScripts(names, moved, out);
  },
};

/** Whether a file may give a lookup one word of a key, as `t(:staff)` and `t("title", scope: :staff)` do. */
function mayLookUpWord({ text }: SourceFile): boolean {
  return LOOKUP_WITHOUT_DOTS.test(text) || (TAKES_KEYS.test(text) && LOOKUP.test(text));
}

function followLookup(keys: MovedKeys, out: RuleOutput, literal: Literal): void {
  const { file, value, key: optionKey, isPrefix, call: user } = literal;
  const call = user && TRANSLATES.includes(user.name) ? user : undefined;
  const scope = call && option(call, "scope");
  const scopes = scope?.kind === "array" ? scope.items : scope ? [scope] : [];
  const isScope = optionKey === "scope" && scopes[0]?.start === value.start;
  const isKey = call
    ? (optionKey === undefined && !scope) || (optionKey === "default" && value.kind === "symbol")
    : value.text.split(".").length > 2;
  if (!isScope && !isKey) return;

  const isWholeScope = isScope && !isPrefix;
  const parts = isWholeScope ? scopes.filter(isText).map(({ text }) => text) : [value.text];
  const written = isPrefix ? value.text.replace(/\.?[^.]*$/, "") : parts.join(".");
  const isPartlyComputed = isWholeScope && parts.length < scopes.length;
  // The key that follows a scope decides where the lookup goes.
  const rest = isWholeScope && !isPartlyComputed ? textOf(call?.args[0]) : undefined;
  const moved = keys.find(rest ? `${written}.${rest}` : written);
  const newKey =
    moved?.to && (!rest || moved.to.endsWith(`.${rest}`))
      ? moved.to.slice(0, rest ? -rest.length - 1 : undefined)
      : undefined;
  if (!moved || (!call && newKey === undefined)) return;

  if (newKey === undefined || isPartlyComputed) {
    const message = `Some of the translation keys under "${written}" move, and this lookup may need them.`;
    out.review(
      moved.change,
      literal.place,
      "locale-key",
      message,
      "Check that the keys it looks up still exist.",
      "maybe",
    );
  } else if (scope?.kind === "array" && isScope) out.edit(moved.change, file.path, scope, symbolList(newKey));
  else out.editText(moved.change, file, value, newKey + (isPrefix ? value.text.slice(written.length) : ""));
}

function symbolList(key: string): string {
  const symbols = key.split(".").map((part) => `:${/^\w+$/.test(part) ? part : quoted(undefined, part)}`);
  return `[${symbols.join(", ")}]`;
}
