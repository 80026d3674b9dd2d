import type { Constant } from "../../constants/constant.js";
import { heirsOf } from "../../project/heirs.js";
import type { Project } from "../../project/project.js";
import { type Macro, macrosInherited, macrosNamed } from "../../query/macros.js";
import { RailsClasses } from "../../rails/classes.js";
import { joinName, lastSegment, namespaceOf, withoutRoot } from "../../ruby/names.js";
import { quoted } from "../../ruby/text/quoting.js";
import { isText, option, textOf } from "../../ruby/tree/values.js";
import { extendCall } from "../../rules/extend-call.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { afterwards, type Naming, today } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";

const TO_MANY = ["has_many", "has_and_belongs_to_many", "embeds_many"];
const ASSOCIATIONS = [...TO_MANY, "belongs_to", "has_one", "embeds_one", "embedded_in"];

export function isDocument(project: Project, constant: Constant | undefined): boolean {
  return constant?.kind === "class" && RailsClasses.of(project).mixesIn(constant, /^Mongoid::Document$/);
}

/** Keeps the classes, inverses and keys of associations. */
export function keepAssociations(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  const ownersOf = (holder: Constant): Constant[] =>
    (holder.kind === "class" ? [holder] : heirsOf(project).of(holder)).filter((each) => isDocument(project, each));
  for (const macro of macrosNamed(project, ...ASSOCIATIONS)) {
    const owners = ownersOf(macro.holder);
    const owner = owners.find((each) => names.of(each)) ?? owners[0];
    if (owner) keepAssociation(names, out, macro, owner, owners.length > 1);
  }
  for (const { holder, place } of macrosNamed(project, "recursively_embeds_one", "recursively_embeds_many")) {
    const change = names.of(holder)?.change;
    const message = `This macro names its associations, and the field that stores them, after ${holder.name}, so the rename changes them.`;
    if (change)
      out.review(
        change,
        place,
        "derived-name",
        message,
        "Replace it with `embeds_many` and `embedded_in` with `cyclic: true`.",
      );
  }
}

function classNameOf({ layout }: Project, { call }: Macro): string | undefined {
  const name = textOf(call.args[0]);
  if (name === undefined || option(call, "polymorphic")?.kind === "true") return undefined;
  const given = option(call, "class_name");
  return given
    ? textOf(given)
    : layout.inflector.camelize(TO_MANY.includes(call.name) ? layout.inflector.singularize(name) : name);
}

/** Mongoid looks in the owner and the namespaces around it. */
function findClass(naming: Naming, owner: Constant, name: string): Constant | undefined {
  for (let scope = name.startsWith("::") ? "" : naming.nameOf(owner); ; scope = namespaceOf(scope)) {
    const found = naming.find(joinName(scope, withoutRoot(name)));
    if (found ?? scope === "") return found;
  }
}

function keepAssociation(names: FrozenNames, out: RuleOutput, macro: Macro, owner: Constant, isShared: boolean): void {
  const { project } = names;
  const { inflector } = project.layout;
  const { file, call } = macro;
  const className = classNameOf(project, macro);
  const target = className === undefined ? undefined : findClass(today(project), owner, className);
  const change = (names.of(target) ?? names.of(owner))?.change;
  if (!change) return;
  const options: [string, string][] = [];
  // An inverse is found by comparing this option with the full name of the class, so a shorter name will not do.
  if (
    target &&
    className !== undefined &&
    (names.of(target) ?? findClass(afterwards(names), owner, className) !== target)
  ) {
    const given = option(call, "class_name");
    if (isText(given)) out.editText(change, file, given, names.newName(target.name));
    else options.push(["class_name", quoted(file, names.newName(target.name))]);
  }

  const [word, newWord] = [owner.name, names.newName(owner.name)].map((name) =>
    inflector.underscore(lastSegment(name)),
  );
  const inverses = (target ? macrosInherited(project, target, ...ASSOCIATIONS) : []).filter(
    (other) => other !== macro && classNameOf(project, other) === owner.name,
  );
  const fromOwner: [string, string][] = [];
  if (names.of(owner) && !option(call, "inverse_of")) {
    const preferred = inflector.underscore(owner.name);
    if (inverses.length > 1 && inverses.some((other) => textOf(other.call.args[0]) === preferred))
      fromOwner.push(["inverse_of", `:${preferred}`]);
    if (call.name === "has_and_belongs_to_many" && word !== newWord && !option(call, "inverse_foreign_key"))
      fromOwner.push(["inverse_foreign_key", quoted(file, `${word}_ids`)]);
  }
  const counter = option(call, "counter_cache");
  const countsByName =
    counter?.kind === "true" && word !== newWord && inverses.length === 0 && !option(call, "inverse_of");
  if (isShared && (countsByName || fromOwner.length > 0)) {
    const cause = `several models share this association, and it derives a field from the name of ${owner.name}`;
    return out.refuse(change, macro.place, {
      code: "shared-association",
      cause,
      remedy: "Declare the association in that model itself first.",
    });
  }
  if (countsByName) out.edit(change, file.path, counter, `:${inflector.pluralize(word ?? "")}_count`);
  if (options.length + fromOwner.length > 0) extendCall(out, change, macro, undefined, [...options, ...fromOwner]);
}
