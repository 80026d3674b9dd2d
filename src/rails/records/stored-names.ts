import type { Constant } from "../../constants/constant.js";
import { heirsOf } from "../../project/heirs.js";
import { definedAt, isTestOnly } from "../../project/sites.js";
import { isWithin, lastSegment, namespaceOf } from "../../ruby/names.js";
import { textOf } from "../../ruby/tree/values.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import type { Column, RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import { reviewClasses } from "../review-classes.js";
import { keepFormerOwnersLoading, keepRowsReadable } from "./kept-names.js";
import { isOverridden } from "./naming.js";
import { polymorphicColumns } from "./polymorphic-columns.js";
import { holdsText, schemaOf } from "./table-columns.js";
import { tablesOf } from "./tables.js";

/** Keeps the rows that hold a renamed class's name loading. */
export const storedNames: BuiltInRule = {
  name: "stored-names",
  why: "database rows hold the class's name",
  mirrors: "activerecord: lib/active_record/inheritance.rb, sti_name, polymorphic_name",

  follow(names, query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    reviewUnseenModels(names, out);
    const records = renamedRecords(names);
    if (records.length === 0) return;

    const tables = tablesOf(names);
    const polymorphic = polymorphicColumns(query);
    const kept: Renamed[] = [];
    for (const { column } of polymorphic) out.storesNamesIn(column);
    for (const record of records) {
      const { constant, newName, rename, change } = record;
      const base = classes.baseClass(constant);
      const column = inheritanceColumn(names, constant);
      const isStoredAsItself =
        base === constant || isOverridden(project, constant, /^\s*def (self\.)?polymorphic_name\b/);
      if (column === undefined && (!isStoredAsItself || polymorphic.length === 0)) continue;
      const isShort = ["store_full_class_name=", "store_full_sti_class="].some((each) => tables.isOff(constant, each));
      if (column !== undefined) out.storesNamesIn(column);
      if (column !== undefined && isShort) checkShortName(names, out, record, base);
      if (rename.keepStoredNames) {
        kept.push(record);
        continue;
      }
      const pairs = [{ from: constant.name, to: newName }];
      if (isShort && lastSegment(newName) !== constant.key)
        pairs.push({ from: constant.key, to: lastSegment(newName) });
      // Rails stores the base class in a polymorphic column, but code that sets one by hand may store a subclass.
      const columns =
        column === undefined ? polymorphic : [...typeColumnOf(names, out, record, column), ...polymorphic];
      out.migrate(change, { names: pairs, columns });
    }
    keepRowsReadable(names, out, kept);
    keepFormerOwnersLoading(query, out, kept);
  },
};

/** The renamed Active Record classes that have rows. */
export const renamedRecords = memoized((names: FrozenNames): Renamed[] => {
  const classes = RailsClasses.of(names.project);
  return names.renamed.filter(
    ({ constant }) => classes.isRecord(constant) && !classes.isAbstract(constant) && !isTestOnly(constant),
  );
});

/** The column in which rows of this class hold its name. Nothing, if it shares its table with no other class. */
export function inheritanceColumn(names: FrozenNames, record: Constant): string | undefined {
  const { project } = names;
  const classes = RailsClasses.of(project);
  const setting = classes.setting(record, "inheritance_column=");
  const column = setting ? textOf(setting) : "type";
  const isShared = classes.baseClass(record) !== record || heirsOf(project).subclassesOf(record).length > 0;
  const table = schemaOf(project).get(tablesOf(names).of(record) ?? "");
  return column !== undefined && isShared && (!table || holdsText(table.columns.get(column))) ? column : undefined;
}

function typeColumnOf(names: FrozenNames, out: RuleOutput, { constant, change }: Renamed, column: string): Column[] {
  const table = tablesOf(names).of(constant);
  if (table !== undefined) return [{ table, column }];
  const message = `The table name of ${constant.name} is computed at run time, so the migration does not update its \`${column}\` column.`;
  const remedy = "Replace the old name in that column with a migration of your own.";
  out.review(change, definedAt(names.project, constant), "stored-name", message, remedy, "act");
  return [];
}

/** A class among the models whose superclass is in a gem that is not installed may well have rows. */
function reviewUnseenModels(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  const classes = RailsClasses.of(project);
  const mayHaveRows = ({ constant }: Renamed): boolean =>
    /(^|\/)app\/models\//.test(definedAt(project, constant)?.path ?? "") &&
    !classes.isModel(constant) &&
    project.index.hierarchy
      .lineage(constant)
      .some(({ origin, name }) => origin === "unseen" && name.includes("::") && !name.endsWith("::Observer"));
  reviewClasses(names, out, mayHaveRows, {
    code: "stored-name",
    level: "maybe",
    message: (listed) => `renest cannot see the superclass of ${listed}. If it is a model, rows may hold the old name.`,
    remedy: "Run `bundle install`, and then renest again.",
  });
}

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
    cause: `rows store ${constant.name} without its namespace, and ${base.name} would not find ${newName} by that short name`,
  });
}
