import { findInBody } from "../../project/bodies.js";
import { RailsClasses } from "../../rails/classes.js";
import { renamedRecords } from "../../rails/records/stored-names.js";
import { withGemInUse } from "../../rules/conditions.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { columnsOf, migrateNames, tablesWith } from "./gem-rows.js";

/** Keeps the keys of new activities as those of the old ones are, since templates and translations are named after them. */
export const publicActivity: BuiltInRule = {
  name: "public-activity",
  why: "new activities keep the keys that the old ones have",
  mirrors: "public_activity: lib/public_activity/common.rb, prepare_key",
  covers: "public_activity",
  after: ["model-name"],
  appliesTo: withGemInUse(/\bPublicActivity::/, "public_activity"),

  follow(names, _query, out): void {
    const { project } = names;
    const prefixOf = (name: string): string => project.layout.inflector.underscore(name).replaceAll("/", "_");
    const classes = RailsClasses.of(project);
    const tracked = renamedRecords(names).filter(({ constant }) =>
      classes.mixesIn(constant, /^PublicActivity::(Model|Common)$/),
    );
    const tables = tablesWith(project, "activities", "trackable_type", "key");
    migrateNames(out, tracked, columnsOf(project, tables, "trackable_type", "owner_type", "recipient_type"));
    for (const { constant, newName, change } of tracked) {
      if (prefixOf(constant.name) === prefixOf(newName) || findInBody(project, constant, /\bdef prepare_key\b/))
        continue;
      out.addToClass(change, constant, [
        "# The keys of activities start with the former name of this model.",
        "def prepare_key(action, options = {})",
        `  return super unless action && instance_of?(::${newName})`,
        "",
        `  super(nil, options) || "${prefixOf(constant.name)}.#{action}"`,
        "end",
      ]);
    }
  },
};
