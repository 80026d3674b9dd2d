import { findInAncestors } from "../../project/bodies.js";
import { lastSegment } from "../../ruby/names.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { quotedFor } from "../../rules/pins.js";
import { RailsClasses } from "../classes.js";
import { renamedRecords } from "./stored-names.js";

const SETTING = /^[^#\n]*\.primary_key_prefix_type\s*=\s*:?(\w+)/m;
const OWN_KEY = /^[^#\n]*\b(self\.primary_key\s*=(?!=)|def self\.primary_key\b)/;
const ENDINGS: Record<string, string | undefined> = { table_name: "id", table_name_with_underscore: "_id" };

/** Pins the primary keys that `primary_key_prefix_type` derives from the name of a base class. */
export function keepPrimaryKeys(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  const setters = project.files.filter(({ text }) => text.includes("primary_key_prefix_type"));
  const appWide = setters.flatMap(({ path, text }) => (/(^|\/)config\//.test(path) && SETTING.exec(text)?.[1]) || []);
  for (const { constant, newName, change } of setters.length > 0 ? renamedRecords(names) : []) {
    const ending = ENDINGS[findInAncestors(project, constant, SETTING)?.match[1] ?? appWide.at(-1) ?? ""];
    const isDerived =
      RailsClasses.of(project).baseClass(constant) === constant && !findInAncestors(project, constant, OWN_KEY);
    if (!ending || !isDerived || lastSegment(newName) === constant.key) continue;
    const key = project.layout.inflector.underscore(constant.key) + ending;
    out.addToClass(change, constant, [`self.primary_key = ${quotedFor(names, constant, key)}`]);
  }
}
