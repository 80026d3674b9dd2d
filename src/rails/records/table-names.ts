import { definedAt } from "../../project/sites.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { tableRenamesOf } from "../tables/table-renames.js";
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
    const renames = tableRenamesOf(names);
    const staying = names.renamed.filter(({ constant }) => !renames.of(constant));
    for (const { constant, change } of staying.filter((each) => tables.isAtRisk(each, renames.later))) {
      const literal = tables.literalOf(constant);
      if (literal !== undefined) out.addToClass(change, constant, [`self.table_name = ${literal}`]);
      else {
        const cause = `part of the table name of ${constant.name} is computed at run time, and the rename may change it`;
        out.refuse(change, definedAt(names.project, constant), { code: "unknown-table", cause });
      }
    }
    keepPrimaryKeys(names, out);
  },
};
