import type { Change } from "../changes/change.js";
import type { Renaming } from "../changes/renaming.js";
import { below, directoriesAbove, directoryOf, fileNameOf, joinPath } from "../project/paths.js";
import { groupBy } from "../support.js";
import type { Controllers } from "./controllers.js";
import type { Literal } from "./literals.js";

interface Destination {
  to: string;
  /** Absent for a folder that stays although one around it moves. */
  change?: Change;
}

/** A template, by the path under which Rails knows it: `staff/items/_item`. */
export interface View {
  name: string;
  newName: string;
  change?: Change;
}

const VIEW_PATH = /^((?:.*\/)?app\/views)\/(.*?)((?:\.[^/]*)?)$/;
const RENDERS =
  /^(render|render_to_string|render_to_body|render_template|assert_template|partial!|partial|layout|extends)$/;
const NAMES_TEMPLATE = /^(partial|template|layout|spacer_template|template_path|action)$/;

/** Moves views and layouts along with their controllers and mailers, and follows the paths that name them. */
export class Views {
  readonly all = new Map<string, View>();
  private readonly folders = new Map<string, Destination>();

  constructor(
    private readonly renaming: Renaming,
    private readonly controllers: Controllers,
  ) {
    this.findDestinations();
    for (const path of renaming.project.paths) {
      const [, root, name, extensions] = VIEW_PATH.exec(path) ?? [];
      if (root === undefined || name === undefined) continue;
      const { to, change } = this.destination(name);
      this.all.set(name, { name, newName: to, change });
      if (change) renaming.move(change, path, `${root}/${to}${extensions}`);
    }
  }

  private findDestinations(): void {
    const { renaming, controllers, folders } = this;
    const { inflector } = renaming.project.layout;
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
    for (const { constant, newName, change } of renaming.renamed) {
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

  /** The folders of controllers and mailers. What lies deeper in one is its own only if no namespace claims it. */
  private readonly owned = new Map<string, Destination>();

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

  /** Follows the paths given to `render` and `layout`. */
  followRenders(literals: readonly Literal[]): void {
    const { renaming } = this;
    for (const { file, value, key, method, isPrefix } of literals) {
      const isGiven =
        key === undefined
          ? RENDERS.test(method ?? "") && (value.kind === "string" || method !== "layout")
          : NAMES_TEMPLATE.test(key) && key !== "action";
      const slash = value.text.startsWith("/") ? "/" : "";
      const written = value.text.slice(slash.length);
      const isPathLike = written.includes("/") || method === "layout" || key === "layout" || key === "template_path";
      if (!isPathLike || renaming.isClaimed(file.path, value.textStart)) continue;

      const isFolder = isPrefix || key === "template_path";
      const [, stem = "", extensions = ""] = /^(.*?)((?:\.[^/]*)?)$/.exec(written) ?? [];
      const partial = joinPath(directoryOf(stem), `_${fileNameOf(stem)}`);
      const candidates =
        method === "layout" || key === "layout"
          ? [`layouts/${stem}`, stem, partial]
          : [stem, partial, `layouts/${stem}`];
      const view = isFolder ? undefined : candidates.flatMap((name) => this.all.get(name) ?? [])[0];
      const probe = isFolder ? joinPath(isPrefix ? directoryOf(written) : written, "\0") : "";
      const folder = isFolder && isGiven ? this.destination(probe) : undefined;

      if (folder?.change) {
        renaming.editText(
          folder.change,
          file,
          value,
          slash +
            (isPrefix
              ? joinPath(directoryOf(folder.to), fileNameOf(written) || "\0").replace("\0", "")
              : directoryOf(folder.to)),
        );
      } else if (view?.change && (isGiven || view.name !== `layouts/${stem}`)) {
        const name =
          view.name === partial
            ? joinPath(directoryOf(view.newName), fileNameOf(stem))
            : view.name === stem
              ? view.newName
              : below(view.newName, "layouts");
        if (isGiven) renaming.editText(view.change, file, value, slash + name + extensions);
        else if (!slash && !/^(get|post|put|patch|delete|match|visit|require\w*)$/.test(method ?? "")) {
          renaming.review(
            view.change,
            { path: file.path, offset: value.start },
            "mention",
            `"${written}" may name the template that moves to ${view.newName}.`,
            "Update it if it is given to `render`.",
          );
        }
      } else if (view?.change) {
        renaming.review(
          view.change,
          { path: file.path, offset: value.start },
          "mention",
          `"${written}" may name the layout that moves to ${view.newName}.`,
          "Update it if it is used as a layout.",
        );
      }
    }
  }
}
