import type { Renamed, Renaming } from "../../changes/renaming.js";
import type { Constant } from "../../constants/constant.js";
import { definedAt } from "../../project/sites.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { isWithin, lastSegment, namespaceOf } from "../../ruby/names.js";
import { option, textOf } from "../../ruby/tree/values.js";
import { groupBy } from "../../support/collections.js";
import { RailsClasses } from "../classes.js";
import { keepRowsReadable, reviewNameComparisons } from "./kept-names.js";
import { Migrations, type Column } from "./stored-name-migration.js";
import { readTableColumns, type TableColumns } from "./table-columns.js";
import type { Tables } from "./tables.js";

/** Keeps the rows that hold a renamed class's name loading. Returns the names of the columns that hold class names. */
export function keepStoredNames(renaming: Renaming, tables: Tables): string[] {
  const { project } = renaming;
  const classes = RailsClasses.of(project);
  const isOwn = ({ definitions }: Constant): boolean => definitions.some(({ file }) => !isTestPath(file.path));
  const records = renaming.renamed.filter(
    ({ constant }) => classes.isRecord(constant) && !classes.isAbstract(constant) && isOwn(constant),
  );
  if (records.length === 0) return [];

  const schema = readTableColumns(project);
  const polymorphic = polymorphicColumns(renaming, tables, schema);
  const parents = new Set(
    classes.records.map((record) => classes.baseClass(record) !== record && classes.baseClass(record)),
  );
  const columnNames = new Set(polymorphic.map(({ column }) => column));
  const migrations = new Migrations(renaming, tables);
  const kept: Renamed[] = [];

  for (const [change, group] of groupBy(records, (record) => record.change)) {
    const columns: Column[] = [];
    const names = new Map<string, string>();
    for (const record of group) {
      const { constant, newName, rename } = record;
      const base = classes.baseClass(constant);
      const setting = classes.setting(constant, "inheritance_column=")?.call.args[0];
      const column = setting ? textOf(setting) : "type";
      const table = tables.of(constant);
      const isInherited =
        column !== undefined &&
        (base !== constant || parents.has(base)) &&
        (table === undefined || schema.get(table)?.has(column) !== false);
      if (!isInherited && (base !== constant || polymorphic.length === 0)) continue;
      if (isInherited) columnNames.add(column);
      const isShort = ["store_full_class_name=", "store_full_sti_class="].some((each) => tables.isOff(constant, each));
      if (isShort && isInherited) checkShortName(renaming, record, base);
      if (rename.keepStoredNames) {
        kept.push(record);
        continue;
      }
      if (isShort && lastSegment(newName) !== constant.key) names.set(constant.key, lastSegment(newName));
      names.set(constant.name, newName);
      if (isInherited && table !== undefined) columns.push({ table, column });
      if (isInherited && table === undefined) {
        const message = `The table of ${constant.name} is computed, so the migration does not update its \`${column}\` column.`;
        renaming.review(
          change,
          definedAt(project, constant),
          "stored-name",
          message,
          "Add the table to the migration's list.",
        );
      }
    }
    // Rails stores the base class in a polymorphic column, but code that sets one by hand may store a subclass.
    if (names.size > 0) migrations.add(change, names, [...columns, ...polymorphic], group[0]?.constant);
  }
  keepRowsReadable(renaming, kept);
  if (kept.length > 0) reviewNameComparisons(renaming, columnNames);
  return [...columnNames];
}

/** A stored name without its namespace is looked up from the base class, so the class must stay within its reach. */
function checkShortName(renaming: Renaming, { constant, newName, change, rename }: Renamed, base: Constant): void {
  const isInReach = isWithin(renaming.names.newName(base.name), namespaceOf(newName));
  if (isInReach && !(rename.keepStoredNames && lastSegment(newName) !== constant.key)) return;
  renaming.fail(change, definedAt(renaming.project, constant), {
    code: "short-stored-name",
    cause: `rows hold ${constant.name} without its namespace, and ${base.name} would not find ${newName} by that`,
  });
}

function polymorphicColumns(renaming: Renaming, tables: Tables, schema: TableColumns): Column[] {
  const classes = RailsClasses.of(renaming.project);
  const columns: Column[] = [];
  for (const record of classes.records) {
    for (const { call } of classes.recordLineage(record).flatMap((each) => classes.declarations(each))) {
      const isPolymorphic =
        call.name === "delegated_type" || (call.name === "belongs_to" && option(call, "polymorphic")?.kind === "true");
      const table = isPolymorphic ? tables.of(record) : undefined;
      if (table !== undefined)
        columns.push({ table, column: textOf(option(call, "foreign_type")) ?? `${textOf(call.args[0])}_type` });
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
