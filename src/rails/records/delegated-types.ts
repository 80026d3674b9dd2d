import type { Renamed, Renaming } from "../../changes/renaming.js";
import type { Constant } from "../../constants/constant.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { mainSite } from "../../project/sites.js";
import { constantPathsIn } from "../../ruby/names.js";
import type { Span } from "../../ruby/text/spans.js";
import { option, textOf } from "../../ruby/tree/values.js";
import { RailsClasses, type Declaration } from "../classes.js";

/** Follows the lists of `delegated_type`, and keeps the scopes and methods that it names after each type. */
export function keepDelegatedTypes(renaming: Renaming): void {
  const classes = RailsClasses.of(renaming.project);
  for (const record of classes.records) {
    for (const declaration of classes.declarations(record)) {
      const list = declaration.call.name === "delegated_type" ? typeList(renaming, declaration) : undefined;
      if (!list) continue;
      for (const match of constantPathsIn(list.file.text.slice(list.start, list.end))) {
        const renamed = renaming.of(renaming.project.index.get(match[0]));
        if (!renamed) continue;
        const span = { start: list.start + match.index, end: list.start + match.index + match[0].length };
        const isLiteral = !list.file.facts.references.some(({ start }) => start === span.start);
        if (renamed.rename.keepStoredNames) {
          renaming.claim(list.file.path, span);
          reviewKeptType(renaming, renamed, declaration);
          continue;
        }
        if (isLiteral) renaming.edit(renamed.change, list.file.path, span, renamed.newName);
        keepMethods(renaming, record, renamed, declaration);
      }
    }
  }
}

/** The code that lists the types: the option's value, or that of the constant which it names. */
function typeList({ project }: Renaming, { file, call }: Declaration): (Span & { file: SourceFile }) | undefined {
  const types = option(call, "types");
  if (types?.kind !== "constant") return types && { file, start: types.start, end: types.end };
  const { constant } = project.index.resolvePath(types.path, project.index.scope(file, call.scope));
  const site = constant && mainSite(project, constant);
  const { nameStart = 0, name = "", end = 0 } = site?.definition ?? {};
  return site && { file: site.file, start: nameStart + name.length, end };
}

function keepMethods(renaming: Renaming, record: Constant, type: Renamed, { call }: Declaration): void {
  const { inflector } = renaming.project.layout;
  const scopeOf = (name: string): string => inflector.pluralize(inflector.underscore(name)).replaceAll("/", "_");
  const [oldScope, newScope] = [scopeOf(type.constant.name), scopeOf(type.newName)];
  if (oldScope === newScope) return;
  const [oldName, newName] = [inflector.singularize(oldScope), inflector.singularize(newScope)];
  const key = textOf(option(call, "primary_key")) ?? "id";
  renaming.addToBody(type.change, record, [
    `# The names that delegated_type gave ${type.newName} before it was renamed.`,
    `scope :${oldScope}, -> { ${newScope} }`,
    ...["", "?", `_${key}`].map((suffix) => `define_method(:${oldName}${suffix}) { ${newName}${suffix} }`),
  ]);
}

function reviewKeptType(renaming: Renaming, type: Renamed, { file, call }: Declaration): void {
  const role = textOf(call.args[0]) ?? "";
  renaming.review(
    type.change,
    { path: file.path, offset: call.start },
    "stored-name",
    `\`${role}_class\`, \`${role}_name\` and \`build_${role}\` look the stored name ${type.constant.name} up as a constant.`,
    `Keep an alias (--aliases), or define \`${role}_class\` with \`polymorphic_class_for\`.`,
  );
}
