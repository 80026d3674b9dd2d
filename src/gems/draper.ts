import type { Constant } from "../constants/constant.js";
import { findInBody } from "../project/bodies.js";
import { heirsOf } from "../project/heirs.js";
import type { Project } from "../project/project.js";
import { constantAt } from "../project/sites.js";
import { macrosOn } from "../query/macros.js";
import { RailsClasses } from "../rails/classes.js";
import { givenModelName, isOverridden, modelNameIn } from "../rails/records/naming.js";
import { isText } from "../ruby/tree/values.js";
import { withGemInUse } from "../rules/conditions.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { afterwards, today, type Naming } from "../rules/namings.js";
import type { RuleOutput } from "../rules/output.js";
import type { BuiltInRule, NamePair } from "../rules/rule.js";
import { followSpelledName, renamedBy } from "../rules/spelled-names.js";
import { classesEndingIn, partnerMethod, partnersOf, withSuffix } from "./partners.js";

const SUFFIX = "Decorator";

/** Keeps each model's decorator, and what a decorator infers from its own name. */
export const draper: BuiltInRule = {
  name: "draper",
  why: "Draper pairs a model and its decorator by name",
  mirrors: "draper: lib/draper/decoratable.rb, decorator_class; lib/draper/decorator.rb, inferred_object_class",
  covers: "draper",
  after: ["model-name", "pundit"],
  appliesTo: withGemInUse(/\bDraper::/, "draper"),

  companions(rename, project): NamePair[] {
    const { inflector } = project.layout;
    const plural = { from: inflector.pluralize(rename.from), to: inflector.pluralize(rename.to) };
    const isForLists = (name: string): boolean => {
      const constant = project.index.get(name);
      return constant !== undefined && RailsClasses.of(project).inherits(constant, "Draper::CollectionDecorator");
    };
    const [own, list] = [withSuffix(rename, SUFFIX), withSuffix(plural, SUFFIX)];
    const decorator = project.index.get(own.from);
    if (!decorator || !isDecorator(project, decorator)) return [];
    return partnersOf(project, rename, isForLists(list.from) ? [own, list] : [own]);
  },

  follow(names, _query, out): void {
    const { project } = names;
    for (const decorator of classesEndingIn(project, SUFFIX).filter((each) => isDecorator(project, each))) {
      keepDecorator(names, out, decorator);
      keepObjectClass(names, out, decorator);
      keepListDecorator(names, out, decorator);
    }
  },
};

function isDecorator(project: Project, constant: Constant): boolean {
  return RailsClasses.of(project).inherits(constant, "Draper::Decorator");
}

/** The model whose class methods a decorator takes for its own. */
export function decoratedBy(project: Project, decorator: Constant): Constant | undefined {
  if (!isDecorator(project, decorator)) return undefined;
  const declared = macrosOn(project, decorator, "decorates").at(-1);
  if (!declared) return today(project).find(stemOf(decorator.name));
  const [given] = declared.call.args;
  return isText(given)
    ? today(project).find(project.layout.inflector.camelize(given.text))
    : constantAt(project, declared.file, given);
}

function stemOf(name: string): string {
  return name.replace(/Decorator$/, "");
}

function keepDecorator(names: FrozenNames, out: RuleOutput, decorator: Constant): void {
  const { project } = names;
  const stem = stemOf(decorator.name);
  const formerlyNamed = RailsClasses.of(project).records.filter((each) => givenModelName(project, each) === stem);
  for (const model of [today(project).find(stem) ?? [], formerlyNamed].flat()) {
    const change = (names.of(decorator) ?? names.of(model))?.change;
    if (!change || model.kind !== "class" || modelNameIn(project, today(project), model) !== stem) continue;
    if (modelNameIn(project, afterwards(names), model) + SUFFIX === names.newName(decorator.name)) continue;
    if (isOverridden(project, model, /^\s*def self\.decorator_class\b/)) continue;
    out.addToClass(
      change,
      model,
      partnerMethod(names, model, "self.decorator_class(*)", `::${names.newName(decorator.name)}`),
    );
  }
}

/** A decorator hands class methods on to the model of its name, and calls its object by that name too. */
function keepObjectClass(names: FrozenNames, out: RuleOutput, decorator: Constant): void {
  const { project } = names;
  const { inflector } = project.layout;
  const inferred = today(project).find(stemOf(decorator.name));
  const declared = macrosOn(project, decorator, "decorates").at(-1);
  const given = declared?.call.args[0];
  if (declared && isText(given)) followSpelledName(names, out, declared.file, given);
  const model = declared
    ? isText(given)
      ? renamedBy(names, given)?.constant
      : constantAt(project, declared.file, given)
    : inferred;
  const change = (names.of(model) ?? names.of(decorator))?.change;
  if (!model || !change) return;
  const isInferred = afterwards(names).find(stemOf(names.newName(decorator.name))) === model;
  const word = inflector.underscore(model.name);
  const isCalled = (): boolean =>
    project.index
      .ancestors(decorator)
      .concat(heirsOf(project).of(decorator))
      .some(
        (each) =>
          each.origin === "project" && findInBody(project, each, new RegExp(String.raw`(?<![@:"'])\b${word}\b(?!:)`)),
      );
  const lines = [
    ...(declared || isInferred ? [] : [`decorates ::${names.newName(model.name)}`]),
    ...(names.of(model) &&
    !word.includes("/") &&
    !findInBody(project, decorator, new RegExp(String.raw`\b(def|alias) ${word}\b`)) &&
    isCalled()
      ? [`alias ${word} object`]
      : []),
  ];
  if (lines.length > 0) out.addToClass(change, decorator, lines);
}

function keepListDecorator(names: FrozenNames, out: RuleOutput, decorator: Constant): void {
  const { project } = names;
  const listOf = (naming: Naming): Constant | undefined =>
    naming.find(project.layout.inflector.pluralize(stemOf(naming.nameOf(decorator))) + SUFFIX);
  const list = listOf(today(project));
  const change = (names.of(decorator) ?? names.of(list))?.change;
  if (!list || !change || list === decorator || list === listOf(afterwards(names))) return;
  if (isOverridden(project, decorator, /^\s*def self\.collection_decorator_class\b/)) return;
  out.addToClass(
    change,
    decorator,
    partnerMethod(names, decorator, "self.collection_decorator_class", `::${names.newName(list.name)}`),
  );
}
