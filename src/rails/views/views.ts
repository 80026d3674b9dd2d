import type { Move } from "../../changes/change.js";
import type { ChangeHandle } from "../../changes/name-map.js";
import { below, directoriesAbove, directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { groupBy } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import { controllersOf } from "../routing/controllers.js";
import { viewRootsOf } from "./view-roots.js";

interface Destination {
  to: string;
  /** Absent for a folder that stays although one around it moves. */
  change?: ChangeHandle;
}

/** A template, by the path under which Rails knows it: `staff/items/_item`. */
export interface View {
  name: string;
  newName: string;
  change?: ChangeHandle;
}

/** Works out where views and layouts go, along with their controllers, mailers and models. */
export class Views {
  readonly all = new Map<string, View>();
  /** The files to move. A view has one for each format and variant. */
  readonly moves: (Move & { change: ChangeHandle })[] = [];
  private readonly folders = new Map<string, Destination>();
  /** The folders of controllers and mailers. What lies deeper in one is its own only if no namespace claims it. */
  private readonly owned = new Map<string, Destination>();

  constructor(names: FrozenNames) {
    this.findDestinations(names);
    const { patterns } = viewRootsOf(names.project);
    for (const path of names.project.paths) {
      const roots = patterns.flatMap((pattern) => pattern.exec(path)?.[0] ?? []);
      // A view that is a class, as in Phlex, lives where its own name says.
      if (roots.length > 0 && !names.project.layout.autoloaded(path)) this.add(path, roots);
    }
  }

  /** Where one folder of templates lies in another, a file has a name in each. */
  private add(path: string, roots: string[]): void {
    const stem = joinPath(directoryOf(path), fileNameOf(path).split(".")[0] ?? "");
    const [move] = roots
      .toSorted((a, b) => b.length - a.length)
      .map((root) => ({ root, ...this.destination(stem.slice(root.length)) }))
      .filter(({ change }) => change);
    const newStem = move ? move.root + move.to : stem;
    if (move?.change) this.moves.push({ from: path, to: newStem + path.slice(stem.length), change: move.change });
    for (const { length } of roots) {
      const name = stem.slice(length);
      this.all.set(name, { name, newName: newStem.slice(length), change: move?.change });
    }
  }

  private findDestinations(names: FrozenNames): void {
    const { folders } = this;
    const controllers = controllersOf(names);
    const { inflector } = names.project.layout;
    const byNamespace = groupBy(
      controllers.all.flatMap((each) =>
        directoriesAbove(each.path)
          .slice(0, -1)
          .map((namespace) => ({ namespace, each })),
      ),
      ({ namespace }) => namespace,
    );
    // A namespace's shared partials go along if all its controllers go to one place.
    for (const [namespace, members] of byNamespace) {
      const targets = new Set(
        members.map(({ each }) => {
          const rest = `/${below(each.path, namespace)}`;
          return each.change && each.newPath.endsWith(rest) ? each.newPath.slice(0, -rest.length) : namespace;
        }),
      );
      const [to = namespace] = targets;
      if (targets.size === 1 && to !== namespace) folders.set(namespace, { to, change: members[0]?.each.change });
    }
    // A model's partials go with it to another namespace. Under another name they would get another local variable.
    for (const { constant, newName, change } of names.renamed) {
      const [from, to] = [constant.name, newName].map((name) => inflector.pluralize(inflector.underscore(name))) as [
        string,
        string,
      ];
      const isShared = !from.includes("/") || controllers.at(from) !== undefined;
      if (constant.kind === "class" && !isShared && fileNameOf(from) === fileNameOf(to))
        folders.set(from, { to, change });
    }
    for (const { path, newPath, change } of controllers.all) this.owned.set(path, { to: newPath, change });
  }

  private destination(name: string): Destination {
    const isLayout = name.startsWith("layouts/");
    const path = isLayout ? below(name, "layouts") : name;
    const prefix = isLayout ? "layouts" : "";
    const implied = isLayout ? this.owned.get(path) : undefined;
    if (implied) return { to: joinPath(prefix, implied.to), change: implied.change };
    for (const folder of directoriesAbove(path)) {
      const owner = isLayout ? undefined : this.owned.get(folder);
      const found =
        folder === directoryOf(path) ? (owner ?? this.folders.get(folder)) : (this.folders.get(folder) ?? owner);
      if (found)
        return found.change
          ? { to: joinPath(prefix, found.to, below(path, folder)), change: found.change }
          : { to: name };
    }
    return { to: name };
  }

  /** The new spelling of a folder, or of the start of a path whose end is computed. */
  movedFolder(written: string, isPrefix: boolean): Destination {
    const folder = isPrefix ? directoryOf(written) : written;
    const { to, change } = this.destination(joinPath(folder, "any"));
    return { to: directoryOf(to) + written.slice(folder.length), change };
  }

  /** The new spelling of a template, partial or layout. */
  movedTemplate(written: string, prefersLayout: boolean): Destination | undefined {
    const [, stem = "", extensions = ""] = /^(.*?)((?:\.[^/]*)?)$/.exec(written) ?? [];
    const [layout, partial] = [`layouts/${stem}`, joinPath(directoryOf(stem), `_${fileNameOf(stem)}`)];
    const candidates = prefersLayout ? [layout, stem, partial] : [stem, partial, layout];
    const [view] = candidates.flatMap((name) => this.all.get(name) ?? []);
    if (!view) return undefined;
    const { name, newName, change } = view;
    if (name === partial) return { to: joinPath(directoryOf(newName), fileNameOf(stem)) + extensions, change };
    return { to: (name === layout ? below(newName, "layouts") : newName) + extensions, change };
  }
}

export const viewsOf = memoized((names: FrozenNames): Views => new Views(names));
