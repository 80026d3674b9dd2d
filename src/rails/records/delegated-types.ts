import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { mainSite } from "../../project/sites.js";
import type { Query } from "../../query/query.js";
import { constantPathsIn } from "../../ruby/names.js";
import type { Span } from "../../ruby/text/spans.js";
import { textOf } from "../../ruby/tree/values.js";
import type { Renamed } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses, type Declaration } from "../classes.js";

/** Follows the lists of `delegated_type`, and keeps the scopes and methods that it names after each type. */
export const delegatedTypes: BuiltInRule = {
  name: "delegated-types",
  why: "Rails names these scopes and methods after the classes",
  mirrors: "activerecord: lib/active_record/delegated_type.rb, define_delegated_type_methods",
  // Its scopes go below the `table_name` in the class.
  after: ["table-names", "table-settings"],

  follow(names, query, out): void {
    const classes = RailsClasses.of(names.project);
    for (const record of classes.records) {
      for (const declaration of classes.declarations(record)) {
        const list = declaration.call.name === "delegated_type" ? typeList(query, declaration) : undefined;
        if (!list) continue;
        for (const match of constantPathsIn(list.file.text.slice(list.start, list.end))) {
          const renamed = names.of(match[0]);
          if (!renamed) continue;
          const span = { start: list.start + match.index, end: list.start + match.index + match[0].length };
          const isLiteral = !list.file.facts.references.some(({ start }) => start === span.start);
          if (renamed.rename.keepStoredNames) {
            out.claim(list.file.path, span);
            reviewKeptType(out, renamed, declaration);
            continue;
          }
          if (isLiteral) out.edit(renamed.change, list.file.path, span, renamed.newName);
          const key = textOf(query.option(declaration.file, declaration.call, "primary_key")) ?? "id";
          const lines = formerMethods(names.project, renamed, key);
          if (lines.length > 0) out.addToClass(renamed.change, record, lines);
        }
      }
    }
  },
};

/** The code that lists the types: the option's value, or that of the constant which it names. */
function typeList(query: Query, { file, call }: Declaration): (Span & { file: SourceFile }) | undefined {
  const { project } = query;
  const types = query.option(file, call, "types");
  if (types?.kind !== "constant") return types && { file, start: types.start, end: types.end };
  const { constant } = project.index.resolvePath(types.path, project.index.scope(file, call.scope));
  const site = constant && mainSite(project, constant);
  const { nameStart = 0, name = "", end = 0 } = site?.definition ?? {};
  return site && { file: site.file, start: nameStart + name.length, end };
}

function formerMethods({ layout: { inflector } }: Project, type: Renamed, key: string): string[] {
  const scopeOf = (name: string): string => inflector.pluralize(inflector.underscore(name)).replaceAll("/", "_");
  const [oldScope, newScope] = [scopeOf(type.constant.name), scopeOf(type.newName)];
  if (oldScope === newScope) return [];
  const [oldName, newName] = [inflector.singularize(oldScope), inflector.singularize(newScope)];
  return [
    `# The names that delegated_type gave ${type.newName} before it was renamed.`,
    `scope :${oldScope}, -> { ${newScope} }`,
    ...["", "?", `_${key}`].map((suffix) => `define_method(:${oldName}${suffix}) { ${newName}${suffix} }`),
  ];
}

function reviewKeptType(out: RuleOutput, type: Renamed, { file, call }: Declaration): void {
  const role = textOf(call.args[0]) ?? "";
  out.review(
    type.change,
    { path: file.path, offset: call.start },
    "stored-name",
    `\`${role}_class\`, \`${role}_name\` and \`build_${role}\` look the stored name ${type.constant.name} up as a constant.`,
    `Keep an alias (--aliases), or define \`${role}_class\` with \`polymorphic_class_for\`.`,
  );
}
