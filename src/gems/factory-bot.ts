import { textOf } from "../ruby/tree/values.js";
import { withGem } from "../rules/conditions.js";
import type { BuiltInRule } from "../rules/rule.js";

/** Names the class of each factory that derives it from a name in snake case. */
export const factoryBot: BuiltInRule = {
  name: "factory-bot",
  why: "a factory finds its class by its own name",
  mirrors: "factory_bot: lib/factory_bot/factory.rb, build_class, class_name",
  appliesTo: withGem("factory_bot", "factory_bot_rails", "factory_girl", "factory_girl_rails"),

  follow(names, query, out): void {
    for (const call of query.calls("factory", ({ text }) => /\bfactory[ (]+[:"']/.test(text))) {
      const inherits = call.option("parent") ?? call.around.find(({ name }) => name === "factory");
      const name = textOf(call.option("class") ?? (inherits ? undefined : call.args[0])) ?? "";
      // A name that is spelled as a constant is followed like any other.
      const renamed = /^\p{Ll}/u.test(name) ? names.of(names.project.layout.inflector.camelize(name)) : undefined;
      if (renamed) out.setOption(renamed.change, call.file, call, "class", renamed.newName);
    }
  },
};
