import { isText, optionsOf } from "../ruby/tree/values.js";
import { withRails } from "../rules/conditions.js";
import type { BuiltInRule } from "../rules/rule.js";
import { followSpelledName } from "../rules/spelled-names.js";

/** Follows `routing(/^replies@/ => :replies)`, which names a mailbox by its path. */
export const mailboxes: BuiltInRule = {
  name: "mailboxes",
  why: "mail still has to reach the same mailbox",
  mirrors: "actionmailbox: lib/action_mailbox/router/route.rb, mailbox_class",
  appliesTo: withRails(),

  follow(names, query, out): void {
    for (const call of query.calls("routing", ({ text }) => text.includes("Mailbox"))) {
      for (const { value } of optionsOf(call))
        if (isText(value)) followSpelledName(names, out, call.file, value, "Mailbox");
    }
  },
};
