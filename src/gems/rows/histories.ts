import type { Constant } from "../../constants/constant.js";
import { macrosInherited } from "../../query/macros.js";
import type { Query } from "../../query/query.js";
import { RailsClasses } from "../../rails/classes.js";
import { polymorphicColumns } from "../../rails/records/polymorphic-columns.js";
import { inheritanceColumn, renamedRecords } from "../../rails/records/stored-names.js";
import { tablesOf } from "../../rails/records/tables.js";
import { withGemInUse } from "../../rules/conditions.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import type { Column, RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { attributePatterns, columnsOf, migrateNames, recordsWith, reviewKeptNames, tablesWith } from "./gem-rows.js";

/** Keeps old versions found, and able to bring back their records. */
export const paperTrail: BuiltInRule = {
  name: "paper-trail",
  mirrors: "paper_trail: lib/paper_trail/reifier.rb, version_reification_class; lib/paper_trail/events/destroy.rb",
  covers: "paper_trail",
  after: ["model-name"],
  appliesTo: withGemInUse(/\bhas_paper_trail\b/, "paper_trail"),

  follow(names, query, out): void {
    const { project } = names;
    const tracked = recordsWith(names, "has_paper_trail");
    const tables = tablesWith(project, "versions", "item_type", "item_id", "event");
    migrateNames(out, tracked, columnsOf(project, tables, "item_type", "item_subtype"));
    out.storesNamesIn("item_subtype");
    migrateAttributes(names, query, out, "has_paper_trail", columnsOf(project, tables, "object"));
    keepLoading(names, out, tracked, "PaperTrail loads the class that an old version names.");
    reviewKeptNames(names, out, tracked, "PaperTrail will not find the versions that record a deletion.");
  },
};

/** Keeps old audits found, and able to build their revisions. */
export const audited: BuiltInRule = {
  name: "audited",
  mirrors: "audited: lib/audited/audit.rb, revision",
  covers: "audited",
  after: ["paper-trail"],
  appliesTo: withGemInUse(/^\s*audited\b/m, "audited"),

  follow(names, query, out): void {
    const { project } = names;
    const tracked = recordsWith(names, "audited");
    const tables = tablesWith(project, "audits", "auditable_type", "audited_changes");
    migrateNames(out, tracked, columnsOf(project, tables, "auditable_type", "associated_type"));
    migrateAttributes(names, query, out, "audited", columnsOf(project, tables, "audited_changes"));
    keepLoading(names, out, tracked, "Audited loads the class that an old audit names.");
  },
};

/** A snapshot of a record holds its own `type`, and those of its polymorphic associations. */
function migrateAttributes(
  names: FrozenNames,
  query: Query,
  out: RuleOutput,
  macro: string,
  columns: readonly Column[],
): void {
  const { project } = names;
  const tracked = RailsClasses.of(project).records.filter((each) => macrosInherited(project, each, macro).length > 0);
  for (const record of renamedRecords(names)) {
    const own = tracked.includes(record.constant) ? inheritanceColumn(names, record.constant) : undefined;
    const attributes = [...(own ? [own] : []), ...polymorphicAttributes(names, query, tracked)];
    migrateNames(
      out,
      [record],
      columns.flatMap((column) => attributes.flatMap((each) => attributePatterns(names.project, column, each))),
    );
  }
}

function polymorphicAttributes(names: FrozenNames, query: Query, records: readonly Constant[]): string[] {
  const tables = new Set(records.map((each) => tablesOf(names).of(each)));
  return [...new Set(polymorphicColumns(query).flatMap(({ table, column }) => (tables.has(table) ? column : [])))];
}

/** These gems call `constantize` on a stored name, so Active Record's table of stored names does not help. */
function keepLoading(names: FrozenNames, out: RuleOutput, records: readonly Renamed[], reason: string): void {
  for (const { constant, rename } of records) if (rename.keepStoredNames) out.keepOldName(constant, reason);
}
