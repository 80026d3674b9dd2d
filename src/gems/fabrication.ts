import { textOf } from "../ruby/tree/values.js";
import { withGem } from "../rules/conditions.js";
import type { BuiltInRule } from "../rules/rule.js";

/** Names the class of each fabricator that derives it from a name in snake case. */
export const fabrication: BuiltInRule = {
  name: "fabrication",
  why: "a fabricator finds its class by its own name",
  mirrors: "fabrication: lib/fabrication/schematic/definition.rb, klass",
  appliesTo: withGem("fabrication"),

  follow(names, query, out): void {
    for (const call of query.calls("Fabricator")) {
      const name = textOf(call.option("class_name") ?? (call.option("from") ? undefined : call.args[0])) ?? "";
      // A name that is spelled as a constant is followed like any other.
      const renamed = /^\p{Ll}/u.test(name) ? names.of(names.project.layout.inflector.camelize(name)) : undefined;
      if (renamed) out.setOption(renamed.change, call.file, call, "class_name", renamed.newName);
    }
  },
};
