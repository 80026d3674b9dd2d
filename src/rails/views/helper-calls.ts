import { flatten, isText } from "../../ruby/tree/values.js";
import { withRails } from "../../rules/conditions.js";
import type { BuiltInRule } from "../../rules/rule.js";

/** Follows `helper :fees` and `helper "staff/items"`, which name a helper module by its path. */
export const helperCalls: BuiltInRule = {
  name: "helper-calls",
  why: "this names a helper that is renamed",
  mirrors: "actionpack: lib/abstract_controller/helpers.rb, modules_for_helpers",
  appliesTo: withRails(),

  follow(names, _query, out): void {
    const { files, layout } = names.project;
    for (const file of files) {
      for (const call of file.facts.calls) {
        for (const value of call.name === "helper" ? flatten(call.args).filter(isText) : []) {
          const renamed = names.of(`${layout.inflector.camelize(value.text)}Helper`);
          if (!renamed) continue;
          if (renamed.newName.endsWith("Helper"))
            out.editText(
              renamed.change,
              file,
              value,
              layout.inflector.underscore(renamed.newName.replace(/Helper$/, "")),
            );
          else out.edit(renamed.change, file.path, value, `::${renamed.newName}`);
        }
      }
    }
  },
};
