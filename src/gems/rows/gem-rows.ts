import type { Project } from "../../project/project.js";
import { macrosInherited } from "../../query/macros.js";
import { RailsClasses } from "../../rails/classes.js";
import { renamedRecords } from "../../rails/records/stored-names.js";
import { schemaOf } from "../../rails/records/table-columns.js";
import { reviewClasses } from "../../rails/review-classes.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import type { Column, RuleOutput } from "../../rules/output.js";

/** The tables that have all of these columns. A project without a schema is taken to have the gem's usual one. */
export function tablesWith(project: Project, usual: string, ...columns: string[]): string[] {
  const schema = schemaOf(project);
  if (schema.size === 0) return [usual];
  return [...schema].flatMap(([name, table]) => (columns.every((each) => table.columns.has(each)) ? name : []));
}

/** Those of the columns that each table has, as far as the schema tells. */
export function columnsOf(project: Project, tables: readonly string[], ...columns: string[]): Column[] {
  return tables.flatMap((table) =>
    columns
      .filter((column) => schemaOf(project).get(table)?.columns.has(column) ?? true)
      .map((column) => ({ table, column })),
  );
}

/** The renamed records that call one of these macros, or whose superclasses do. */
export function recordsWith(names: FrozenNames, ...macros: string[]): Renamed[] {
  return renamedRecords(names).filter(({ constant }) => macrosInherited(names.project, constant, ...macros).length > 0);
}

/** Puts the new names into these columns, but for the classes whose stored names stay. */
export function migrateNames(out: RuleOutput, records: readonly Renamed[], columns: readonly Column[]): void {
  for (const { constant, newName, change, rename } of columns.length > 0 ? records : [])
    if (!rename.keepStoredNames) out.migrate(change, { names: [{ from: constant.name, to: newName }], columns });
}

/** The ways in which a column that holds a record's attributes, as YAML or JSON, spells the class name in one of them. */
export function attributePatterns(project: Project, { table, column }: Column, attribute: string): Column[] {
  const type = schemaOf(project).get(table)?.columns.get(column);
  const [yaml, json, spaced] = [`\n${attribute}: %s\n`, `"${attribute}":"%s"`, `"${attribute}": "%s"`];
  // A database that parses JSON prints it with a blank after each colon.
  const patterns = type?.startsWith("json") ? [json, spaced] : [yaml, json];
  return patterns.map((within) => ({ table, column, within }));
}

/** Lists the classes whose stored names stay, where a gem reads or writes `base_class.name` all the same. */
export function reviewKeptNames(
  names: FrozenNames,
  out: RuleOutput,
  records: readonly Renamed[],
  effect: string,
): void {
  const classes = RailsClasses.of(names.project);
  const isConcerned = ({ constant, rename }: Renamed): boolean =>
    rename.keepStoredNames === true && records.some((each) => classes.baseClass(each.constant) === constant);
  reviewClasses(names, out, isConcerned, {
    code: "stored-name",
    level: "act",
    message: (models) => `${effect} The gem uses the new name of ${models}, although the rows keep the old one.`,
    remedy: "Rename this class without --keep-stored-names, so that a migration updates the rows.",
  });
}
