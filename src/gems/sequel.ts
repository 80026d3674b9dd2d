import type { Constant } from "../constants/constant.js";
import { findInAncestors } from "../project/bodies.js";
import type { Project } from "../project/project.js";
import { constantAt, mainSite } from "../project/sites.js";
import { macrosNamed, type Macro } from "../query/macros.js";
import { RailsClasses } from "../rails/classes.js";
import { reviewClasses } from "../rails/review-classes.js";
import { isConstantPath, joinName, lastSegment, namespaceOf, withoutRoot } from "../ruby/names.js";
import { quoted } from "../ruby/text/quoting.js";
import { isText, option, textOf } from "../ruby/tree/values.js";
import { withGemInUse } from "../rules/conditions.js";
import { extendCall } from "../rules/extend-call.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import { afterwards, today, type Naming } from "../rules/namings.js";
import type { RuleOutput } from "../rules/output.js";
import type { BuiltInRule } from "../rules/rule.js";

const TO_ONE = ["many_to_one", "one_to_one", "one_through_one"];
const ASSOCIATIONS = [...TO_ONE, "one_to_many", "many_to_many"];

/** Keeps the tables, keys and associated classes that Sequel derives from a model's name. */
export const sequel: BuiltInRule = {
  name: "sequel",
  why: "Sequel has to use the same tables and keys",
  mirrors: "sequel: lib/sequel/model/base.rb, implicit_table_name; lib/sequel/model/associations.rb",
  covers: "sequel",
  appliesTo: withGemInUse(/\bSequel(::|\.)Model\b/, "sequel"),

  follow(names, _query, out): void {
    const { project } = names;
    const isModel = (constant: Constant): boolean => RailsClasses.of(project).inherits(constant, "Sequel::Model");
    for (const renamed of names.renamed) if (isModel(renamed.constant)) keepTable(names, out, renamed);
    for (const macro of macrosNamed(project, ...ASSOCIATIONS))
      if (isModel(macro.holder)) keepAssociation(names, out, macro);
    reviewClasses(
      names,
      out,
      ({ constant }) =>
        isModel(constant) &&
        findInAncestors(project, constant, /\bplugin[ (]+:(single|class)_table_inheritance\b/) !== undefined,
      {
        code: "stored-name",
        level: "act",
        message: (models) =>
          `Sequel's inheritance plugin stores the name of ${models} in rows, and finds their tables by name.`,
        remedy: "Give the plugin `model_map:` and `key_map:`, and for class tables `table_map:`.",
      },
    );
  },
};

function wordOf({ layout }: Project, name: string): string {
  return layout.inflector.underscore(lastSegment(name));
}

/** Sequel reads the table while the class is being opened, so it has to stand in the superclass expression. */
function keepTable({ project }: FrozenNames, out: RuleOutput, { constant, newName, change }: Renamed): void {
  const [table, newTable] = [constant.name, newName].map((name) =>
    project.layout.inflector.pluralize(wordOf(project, name)),
  );
  const site = mainSite(project, constant);
  const parent = project.index.hierarchy.superclass(constant);
  // A model that has a table hands it down. One made with `Class.new` has none.
  const parentHasTable =
    parent?.origin === "project" &&
    parent.definitions.some(({ definition }) => definition.form === "class" && definition.base !== undefined);
  if (table === newTable || site?.definition.superclassStart === undefined || parentHasTable) return;
  const { file, definition } = site;
  const code = file.text.slice(definition.superclassStart, definition.headerEnd);
  const insert = (offset: number, text: string): void =>
    out.edit(change, file.path, { start: offset, end: offset }, text);
  if (isConstantPath(withoutRoot(code)))
    insert(definition.headerEnd, `${parent?.name === "Sequel::Model" ? "" : ".Model"}(:${table})`);
  else if (/\([\w:]*DB\w*\)$/.test(code)) insert(definition.headerEnd - 1, `[:${table}]`);
  else if (!/[:"'[]/.test(code.slice(code.indexOf("(")))) {
    const message = `If this argument is a database, the table of ${constant.name} changes from ${table} to ${newTable}.`;
    out.review(
      change,
      { path: file.path, offset: site.definition.superclassStart },
      "derived-name",
      message,
      `Add [:${table}] after the argument.`,
      "maybe",
    );
  }
}

function keepAssociation(names: FrozenNames, out: RuleOutput, macro: Macro): void {
  const { project } = names;
  const { inflector } = project.layout;
  const { file, call, holder } = macro;
  const name = textOf(call.args[0]);
  if (name === undefined) return;
  const given = option(call, "class") ?? option(call, "class_name");
  const implied = inflector.camelize(TO_ONE.includes(call.name) ? name : inflector.singularize(name));
  const find = (naming: Naming): Constant | undefined =>
    naming.find(joinName(namespaceOf(naming.nameOf(holder)), implied));
  const target = !given
    ? find(today(project))
    : isText(given)
      ? today(project).find(withoutRoot(given.text))
      : constantAt(project, file, given);
  const change = (names.of(holder) ?? names.of(target))?.change;
  if (!change) return;
  const newTarget = target && names.newName(target.name);
  if (isText(given) && newTarget && newTarget !== target.name) out.editText(change, file, given, newTarget);

  const options: [string, string][] = [];
  const keep = (key: string, derive: (nameOf: (name: string) => string) => string): void => {
    const value = derive((each) => each);
    if (!option(call, key) && value !== derive((each) => names.newName(each))) options.push([key, `:${value}`]);
  };
  if (!given && newTarget && find(afterwards(names)) !== target) options.push(["class", quoted(file, newTarget)]);
  const hasJoinTable = call.name === "many_to_many" || call.name === "one_through_one";
  if (call.name !== "many_to_one")
    keep(hasJoinTable ? "left_key" : "key", (nameOf) => `${wordOf(project, nameOf(holder.name))}_id`);
  if (hasJoinTable)
    keep("join_table", (nameOf) =>
      [holder.name, target?.name ?? implied]
        .map((each) => inflector.pluralize(wordOf(project, nameOf(each))))
        .sort()
        .join("_"),
    );
  if (options.length > 0) extendCall(out, change, macro, undefined, options);
}
