import { findInAncestors } from "../../project/bodies.js";
import { lastSegment } from "../../ruby/names.js";
import { textOf } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { quotedFor } from "../../rules/pins.js";
import { RailsClasses } from "../classes.js";
import { appSettings } from "./settings.js";
import { renamedRecords } from "./stored-names.js";

const SETTING = "primary_key_prefix_type=";

/** Pins the primary keys that `primary_key_prefix_type` derives from the name of a base class. */
export function keepPrimaryKeys(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  const classes = RailsClasses.of(project);
  for (const { constant, newName, change } of renamedRecords(names)) {
    const own = classes.setting(constant, SETTING);
    const style = /\btable_name\w*/.exec((own ? textOf(own) : appSettings(project).get(SETTING)) ?? "")?.[0];
    if (!style || lastSegment(newName) === constant.key || classes.baseClass(constant) !== constant) continue;
    if (classes.setting(constant, "primary_key=") || findInAncestors(project, constant, /\bdef self\.primary_key\b/))
      continue;
    const key = project.layout.inflector.underscore(constant.key) + (style === "table_name" ? "id" : "_id");
    out.addToClass(change, constant, [`self.primary_key = ${quotedFor(names, constant, key)}`]);
  }
}
