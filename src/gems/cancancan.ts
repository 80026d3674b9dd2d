import type { ChangeHandle } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import { directoryOf, fileNameOf, joinPath } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { macrosInherited, type Macro } from "../query/macros.js";
import { moveTranslations } from "../rails/i18n/moved-keys.js";
import { controllersOf, type Renderer } from "../rails/routing/controllers.js";
import { isYamlLocale } from "../ruby/file-roles.js";
import { quoted } from "../ruby/text/quoting.js";
import { isText, option, textOf } from "../ruby/tree/values.js";
import { withGemInUse } from "../rules/conditions.js";
import { extendCall } from "../rules/extend-call.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { afterwards, today, type Naming } from "../rules/namings.js";
import type { RuleOutput } from "../rules/output.js";
import type { BuiltInRule } from "../rules/rule.js";
import { groupBy } from "../support/collections.js";
import { tryKeepOldName } from "./partners.js";

const LOADS = ["load_and_authorize_resource", "load_resource", "authorize_resource"];
const SKIPS = LOADS.map((name) => `skip_${name}`);

/** What CanCanCan works out for one declaration in one controller. */
interface Resource {
  name: string;
  isParent: boolean;
  /** Absent if the declaration gives the class, or if none has the name. */
  model?: Constant;
}

interface Use {
  controller: Renderer;
  before: Resource;
  after: Resource;
}

/** Keeps the class, the instance variable and the parent that `load_and_authorize_resource` takes from a controller's name. */
export const cancancan: BuiltInRule = {
  name: "cancancan",
  why: "CanCanCan has to load and authorize the same resource",
  mirrors:
    "cancancan: lib/cancan/controller_resource_name_finder.rb, namespaced_name; lib/cancan/controller_resource.rb, resource_class",
  covers: "cancancan",
  appliesTo: withGemInUse(/\bCanCan\b|\bauthorize_resource\b|\bload_and_authorize_resource\b/, "cancancan", "cancan"),

  follow(names, _query, out): void {
    const { project } = names;
    const controllers = controllersOf(names).all.filter(({ isMailer }) => !isMailer);
    const declared = controllers.flatMap((controller) =>
      macrosInherited(project, controller.constant, ...LOADS).map((macro) => ({ controller, macro })),
    );
    for (const [macro, group] of groupBy(declared, (each) => each.macro)) {
      const uses = group.map(({ controller }) => ({
        controller,
        before: resourceOf(project, today(project), macro, controller.path),
        after: resourceOf(project, afterwards(names), macro, controller.newPath),
      }));
      // A controller whose class is not found is a base for others, or skips the declaration.
      const working = uses.filter(({ before }) => before.model ?? option(macro.call, "class"));
      keepResource(names, out, macro, working);
    }
    moveMessages(names);
  },
};

function resourceOf(project: Project, naming: Naming, { call }: Macro, path: string, given?: string): Resource {
  const { inflector } = project.layout;
  const fromController = inflector.singularize(fileNameOf(path));
  const name = given ?? textOf(call.args[0]) ?? fromController;
  const parent = option(call, "parent");
  const isParent = parent ? parent.kind !== "false" : name !== fromController;
  if (option(call, "class")) return { name, isParent };
  const candidates = [inflector.singularize(joinPath(directoryOf(path), name)), name];
  return { name, isParent, model: candidates.flatMap((each) => naming.find(inflector.camelize(each)) ?? [])[0] };
}

