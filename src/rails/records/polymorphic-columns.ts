import { isBuiltin, type Constant } from "../../constants/constant.js";
import { findInAncestors, matchesInBody } from "../../project/bodies.js";
import type { Project } from "../../project/project.js";
import type { Query } from "../../query/query.js";
import { option, textOf, type CallValue, type Value } from "../../ruby/tree/values.js";
import { FrozenNames } from "../../rules/frozen-names.js";
import { mentions } from "../../rules/conditions.js";
import type { Column } from "../../rules/output.js";
import { groupBy } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import { holdsText, schemaOf } from "./table-columns.js";
import { tablesOf } from "./tables.js";

/** The type columns of polymorphic associations, in which the name of any model may stand. */
export const polymorphicColumns = memoized((query: Query): readonly Column[] => {
  const { project } = query;
  const classes = RailsClasses.of(project);
  const tables = tablesOf(new FrozenNames(project, []));
  const columns: Column[] = [];
  for (const record of classes.records) {
    const add = (call: CallValue, optionOf: (key: string) => Value | undefined): void => {
      const isPolymorphic =
        call.name === "delegated_type" || (call.name === "belongs_to" && optionOf("polymorphic")?.kind === "true");
      const table = isPolymorphic ? tables.of(record) : undefined;
      const column = table && (textOf(optionOf("foreign_type")) ?? textOf(call.args[0])?.concat("_type"));
      if (table && column) columns.push({ table, column });
      if (/^has_(one|many)_attached$/.test(call.name))
        columns.push({ table: "active_storage_attachments", column: "record_type" });
      if (call.name === "has_rich_text") columns.push({ table: "action_text_rich_texts", column: "record_type" });
    };
    for (const holder of classes.recordLineage(record)) {
      for (const { file, call } of classes.declarations(holder)) add(call, (key) => query.option(file, call, key));
      for (const call of classes.gemCalls(holder)) add(call, (key) => option(call, key));
    }
  }

  // What a gem's model, concern or macro declares may show only in the schema. An enum's values are the app's own words.
  const models = groupBy(classes.records, (record) => tables.of(record));
  const isEnum = (model: Constant, column: string): boolean =>
    findInAncestors(project, model, new RegExp(String.raw`\benum(erize)?[ (]+:?${column}\b`)) !== undefined;
  for (const [table, { columns: types }] of schemaOf(project)) {
    for (const [column, type] of types) {
      const isPaired = column.endsWith("_type") && holdsText(type) && types.has(column.replace(/_type$/, "_id"));
      const own = isPaired ? (models.get(table) ?? []) : undefined;
      if (!own || own.some((model) => isEnum(model, column))) continue;
      const isOwnData = own.length > 0 && own.every((model) => isPlain(project, model));
      if (!isOwnData || mentions(project, namesAssociation(column))) columns.push({ table, column });
    }
  }
  return columns;
});

const PLAIN_WORD =
  /^(def|end|class|private|protected|public|self|scope|default_scope|enum|delegate|validates?\w*|attr_\w+|attribute|(before|after|around)_\w+|belongs_to|has_(one|many)|primary_abstract_class)$/;

/** Whether the model's code is all in sight, with no mixin or macro that could declare an association. */
function isPlain(project: Project, model: Constant): boolean {
  return project.index.ancestors(model).every((each) => {
    if (isBuiltin(each)) return true;
    const lines = matchesInBody(project, each, /^([ \t]+)([a-z_]\w*)/).map(({ match }) => match);
    const isStatement = ([, indent]: RegExpExecArray): boolean => indent === lines[0]?.[1];
    const words = lines.filter(isStatement).map(([, , word = ""]) => word);
    return each.origin === "project" && each.kind === "class" && words.every((word) => PLAIN_WORD.test(word));
  });
}

/** The other side of the association, or a declaration that is made from outside the model. */
function namesAssociation(column: string): RegExp {
  const name = column.replace(/_type$/, "");
  return new RegExp(String.raw`\bas(:|\s*=>)\s*[:"']${name}\b|[:"']${name}\b.*\bpolymorphic\b`);
}

/** The names of those columns, whatever their tables. */
export const typeColumnsOf = memoized(
  (query: Query): Set<string> => new Set(polymorphicColumns(query).map(({ column }) => column)),
);
