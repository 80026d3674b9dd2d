import { definedAt } from "../../project/sites.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { settleTables } from "../tables/settle-tables.js";
import { isStandIn, tableRenamesOf } from "../tables/table-renames.js";
import { keepPrimaryKeys } from "./primary-keys.js";
import { tablesOf } from "./tables.js";

/** Pins the table and the primary key of each model whose new name would give it another. */
export const tableNames: BuiltInRule = {
  name: "table-names",
  why: "the table keeps its name",
  mirrors:
    "activerecord: lib/active_record/model_schema.rb, compute_table_name; lib/active_record/attribute_methods/primary_key.rb, get_primary_key",

  follow(names, _query, out): void {
    const tables = tablesOf(names);
    const { later } = tableRenamesOf(names);
    for (const { constant, change } of names.renamed.filter((each) => tables.isAtRisk(each, later))) {
      const literal = tables.literalOf(constant, isStandIn(constant) ? undefined : later);
      if (literal !== undefined) out.addToClass(change, constant, [`self.table_name = ${literal}`]);
      else {
        const cause = `the table of ${constant.name} is partly computed, and the new name may change it`;
        out.refuse(change, definedAt(names.project, constant), { code: "unknown-table", cause });
      }
    }
    settleTables(names, out);
    keepPrimaryKeys(names, out);
  },
};
