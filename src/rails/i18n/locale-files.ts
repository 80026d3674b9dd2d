import { indentAt } from "../../ruby/text/lines.js";
import { withRails } from "../../rules/conditions.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { movedKeysOf, MOVING_RULES, type LocaleOutcome } from "./moved-keys.js";

/** Moves the translations that lazy keys and mailer subjects reach to where they will be looked for. */
export const localeFiles: BuiltInRule = {
  name: "locale-files",
  why: "Rails finds these translations by a view's path or a class's name, and that changes",
  mirrors:
    "actionview: lib/action_view/helpers/translation_helper.rb, scope_key_by_partial; actionmailer: lib/action_mailer/base.rb, default_i18n_subject",
  appliesTo: withRails(),
  after: MOVING_RULES,

  follow(names, _query, out): void {
    for (const outcome of movedKeysOf(names).files) {
      const {
        file: { path },
        rewrite,
      } = outcome;
      if (typeof rewrite === "string") {
        reviewUnmoved(out, outcome, rewrite);
        continue;
      }
      for (const { change, text, ...span } of rewrite.edits) out.edit(change, path, span, text);
      for (const { offset, key, to, change } of rewrite.clashes) {
        const message = `${key} has to move to ${to}, but that key already has a translation, which will be shown instead.`;
        const remedy = "Give one of the two another key, and delete the old one.";
        out.review(change, { path, offset }, "locale-key", message, remedy);
      }
    }
  },
};

function reviewUnmoved(out: RuleOutput, { file, keys }: LocaleOutcome, cause: string): void {
  // The keys that move are just below the locale, so they are the least indented.
  const depth = ({ offset }: { offset: number }): number => indentAt(file.text, offset).length;
  const least = keys.reduce((fewest, key) => Math.min(fewest, depth(key)), Infinity);
  const outermost = keys.filter((key) => depth(key) === least);
  const [first] = outermost;
  const listed = [...new Set(outermost.map(({ word }) => `"${word}"`))].join(", ");
  const message = `The keys under ${listed} that lazy lookups such as t(".title") use have to move, but renest could not rewrite this file: ${cause}.`;
  const remedy = "Move them to the keys of the new view and controller paths by hand.";
  if (first) out.review(first.change, { path: file.path, offset: first.offset }, "locale-key", message, remedy);
}
