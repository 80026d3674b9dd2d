import type { Change } from "../changes/change.js";
import type { Renaming } from "../changes/renaming.js";
import { definedAt } from "../project/sites.js";
import type { Constant } from "../constants/constant.js";
import { looseName } from "../project/layout.js";
import { isTestPath } from "../project/paths.js";
import { lastSegment } from "../ruby/names.js";
import { RailsClasses } from "./classes.js";

/** A controller or mailer, and the path from which Rails derives its views and keys: `staff/items`. */
export interface Renderer {
  constant: Constant;
  isMailer: boolean;
  path: string;
  newPath: string;
  /** Set if the path changes. */
  change?: Change;
}

/** The controllers and mailers of a project, by their paths. */
export class Controllers {
  readonly all: Renderer[] = [];
  private readonly byPath = new Map<string, Renderer>();
  private readonly namespaces = new Map<string, { to: string; change: Change }>();

  constructor(private readonly renaming: Renaming) {
    const { project } = renaming;
    const { inflector } = project.layout;
    const classes = RailsClasses.of(project);
    for (const constant of project.index.all()) {
      const renamed = renaming.of(constant);
      if (renamed && constant.members().length > 0) {
        this.namespaces.set(inflector.underscore(constant.name), {
          to: inflector.underscore(renamed.newName),
          change: renamed.change,
        });
      }
      const isMailer = classes.inherits(constant, "ActionMailer::Base", "ApplicationMailer", "Devise::Mailer");
      const isController = constant.kind === "class" && /.Controller$/.test(constant.key);
      if ((!isMailer && !isController) || constant.definitions.every(({ file }) => isTestPath(file.path))) continue;
      const pathOf = (name: string): string => inflector.underscore(isMailer ? name : name.replace(/Controller$/, ""));
      const renderer = {
        constant,
        isMailer,
        path: pathOf(constant.name),
        newPath: pathOf(renamed?.newName ?? constant.name),
        change: renamed?.change,
      };
      this.all.push(renderer);
      this.byPath.set(looseName(renderer.path), renderer);
    }
  }

  at(path: string): Renderer | undefined {
    return this.byPath.get(looseName(path));
  }

  /** The new path of a controller that a route names, if that changes. One that the project lacks goes with its namespace. */
  moved(path: string): { to: string; change: Change } | undefined {
    const known = this.at(path);
    if (known) return known.change && !known.isMailer ? { to: known.newPath, change: known.change } : undefined;
    for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
      const namespace = this.namespaces.get(path.slice(0, end));
      if (namespace) return { to: namespace.to + path.slice(end), change: namespace.change };
    }
    return undefined;
  }

  /** Refuses a name from which the router would not get back to the class. */
  checkRoutable(path: string): void {
    const { project, names } = this.renaming;
    const { constant, newPath, change } = this.at(path) ?? {};
    if (!constant || !change || newPath === undefined) return;
    const expected = `${project.layout.inflector.camelize(newPath)}Controller`;
    if (expected === names.newName(constant.name)) return;
    const cause = `the router would look for ${expected}, not ${names.newName(constant.name)}`;
    const remedy = lastSegment(names.newName(constant.name)).endsWith("Controller")
      ? "Add the acronym to config/initializers/inflections.rb first."
      : "End the name in Controller.";
    this.renaming.fail(change, definedAt(project, constant), { code: "needs-inflection", cause, remedy });
  }
}
