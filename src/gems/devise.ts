import type { Renaming } from "../changes/renaming.js";
import { setOption } from "../rails/options.js";
import { walk } from "../ruby/tree/navigate.js";
import { isText, methodName, option, readCall } from "../ruby/tree/values.js";

/** Names the model of each `devise_for :users`, so that its helpers and URLs can stay. */
export async function keepDeviseScopes(renaming: Renaming): Promise<void> {
  const { project } = renaming;
  const { inflector } = project.layout;
  for (const file of project.files) {
    if (file.problem || !/(^|\/)config\//.test(file.path) || !file.text.includes("devise_for")) continue;
    walk((await project.tree(file)).root, (node) => {
      const call =
        node.type === "call" && methodName(node, file.text) === "devise_for" ? readCall(node, file.text) : undefined;
      const scopes = call && !option(call, "class_name") ? call.args.filter(isText) : [];
      for (const { text } of scopes) {
        const renamed = renaming.of(project.index.get(inflector.camelize(inflector.singularize(text))));
        if (!call || !renamed) continue;
        if (scopes.length === 1) setOption(renaming, renamed.change, file, call, "class_name", renamed.newName);
        else {
          const cause = `this call draws several scopes, and ${text} needs a class of its own`;
          const remedy = "Give each scope a line of its own first.";
          renaming.fail(
            renamed.change,
            { path: file.path, offset: call.start },
            { code: "shared-route", cause, remedy },
          );
        }
      }
    });
  }
}
