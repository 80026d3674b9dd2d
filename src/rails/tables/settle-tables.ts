import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { RailsClasses } from "../classes.js";
import { tablesOf } from "../records/tables.js";
import { isStandIn, tableRenamesOf } from "./table-renames.js";

/** Reports the tables that cannot be renamed, and points the models and associations that stay to the right ones. */
export function settleTables(names: FrozenNames, out: RuleOutput): void {
  const tables = tablesOf(names);
  const renames = tableRenamesOf(names);
  const { all, kept, refused, unknownJoins, keptJoins, later } = renames;
  for (const { change, place, text } of kept) out.review(change, place, "table-kept", text);
  for (const { change, place, text } of refused) out.refuse(change, place, { code: "table-taken", cause: text });
  for (const { change, place, text } of unknownJoins)
    out.refuse(change, place, { code: "unknown-table", cause: text, remedy: "Give it `join_table:` first." });

  for (const constant of all.length > 0 ? RailsClasses.of(names.project).records : []) {
    // The table of an inner model starts with that of the outer one.
    const cause = renames.of(constant) ?? renames.of(constant.namespace);
    if (
      !cause ||
      names.of(constant) ||
      isStandIn(constant) ||
      !tables.isAtRisk({ constant, newName: constant.name }, later)
    )
      continue;
    const literal = tables.literalOf(constant, later);
    if (literal !== undefined) out.addToClass(cause.change, constant, [`self.table_name = ${literal}`]);
  }
  for (const { change, file, call, table } of keptJoins) {
    if (keptJoins.every((other) => other.call !== call || other.table === table))
      out.setOption(change, file, call, "join_table", later(table));
    else {
      const cause = "the models that share this association would need different values for `join_table`";
      out.refuse(change, { path: file.path, offset: call.start }, { code: "shared-association", cause });
    }
  }
}
