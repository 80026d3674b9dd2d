import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { groupBy } from "../../support/collections.js";
import { RailsClasses } from "../classes.js";
import { tablesOf } from "../records/tables.js";
import { tableRenamesOf } from "./table-renames.js";

/** Points models and associations to the right tables once some are renamed, and reports those that cannot be. */
export const tableSettings: BuiltInRule = {
  name: "table-settings",
  why: "a table is renamed, and Rails would not derive the right one here",
  mirrors: "activerecord: lib/active_record/model_schema.rb, compute_table_name, derive_join_table_name",

  follow(names, _query, out): void {
    const { all, kept, refused, unknownJoins } = tableRenamesOf(names);
    for (const { change, place, text } of kept) out.review(change, place, "table-kept", text);
    for (const { change, place, text } of refused) out.refuse(change, place, { code: "table-taken", cause: text });
    for (const { change, place, text } of unknownJoins)
      out.refuse(change, place, {
        code: "unknown-table",
        cause: text,
        remedy: "Give the association a `join_table:` option first.",
      });
    if (all.length === 0) return;
    nameTables(names, out);
    nameJoinTables(names, out);
  },
};

function nameTables(names: FrozenNames, out: RuleOutput): void {
  const [tables, renames] = [tablesOf(names), tableRenamesOf(names)];
  for (const constant of RailsClasses.of(names.project).records) {
    // The table of an inner model starts with that of the outer one. `table-names` pins it if that model is renamed.
    const cause = renames.of(constant) ?? (names.of(constant) ? undefined : renames.of(constant.namespace));
    if (!cause || !tables.isAtRisk({ constant, newName: names.newName(constant.name) }, renames.later)) continue;
    const literal = tables.literalOf(constant, renames.later);
    if (literal !== undefined) out.addToClass(cause.change, constant, [`self.table_name = ${literal}`]);
  }
}

function nameJoinTables(names: FrozenNames, out: RuleOutput): void {
  const { keptJoins, later } = tableRenamesOf(names);
  for (const [call, [first, ...others]] of groupBy(keptJoins, (each) => each.call)) {
    if (!first) continue;
    const { change, file, table } = first;
    if (others.every((other) => other.table === table)) out.setOption(change, file, call, "join_table", later(table));
    else {
      const cause = "the models that share this association would need different values for `join_table`";
      out.refuse(change, { path: file.path, offset: call.start }, { code: "shared-association", cause });
    }
  }
}
