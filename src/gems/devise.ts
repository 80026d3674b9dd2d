import { isText } from "../ruby/tree/values.js";
import { withGem } from "../rules/conditions.js";
import type { BuiltInRule } from "../rules/rule.js";

/** Names the model of each `devise_for :users`, so that its helpers and URLs can stay. */
export const devise: BuiltInRule = {
  name: "devise",
  why: "Devise finds a scope's model by the scope's name",
  mirrors: "devise: lib/devise/mapping.rb, initialize",
  appliesTo: withGem("devise"),

  follow(names, query, out): void {
    const { inflector } = names.project.layout;
    for (const call of query.calls("devise_for", ({ path }) => /(^|\/)config\//.test(path))) {
      const scopes = call.option("class_name") ? [] : call.args.filter(isText);
      for (const { text } of scopes) {
        const renamed = names.of(inflector.camelize(inflector.singularize(text)));
        if (!renamed) continue;
        if (scopes.length === 1) out.setOption(renamed.change, call.file, call, "class_name", renamed.newName);
        else {
          const cause = `this call sets up several Devise scopes, and ${text} needs a \`class_name:\` of its own`;
          const remedy = "Give each scope a line of its own first.";
          out.refuse(renamed.change, call.place, { code: "shared-route", cause, remedy });
        }
      }
    }
  },
};
