import type { Constant } from "../../constants/constant.js";
import { definedAt } from "../../project/sites.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { isWithin, lastSegment, namespaceOf } from "../../ruby/names.js";
import { textOf } from "../../ruby/tree/values.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { groupBy } from "../../support/collections.js";
import { RailsClasses } from "../classes.js";
import { keepRowsReadable } from "./kept-names.js";
import { isOverridden } from "./naming.js";
import { polymorphicColumns } from "./polymorphic-columns.js";
import { Migrations, type Column } from "./stored-name-migration.js";
import { readTableColumns } from "./table-columns.js";
import { tablesOf } from "./tables.js";

/** Keeps the rows that hold a renamed class's name loading. */
export const storedNames: BuiltInRule = {
  name: "stored-names",
  mirrors: "activerecord: lib/active_record/inheritance.rb, sti_name, polymorphic_name",

  follow(names, query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    const isOwn = ({ definitions }: Constant): boolean => definitions.some(({ file }) => !isTestPath(file.path));
    const records = names.renamed.filter(
      ({ constant }) => classes.isRecord(constant) && !classes.isAbstract(constant) && isOwn(constant),
    );
    if (records.length === 0) return;

    const tables = tablesOf(names);
    const schema = readTableColumns(project);
    const polymorphic = polymorphicColumns(query, tables, schema);
    const parents = new Set(
      classes.records.map((record) => classes.baseClass(record) !== record && classes.baseClass(record)),
    );
    const columnNames = new Set(polymorphic.map(({ column }) => column));
    const migrations = new Migrations(names, out);
    const kept: Renamed[] = [];

    for (const [change, group] of groupBy(records, (record) => record.change)) {
      const columns: Column[] = [];
      const newNames = new Map<string, string>();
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
        const isStoredAsItself =
          base === constant || isOverridden(project, constant, /^\s*def (self\.)?polymorphic_name\b/);
        if (!isInherited && (!isStoredAsItself || polymorphic.length === 0)) continue;
        if (isInherited) columnNames.add(column);
        const isShort = ["store_full_class_name=", "store_full_sti_class="].some((each) =>
          tables.isOff(constant, each),
        );
        if (isShort && isInherited) checkShortName(names, out, record, base);
        if (rename.keepStoredNames) {
          kept.push(record);
          continue;
        }
        if (isShort && lastSegment(newName) !== constant.key) newNames.set(constant.key, lastSegment(newName));
        newNames.set(constant.name, newName);
        if (isInherited && table !== undefined) columns.push({ table, column });
        if (isInherited && table === undefined) {
          const message = `The table of ${constant.name} is computed, so the migration does not update its \`${column}\` column.`;
          out.review(
            change,
            definedAt(project, constant),
            "stored-name",
            message,
            "Add the table to the migration's list.",
            "act",
          );
        }
      }
      // Rails stores the base class in a polymorphic column, but code that sets one by hand may store a subclass.
      if (newNames.size > 0) migrations.add(change, newNames, [...columns, ...polymorphic], group[0]?.constant);
    }
    keepRowsReadable(names, out, kept);
    for (const column of columnNames) out.storesNamesIn(column);
  },
};

/** A stored name without its namespace is looked up from the base class, so the class must stay within its reach. */
function checkShortName(
  names: FrozenNames,
  out: RuleOutput,
  { constant, newName, change, rename }: Renamed,
  base: Constant,
): void {
  const isInReach = isWithin(names.newName(base.name), namespaceOf(newName));
  if (isInReach && !(rename.keepStoredNames && lastSegment(newName) !== constant.key)) return;
  out.refuse(change, definedAt(names.project, constant), {
    code: "short-stored-name",
    cause: `rows hold ${constant.name} without its namespace, and ${base.name} would not find ${newName} by that`,
  });
}
