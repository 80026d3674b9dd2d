import type { Change } from "../../changes/change.js";
import { quoted, type Renaming } from "../../changes/renaming.js";
import type { Constant } from "../../constants/constant.js";
import { directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import { definedAt, mainSite } from "../../project/sites.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { lastSegment } from "../../ruby/names.js";
import { groupBy, pushTo } from "../../support/collections.js";
import { methodDefinition, RailsClasses } from "../classes.js";
import type { Controllers } from "../routing/controllers.js";
import type { View, Views } from "../views/views.js";

const HAS_NAMING = /^(ActiveModel::(Model|API|Naming|Conversion|Validations|Translation)|Mongoid::Document)$/;
const OWN_MODEL_NAME = /^\s*def (self\.)?model_name\b/;
const OWN_PARTIAL_PATH = /^\s*def to_partial_path\b/;
/** The first line of a method that an earlier run wrote, which leaves subclasses alone. */
const GUARDED = /^\s*def .*\s+return super unless (self ==|instance_of\?)/;

function hasNaming(classes: RailsClasses, constant: Constant): boolean {
  return (
    constant.kind === "class" &&
    (classes.isRecord(constant) ? !classes.isAbstract(constant) : classes.mixesIn(constant, HAS_NAMING))
  );
}

/** Whether the class gets this method from code of the project, rather than from Rails. */
function isOverridden({ project }: Renaming, constant: Constant, pattern: RegExp): boolean {
  const holders = [...project.index.ancestors(constant), ...project.index.hierarchy.mixedIn(constant, "extend")];
  return holders.some((holder) => {
    const found = holder.origin === "project" ? methodDefinition(project, holder, pattern) : undefined;
    return (
      found !== undefined &&
      (holder === constant || !GUARDED.test(found.file.text.slice(found.start, found.start + 200)))
    );
  });
}

/** Keeps param keys, `dom_id`, polymorphic routes and translations, which all come from `model_name`. */
export function keepModelNames(renaming: Renaming): void {
  const { project } = renaming;
  const classes = RailsClasses.of(project);
  for (const { constant, newName, change } of renaming.renamed) {
    const site = hasNaming(classes, constant) ? mainSite(project, constant) : undefined;
    if (!site || isTestPath(site.file.path)) continue;
    if (isOverridden(renaming, constant, OWN_MODEL_NAME)) {
      const own = methodDefinition(project, constant, OWN_MODEL_NAME);
      const isPinned = own && GUARDED.test(own.file.text.slice(own.start, own.start + 200));
      const message = `${constant.name} has a \`model_name\` of the project's own making, which was left as it is.`;
      if (!isPinned)
        renaming.review(
          change,
          definedAt(project, constant),
          "derived-name",
          message,
          "Check that it does not depend on the class's name.",
        );
      continue;
    }
    const engine = classes.isolatedNamespace(constant);
    // Rails takes the engine's name off the front of the model's, and wants no more of it than its name.
    const namespace = !engine
      ? "nil"
      : renaming.of(engine)
        ? `Struct.new(:name).new(${quoted(site.file, engine.name)})`
        : `::${engine.name}`;
    renaming.addToBody(change, constant, [
      "# Forms, routes and translations know this model by its former name.",
      "def self.model_name",
      `  return super unless self == ::${newName}`,
      "",
      `  @model_name ||= ::ActiveModel::Name.new(self, ${namespace}, ${quoted(site.file, constant.name)})`,
      "end",
    ]);
  }
}

/** How Action View finds a record's partial under a controller in a namespace. */
function prefixed(controller: string, partial: string): string {
  const own = partial.split("/").slice(0, -2);
  const folders = directoryOf(controller).split("/").filter(Boolean);
  const shared = folders.findIndex((folder, at) => folder === own[at]);
  return joinPath(...(shared < 0 ? folders : folders.slice(0, shared)), partial);
}

/** Keeps `render record` finding the same partial. */
export function keepPartialPaths(renaming: Renaming, controllers: Controllers, views: Views): void {
  const { project } = renaming;
  const classes = RailsClasses.of(project);
  const { inflector } = project.layout;
  const partials = new Map<string, View[]>();
  for (const view of views.all.values()) {
    const parts = fileNameOf(view.name).startsWith("_") ? view.name.split("/") : [];
    for (let first = 0; first < parts.length - 1; first++) pushTo(partials, parts.slice(first).join("/"), view);
  }
  const namespaces = groupBy(controllers.all, ({ path }) => directoryOf(path));
  const partialOf = (name: string): string =>
    `${inflector.pluralize(inflector.underscore(name))}/_${inflector.underscore(lastSegment(name))}`;
  const elements = new Set([...partials.keys()].map(fileNameOf));

  for (const constant of project.index.all()) {
    if (!elements.has(`_${inflector.underscore(constant.key)}`) || !hasNaming(classes, constant)) continue;
    const old = partialOf(constant.name);
    const found = partials.get(old) ?? [];
    const renamed = renaming.of(constant);
    const moving = found.find((view) => view.change);
    const change = renamed?.change ?? moving?.change;
    if (found.length === 0 || isOverridden(renaming, constant, OWN_PARTIAL_PATH)) continue;
    const wanted = views.all.get(old)?.newName ?? old;
    // Rails derives the path from the class's name up to 7.0, and from `model_name` since 7.1.
    const version = Number(classes.version ?? "NaN");
    const defaults = [
      ...(version >= 7.1 ? [] : [partialOf(renamed?.newName ?? constant.name)]),
      ...(version < 7.1 ? [] : [old]),
    ];
    if (change && defaults.some((path) => path !== wanted)) pinPartialPath(renaming, change, constant, wanted);

    for (const view of found) {
      const users = namespaces.get(view.name.slice(0, -old.length - 1)) ?? [];
      const lost =
        view.name === old
          ? users.find((each) => each.change && !each.isMailer && directoryOf(each.newPath) !== "")
          : users.find((each) => prefixed(each.newPath, wanted) !== view.newName);
      if (lost && prefixed(lost.newPath, wanted) !== view.newName)
        reportLostPartial(renaming, lost.change ?? change, constant, view, prefixed(lost.newPath, wanted));
    }
  }
}

function pinPartialPath(renaming: Renaming, change: Change, constant: Constant, partial: string): void {
  const path = joinPath(directoryOf(partial), fileNameOf(partial).slice(1));
  renaming.addToBody(change, constant, [
    "def to_partial_path",
    `  return super unless instance_of?(::${renaming.names.newName(constant.name)})`,
    "",
    `  ${quoted(mainSite(renaming.project, constant)?.file, path)}`,
    "end",
  ]);
}

function reportLostPartial(
  renaming: Renaming,
  change: Change | undefined,
  constant: Constant,
  view: View,
  sought: string,
): void {
  const message = `Under a controller that changes its namespace, \`render\` of a ${constant.name} would look for ${sought}, but the partial is ${view.newName}.`;
  if (change)
    renaming.review(
      change,
      definedAt(renaming.project, constant),
      "derived-name",
      message,
      "Name the partial in those calls, or add one at that path.",
    );
}
