import type { Constant } from "../../constants/constant.js";
import { findInAncestors } from "../../project/bodies.js";
import { definedAt, isTestOnly } from "../../project/sites.js";
import { RailsClasses } from "../../rails/classes.js";
import { hasNaming, isOverridden } from "../../rails/records/naming.js";
import { controllersOf } from "../../rails/routing/controllers.js";
import { joinName, lastSegment, namespaceOf } from "../../ruby/names.js";
import { withGemInUse } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { afterwards, today, type Naming } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";
import { changeAbove, withSubclasses } from "../../rules/pins.js";
import type { BuiltInRule, NamePair } from "../../rules/rule.js";
import { partnersOf, tryKeepOldName, withSuffix } from "../partners.js";
import { SUFFIX, findSerializer, serializersOf, type Context } from "./lookup.js";
import { keepTypes } from "./types.js";

/** A context as it is today and as it will be, and the controller that gives it. */
interface Scene {
  before: Context;
  after: Context;
  controller?: Constant;
}

/** Keeps the serializer of each class. Without one, a reply holds every column. */
export const activeModelSerializers: BuiltInRule = {
  name: "active-model-serializers",
  why: "responses keep the same serializer and the same type",
  mirrors: "active_model_serializers: lib/active_model_serializers/lookup_chain.rb, DEFAULT",
  covers: "active_model_serializers",
  after: ["model-name"],
  appliesTo: withGemInUse(/\bActiveModel::Serializer\b/, "active_model_serializers"),

  companions(rename, project): NamePair[] {
    const [key, newKey] = [lastSegment(rename.from), lastSegment(rename.to)];
    const own = withSuffix(rename, SUFFIX);
    const namesakes = serializersOf(project).filter((each) => each.key === key + SUFFIX);
    const pairs = namesakes.flatMap(({ name }) => {
      if (name === own.from) return own;
      const isAnothers = today(project).find(name.slice(0, -SUFFIX.length))?.kind === "class";
      return isAnothers ? [] : { from: name, to: joinName(namespaceOf(name), newKey + SUFFIX) };
    });
    const subject = project.index.get(rename.from);
    const isData = subject !== undefined && hasNaming(RailsClasses.of(project), subject);
    return partnersOf(project, rename, isData || pairs.includes(own) ? pairs : []);
  },

  follow(names, _query, out): void {
    const { project } = names;
    const serializers = serializersOf(project);
    const subjects = subjectsOf(names, serializers);
    const scenes = scenesOf(names, serializers).map((scene) => keepNamespace(names, out, scene, subjects));
    for (const subject of subjects) keepSerializer(names, out, subject, scenes);
    keepTypes(
      names,
      out,
      subjects,
      scenes.map(({ before }) => before),
    );
  },
};

/** The classes for which a serializer may be found, today or afterwards. */
function subjectsOf(names: FrozenNames, serializers: readonly Constant[]): Constant[] {
  const { project } = names;
  const keysOf = ({ name }: Constant): string[] => [lastSegment(name), lastSegment(names.newName(name))];
  const keys = new Set(serializers.flatMap(keysOf));
  const named = project.index
    .all()
    .filter((each) => each.kind === "class" && each.origin === "project" && !isTestOnly(each))
    .filter((each) => keysOf(each).some((key) => keys.has(key + SUFFIX)))
    // The gem reads attributes through a method that only models have, unless the class brings its own.
    .filter(
      (each) =>
        hasNaming(RailsClasses.of(project), each) ||
        RailsClasses.of(project).inherits(each, "ActiveModelSerializers::Model") ||
        RailsClasses.of(project).mixesIn(each, /^ActiveModel::Serializ/) ||
        findInAncestors(project, each, /\bread_attribute_for_serialization\b/),
    );
  return withSubclasses(names, named).filter((each) => !isOverridden(project, each, /^\s*def serializer_class\b/));
}

