import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import { looseName } from "../../project/autoload/layout.js";
import { directoriesAbove, directoryOf, isUnder } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { isTestPath } from "../../ruby/file-roles.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { pushTo } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";

/** A controller or mailer, and the path from which Rails derives its views and keys: `staff/items`. */
export interface Renderer {
  constant: Constant;
  isMailer: boolean;
  path: string;
  newPath: string;
  /** Set if the path changes. */
  change?: ChangeHandle;
}

/** The controllers and mailers of a project, by their paths. */
export class Controllers {
  readonly all: Renderer[] = [];
  private readonly byPath = new Map<string, Renderer>();
  private readonly byFolder = new Map<string, Renderer[]>();
  /** By each start of a controller's path that its new path does not share. */
  private readonly lostPrefixes = new Map<string, ChangeHandle>();
  private readonly namespaces = new Map<string, { to: string; change: ChangeHandle }>();

  constructor(names: FrozenNames) {
    const { project } = names;
    const { inflector } = project.layout;
    for (const constant of project.index.all()) {
      const renamed = names.of(constant);
      if (renamed && constant.members().length > 0) {
        this.namespaces.set(inflector.underscore(constant.name), {
          to: inflector.underscore(renamed.newName),
          change: renamed.change,
        });
      }
      const sendsMail = isMailer(project, constant);
      if ((!sendsMail && !isController(constant)) || constant.definitions.every(({ file }) => isTestPath(file.path)))
        continue;
      const pathOf = (name: string): string => inflector.underscore(sendsMail ? name : name.replace(/Controller$/, ""));
      const renderer = {
        constant,
        isMailer: sendsMail,
        path: pathOf(constant.name),
        newPath: pathOf(renamed?.newName ?? constant.name),
        change: renamed?.change,
      };
      this.add(renderer);
    }
  }

  private add(renderer: Renderer): void {
    const { path, newPath, change, isMailer } = renderer;
    this.all.push(renderer);
    this.byPath.set(looseName(path), renderer);
    if (isMailer) return;
    pushTo(this.byFolder, directoryOf(path), renderer);
    if (!change) return;
    const folders = directoriesAbove(path).slice(0, -1);
    for (const prefix of [path, ...folders]) if (!isUnder(newPath, prefix)) this.lostPrefixes.set(prefix, change);
  }

  /** The controllers and mailers whose paths change. */
  get moving(): Renderer[] {
    return this.all.filter(({ change }) => change);
  }

  /** The controllers directly in a module, given as a path. */
  inFolder(folder: string): readonly Renderer[] {
    return this.byFolder.get(folder) ?? [];
  }

  /** The change that takes a controller away from this path, or from below it. */
  leaving(prefix: string): ChangeHandle | undefined {
    return this.lostPrefixes.get(prefix.replace(/^\/|\/$/g, ""));
  }

  at(path: string): Renderer | undefined {
    return this.byPath.get(looseName(path));
  }

  /** The new path of a controller that a route names, if that changes. One that the project lacks goes with its namespace. */
  moved(path: string): { to: string; change: ChangeHandle } | undefined {
    const known = this.at(path);
    if (known) return known.change && !known.isMailer ? { to: known.newPath, change: known.change } : undefined;
    for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
      const namespace = this.namespaces.get(path.slice(0, end));
      if (namespace) return { to: namespace.to + path.slice(end), change: namespace.change };
    }
    return undefined;
  }
}

export const controllersOf = memoized((names: FrozenNames): Controllers => new Controllers(names));

export function isController({ kind, key }: Constant): boolean {
  return kind === "class" && /.Controller$/.test(key);
}

export function isMailer(project: Project, constant: Constant): boolean {
  return RailsClasses.of(project).inherits(constant, "ActionMailer::Base", "ApplicationMailer", "Devise::Mailer");
}

/** The helper that a controller or mailer includes by itself. */
export function helperNameOf(name: string): string {
  return `${name.replace(/Controller$/, "")}Helper`;
}
