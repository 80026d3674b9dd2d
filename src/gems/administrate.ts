import type { ChangeHandle } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import { findInAncestors } from "../project/bodies.js";
import type { Project } from "../project/project.js";
import { definedAt } from "../project/sites.js";
import { RailsClasses } from "../rails/classes.js";
import { isYamlLocale } from "../ruby/file-roles.js";
import { segmentsOf } from "../ruby/names.js";
import { withGemInUse } from "../rules/conditions.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { afterwards, today, type Naming } from "../rules/namings.js";
import type { RuleOutput } from "../rules/output.js";
import { quotedFor } from "../rules/pins.js";
import type { BuiltInRule, NamePair } from "../rules/rule.js";
import { classesEndingIn, partnersOf, withSuffix } from "./partners.js";

const SUFFIX = "Dashboard";

/** Keeps a model, its dashboard and its admin controller together. Each is found by the name of another. */
export const administrate: BuiltInRule = {
  name: "administrate",
  why: "the admin pages keep their links and titles",
  mirrors:
    "administrate: lib/administrate/resource_resolver.rb, dashboard_class; lib/administrate/field/associative.rb",
  covers: "administrate",
  appliesTo: withGemInUse(/\bAdministrate::/, "administrate"),

  companions(rename, project): NamePair[] {
    if (!isDashboard(project, project.index.get(rename.from + SUFFIX))) return [];
    const controllers = adminControllers(project).flatMap(({ name }) =>
      modelNameOf(project, name) === rename.from
        ? { from: name, to: `${segmentsOf(name)[0]}::${project.layout.inflector.pluralize(rename.to)}Controller` }
        : [],
    );
    return partnersOf(project, rename, [withSuffix(rename, SUFFIX), ...controllers]);
  },

  follow(names, _query, out): void {
    const { project } = names;
    for (const dashboard of classesEndingIn(project, SUFFIX).filter((each) => isDashboard(project, each))) {
      const model = today(project).find(dashboard.name.slice(0, -SUFFIX.length));
      if (!model) continue;
      const controllers = adminControllers(project).filter(({ name }) => modelNameOf(project, name) === model.name);
      const change = [model, dashboard, ...controllers].flatMap((each) => names.of(each)?.change ?? [])[0];
      if (!change) continue;
      const newName = names.newName(model.name);
      const parted = [
        ...(names.newName(dashboard.name) === newName + SUFFIX ? [] : [dashboard]),
        ...controllers.filter(({ name }) => modelNameOf(project, names.newName(name)) !== newName),
      ];
      for (const each of parted) {
        const message = `Administrate matches ${names.newName(each.name)} with its model by name, and will not find ${newName}.`;
        out.review(
          change,
          definedAt(project, each),
          "derived-name",
          message,
          "Rename the model instead. renest then renames this class with it.",
        );
      }
      if (parted.length > 0 || newName === model.name) continue;
      for (const controller of controllers) keepNewLink(names, out, change, controller, model);
      keepTitle(names, out, change, dashboard, model);
      reviewLabels(names, out, change, model);
    }
  },
};

function isDashboard(project: Project, constant: Constant | undefined): boolean {
  return constant !== undefined && RailsClasses.of(project).inherits(constant, "Administrate::BaseDashboard");
}

function adminControllers(project: Project): Constant[] {
  return classesEndingIn(project, "Controller").filter((each) =>
    RailsClasses.of(project).inherits(each, "Administrate::ApplicationController"),
  );
}

/** `Item` for `Admin::ItemsController`. */
function modelNameOf(project: Project, controller: string): string {
  return project.layout.inflector.singularize(
    segmentsOf(controller)
      .slice(1)
      .join("::")
      .replace(/Controller$/, ""),
  );
}

/** The list page links to a route that it names after the dashboard, and the routes keep their names. */
function keepNewLink(
  names: FrozenNames,
  out: RuleOutput,
  change: ChangeHandle,
  controller: Constant,
  model: Constant,
): void {
  const helper = (naming: Naming): string =>
    `new_${names.project.layout.inflector.underscore(`${segmentsOf(naming.nameOf(controller))[0]}::${naming.nameOf(model)}`).replaceAll("/", "_")}_path`;
  const [before, after] = [helper(today(names.project)), helper(afterwards(names))];
  if (before === after) return;
  out.addToClass(change, controller, [
    "# Administrate names this link after the dashboard.",
    "helper do",
    `  def ${after}(*args)`,
    `    ${before}(*args)`,
    "  end",
    "end",
  ]);
}

/** Without a translation, the menu and the headings spell the controller's path. */
function keepTitle(
  names: FrozenNames,
  out: RuleOutput,
  change: ChangeHandle,
  dashboard: Constant,
  model: Constant,
): void {
  const { inflector } = names.project.layout;
  if (findInAncestors(names.project, dashboard, /\bdef self\.resource_name\b/)) return;
  const word = inflector.underscore(model.name).replaceAll("/", "_");
  const [one, many] = [word, inflector.pluralize(word)].map((each) =>
    quotedFor(
      names,
      dashboard,
      each
        .split("_")
        .map((part) => inflector.camelize(part))
        .join(" "),
    ),
  );
  out.addToClass(change, dashboard, [
    "def self.resource_name(options)",
    `  super(options.merge(default: options[:count] == 1 ? ${one} : ${many}))`,
    "end",
  ]);
}

/** Forms go on using the labels under the old name, so these cannot move. */
function reviewLabels({ project }: FrozenNames, out: RuleOutput, change: ChangeHandle, model: Constant): void {
  const word = project.layout.inflector.underscore(model.name).replaceAll("/", "(/|__)");
  const block = new RegExp(String.raw`^( +)(label|field_hints):.*\n(\1 .*\n|\s*\n)*?\1 +${word}:`, "m");
  for (const path of project.paths.filter(isYamlLocale)) {
    const found = block.exec(project.textFile(path)?.text ?? "");
    const message = `Administrate looks for the labels and hints of ${model.name} under its new name.`;
    if (found)
      out.review(
        change,
        { path, offset: found.index + found[0].length - 1 },
        "derived-name",
        message,
        "Copy these keys to the new name. Forms still use the old ones.",
      );
  }
}