function keepResource(names: FrozenNames, out: RuleOutput, macro: Macro, uses: readonly Use[]): void {
  const { project } = names;
  const differing = uses.filter(
    ({ before, after }) =>
      before.name !== after.name || before.isParent !== after.isParent || before.model !== after.model,
  );
  const [first] = differing;
  const change = first && changeOf(names, first);
  if (!first || !change) return;
  const { name, isParent, model } = first.before;
  const needsName = differing.some(({ after }) => after.name !== name);
  const named = uses.map(({ controller }) => resourceOf(project, afterwards(names), macro, controller.newPath, name));
  const needsParent = named.some((each, at) => each.isParent !== uses[at]?.before.isParent);
  const skips = needsName ? unnamedSkips(project, uses) : [];
  const isEditable =
    uses.every(({ before }) => before.name === name && before.model === model) &&
    (!needsParent || uses.every(({ before }) => before.isParent === isParent)) &&
    // A declaration without a name in a base class also serves the controllers of the future.
    (isText(macro.call.args[0]) || uses.some(({ controller }) => controller.constant === macro.holder)) &&
    skips.every(({ holder }) => uses.some(({ controller }) => controller.constant === holder));
  if (!isEditable) return differing.forEach((use) => keepShared(names, out, macro, use));

  const options = [
    ...(model && named.some((each) => each.model !== model)
      ? [["class", quoted(macro.file, names.newName(model.name))] as const]
      : []),
    ...(needsParent ? [["parent", String(isParent)] as const] : []),
  ];
  extendCall(out, change, macro, needsName ? `:${name}` : undefined, options);
  for (const skip of skips) extendCall(out, change, skip, `:${name}`, []);
}

function changeOf(names: FrozenNames, { controller, before, after }: Use): ChangeHandle | undefined {
  return controller.change ?? (names.of(before.model) ?? names.of(after.model))?.change;
}

/** A skip applies to the declaration with the same first argument. */
function unnamedSkips(project: Project, uses: readonly Use[]): Macro[] {
  const skips = uses.flatMap(({ controller }) => macrosInherited(project, controller.constant, ...SKIPS));
  return [...new Set(skips)].filter(({ call }) => !isText(call.args[0]));
}

/** A declaration that several controllers share cannot name the class of one of them. */
function keepShared(names: FrozenNames, out: RuleOutput, macro: Macro, use: Use): void {
  const { project } = names;
  const { controller, before, after } = use;
  const change = changeOf(names, use);
  const withAlias: Naming = {
    ...afterwards(names),
    find: (name) => (name === before.model?.name ? before.model : afterwards(names).find(name)),
  };
  const isFound = resourceOf(project, withAlias, macro, controller.newPath).model === before.model;
  const keepsName = before.name === after.name && before.isParent === after.isParent;
  if (
    !change ||
    (keepsName &&
      isFound &&
      before.model &&
      tryKeepOldName(names, out, before.model, "CanCanCan finds it by a controller's name."))
  )
    return;
  const subject = (resource: Resource): string => resource.model?.name ?? `:${resource.name}`;
  const remedy = `Give ${controller.constant.name} a \`${macro.call.name}\` of its own first.`;
  const wouldRaise = before.model !== undefined && after.model === undefined;
  if (
    wouldRaise ||
    (before.model !== undefined && before.model === after.model && before.isParent === after.isParent)
  ) {
    const effect = wouldRaise ? `no longer finds ${subject(before)}` : `sets @${after.name} instead of @${before.name}`;
    return out.review(change, macro.place, "derived-name", `For ${controller.constant.name}, this ${effect}.`, remedy);
  }
  const cause = `for ${controller.constant.name}, CanCanCan would check the abilities on ${subject(after)} differently from how it checks those on ${subject(before)} now`;
  out.refuse(change, macro.place, { code: "loses-protection", cause, remedy });
}

/** The message for a denied action has the class's name in its key. */
function moveMessages(names: FrozenNames): void {
  const { project } = names;
  const { inflector } = project.layout;
  const locales = project.paths.filter(isYamlLocale);
  const blocks = locales.flatMap(
    (path) => project.textFile(path)?.text.match(/^( +)unauthorized:.*\n(?:\1 .*\n|\s*\n)+/gm) ?? [],
  );
  for (const { constant, newName, change } of blocks.length > 0 ? names.renamed : []) {
    const [from, to] = [inflector.underscore(constant.name), inflector.underscore(newName)];
    for (const block of blocks.filter((each) => each.includes(from))) {
      for (const [, action] of block.matchAll(/^ +(\w+):\s*$/gm))
        if (action !== "unauthorized")
          moveTranslations(names, change, `unauthorized.${action}.${from}`, `unauthorized.${action}.${to}`);
    }
  }
}
