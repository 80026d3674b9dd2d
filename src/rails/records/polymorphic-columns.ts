import type { Query } from "../../query/query.js";
import { textOf } from "../../ruby/tree/values.js";
import { FrozenNames } from "../../rules/frozen-names.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import type { Column } from "./stored-name-migration.js";
import { readTableColumns, type TableColumns } from "./table-columns.js";
import { tablesOf, type Tables } from "./tables.js";

/** The type columns of polymorphic associations, in which the name of any model may stand. */
export function polymorphicColumns(query: Query, tables: Tables, schema: TableColumns): Column[] {
  const classes = RailsClasses.of(query.project);
  const columns: Column[] = [];
  for (const record of classes.records) {
    for (const { file, call } of classes.recordLineage(record).flatMap((each) => classes.declarations(each))) {
      const isPolymorphic =
        call.name === "delegated_type" ||
        (call.name === "belongs_to" && query.option(file, call, "polymorphic")?.kind === "true");
      const table = isPolymorphic ? tables.of(record) : undefined;
      if (table !== undefined)
        columns.push({
          table,
          column: textOf(query.option(file, call, "foreign_type")) ?? `${textOf(call.args[0])}_type`,
        });
      if (/^has_(one|many)_attached$/.test(call.name))
        columns.push({ table: "active_storage_attachments", column: "record_type" });
      if (call.name === "has_rich_text") columns.push({ table: "action_text_rich_texts", column: "record_type" });
    }
  }
  // The models of gems, such as PaperTrail's versions, show only in the schema.
  const ownTables = new Set(classes.records.map((record) => tables.of(record)));
  for (const [table, names] of schema) {
    const pairs = [...names].filter((column) => column.endsWith("_type") && names.has(column.replace(/_type$/, "_id")));
    if (!ownTables.has(table)) columns.push(...pairs.map((column) => ({ table, column })));
  }
  return columns;
}

/** The names of those columns, whatever their tables. */
export const typeColumnsOf = memoized((query: Query): Set<string> => {
  const tables = tablesOf(new FrozenNames(query.project, []));
  return new Set(polymorphicColumns(query, tables, readTableColumns(query.project)).map(({ column }) => column));
});
