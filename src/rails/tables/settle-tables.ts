import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { tablesOf } from "../records/tables.js";
import { tableRenamesOf } from "./table-renames.js";

/** Reports the tables that cannot be renamed, and points the models and associations that stay to the right ones. */
export function settleTables(names: FrozenNames, out: RuleOutput): void {
  const tables = tablesOf(names);
  const { all, kept, refused, unknownJoins, keptJoins, later } = tableRenamesOf(names);
  for (const { change, place, text } of kept) out.review(change, place, "table-kept", text);
  for (const { change, place, text } of refused) out.refuse(change, place, { code: "table-taken", cause: text });
  for (const { change, place, text } of unknownJoins)
    out.refuse(change, place, { code: "unknown-table", cause: text, remedy: "Give it `join_table:` first." });

  for (const { change, models } of all) {
    for (const constant of models.filter((each) => !names.of(each))) {
      if (tables.isAtRisk({ constant, newName: constant.name }, later))
        out.addToClass(change, constant, [`self.table_name = ${tables.literalOf(constant, later)}`]);
    }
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
