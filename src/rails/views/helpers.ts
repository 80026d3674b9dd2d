import type { Renaming } from "../../changes/renaming.js";
import { flatten, isText } from "../../ruby/tree/values.js";

/** Follows `helper :fees` and `helper "staff/items"`, which name a helper module by its path. */
export function followHelpers(renaming: Renaming): void {
  const { index, files, layout } = renaming.project;
  for (const file of files) {
    for (const call of file.facts.calls) {
      for (const value of call.name === "helper" ? flatten(call.args).filter(isText) : []) {
        const renamed = renaming.of(index.get(`${layout.inflector.camelize(value.text)}Helper`));
        if (!renamed) continue;
        if (renamed.newName.endsWith("Helper"))
          renaming.editText(
            renamed.change,
            file,
            value,
            layout.inflector.underscore(renamed.newName.replace(/Helper$/, "")),
          );
        else renaming.edit(renamed.change, file.path, value, `::${renamed.newName}`);
      }
    }
  }
}