function scenesOf(names: FrozenNames, serializers: readonly Constant[]): Scene[] {
  const { project } = names;
  const homes = new Set(serializers.flatMap(({ name }) => [namespaceOf(name), namespaceOf(names.newName(name))]));
  const plain: Scene = { before: { namespace: "" }, after: { namespace: "" } };
  const ofControllers = controllersOf(names).all.flatMap(({ constant, isMailer }): Scene[] => {
    const given = findInAncestors(project, constant, /\bnamespace_for_serializer(?:\s*=\s*|\s+)["':]*([A-Z][\w:]*)/)
      ?.match[1];
    const [before, after] = given
      ? [given, names.newName(given)]
      : [namespaceOf(constant.name), namespaceOf(names.newName(constant.name))];
    if (isMailer || ![before, after].some((each) => each !== "" && homes.has(each))) return [];
    return [{ before: { namespace: before }, after: { namespace: after }, controller: given ? undefined : constant }];
  });
  const ofParents = serializers
    .filter((parent) => homes.has(parent.name) || homes.has(names.newName(parent.name)))
    .map((parent) => ({ before: { namespace: "", parent }, after: { namespace: "", parent } }));
  return [plain, ...ofControllers, ...ofParents];
}

function isKept(names: FrozenNames, naming: Naming, subject: Constant, { before, after }: Scene): boolean {
  const { project } = names;
  return findSerializer(project, today(project), subject, before) === findSerializer(project, naming, subject, after);
}

/** A controller that parts from its serializers is told where they are. */
function keepNamespace(names: FrozenNames, out: RuleOutput, scene: Scene, subjects: readonly Constant[]): Scene {
  const { controller, before } = scene;
  const lost = (each: Scene): number => subjects.filter((one) => !isKept(names, afterwards(names), one, each)).length;
  if (!controller || lost(scene) === 0) return scene;
  const inside = serializersOf(names.project).filter(
    ({ name }) => before.namespace !== "" && namespaceOf(name) === before.namespace,
  );
  const namespace = inside[0] ? namespaceOf(names.newName(inside[0].name)) : "";
  const pinned = { ...scene, after: { namespace } };
  const change = (names.of(controller) ?? names.of(inside[0]))?.change;
  if (!change || lost(pinned) >= lost(scene)) return scene;
  out.addToClass(change, controller, [`before_action { self.namespace_for_serializer = ::${namespace || "Object"} }`]);
  return pinned;
}

function keepSerializer(names: FrozenNames, out: RuleOutput, subject: Constant, scenes: readonly Scene[]): void {
  const { project } = names;
  const current = (constant: Constant, { before }: Scene): Constant | undefined =>
    findSerializer(project, today(project), constant, before);
  const lost = scenes.filter((scene) => !isKept(names, afterwards(names), subject, scene));
  for (const scene of lost) {
    const [before, after] = [current(subject, scene), findSerializer(project, afterwards(names), subject, scene.after)];
    const change =
      changeAbove(names, subject) ??
      [before, after, scene.controller].flatMap((each) => names.of(each)?.change ?? [])[0];
    if (!change) continue;
    if (!before) {
      const message = `${subject.name} has no serializer now, and will be rendered by ${after?.name} once their names match.`;
      return out.review(
        change,
        definedAt(project, subject),
        "derived-name",
        message,
        "Check the responses that include it.",
      );
    }
    const family = withSubclasses(names, [subject]);
    if (family.every((each) => scenes.every((other) => current(each, other) === before))) {
      const parent = project.index.hierarchy.superclass(subject);
      const inheritsPin =
        parent &&
        withSubclasses(names, [parent]).every((each) => scenes.every((other) => current(each, other) === before));
      if (!inheritsPin)
        out.addToClass(change, subject, ["def serializer_class", `  ::${names.newName(before.name)}`, "end"]);
      return;
    }
    const withAlias: Naming = {
      ...afterwards(names),
      find: (name) => (name === before.name ? before : afterwards(names).find(name)),
    };
    if (
      isKept(names, withAlias, subject, scene) &&
      tryKeepOldName(names, out, before, "The serializer of a model is looked up by this name.")
    )
      continue;
    return out.refuse(change, definedAt(project, before), {
      code: "loses-protection",
      cause: `${before.name} would no longer be found for ${subject.name}, so responses could expose attributes that it leaves out`,
      remedy: `Give ${subject.name} a \`serializer_class\` method first, or rename the serializer in the same run.`,
    });
  }
}
