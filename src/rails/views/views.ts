import type { Change } from "../../changes/change.js";
import type { Renaming } from "../../changes/renaming.js";
import { below, directoriesAbove, directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import { definedAt } from "../../project/sites.js";
import { groupBy } from "../../support/collections.js";
import type { Literal } from "../literals.js";
import type { Controllers } from "../routing/controllers.js";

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
const NAMES_TEMPLATE = /^(partial|template|layout|spacer_template|template_path)$/;
const TAKES_URL_OR_FILE = /^(get|post|put|patch|delete|match|visit|require\w*)$/;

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
      // A view that is a class, as in Phlex, lives where its own name says.
      if (root === undefined || name === undefined || renaming.project.layout.autoloaded(path)) continue;
      const { to, change } = this.destination(name);
      this.all.set(name, { name, newName: to, change });
      if (change) renaming.move(change, path, `${root}/${to}${extensions}`);
    }
    this.reviewNewLayouts();
  }

  /** A layout that bears a controller's new name would start to apply to it. */
  private reviewNewLayouts(): void {
    const { renaming } = this;
    for (const { constant, newPath, change } of this.controllers.all) {
      const layout = this.all.get(`layouts/${newPath}`);
      if (!change || !layout || layout.change) continue;
      const message = `Under its new name, ${constant.name} finds the layout ${layout.name} by itself.`;
      const remedy = "If it should not use that one, name its own with `layout`.";
      renaming.review(change, definedAt(renaming.project, constant), "derived-name", message, remedy);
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

  /** Follows the paths given to `render` and `layout`, and lists other strings that spell a moved one. */
  followRenders(literals: readonly Literal[]): void {
    for (const literal of literals) {
      const { file, value, key, method, isPrefix } = literal;
      const isPathLike = value.text.includes("/") || namesLayout(literal) || key === "template_path";
      if (!isPathLike || this.renaming.isClaimed(file.path, value.textStart)) continue;

      const slash = value.text.startsWith("/") ? "/" : "";
      const written = value.text.slice(slash.length);
      const moved =
        isPrefix || key === "template_path"
          ? this.movedFolder(written, isPrefix)
          : this.movedTemplate(written, namesLayout(literal));
      if (!moved?.change) continue;
      if (isGiven(literal)) this.renaming.editText(moved.change, file, value, slash + moved.to);
      else if (!slash && !TAKES_URL_OR_FILE.test(method ?? "")) {
        const message = `"${written}" may be the path of a template, which becomes "${moved.to}".`;
        const place = { path: file.path, offset: value.start };
        this.renaming.review(moved.change, place, "mention", message, "Update it if it reaches `render` or `layout`.");
      }
    }
  }

  /** The new spelling of a folder, or of the start of a path whose end is computed. */
  private movedFolder(written: string, isPrefix: boolean): Destination {
    const folder = isPrefix ? directoryOf(written) : written;
    const { to, change } = this.destination(joinPath(folder, "any"));
    return { to: directoryOf(to) + written.slice(folder.length), change };
  }

  /** The new spelling of a template, partial or layout. */
  private movedTemplate(written: string, prefersLayout: boolean): Destination | undefined {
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

function namesLayout({ method, key }: Literal): boolean {
  return method === "layout" || key === "layout";
}

/** Whether Rails takes the literal for a template. A symbol given to `layout` names a method. */
function isGiven({ value, key, method }: Literal): boolean {
  if (key !== undefined) return NAMES_TEMPLATE.test(key);
  return RENDERS.test(method ?? "") && (value.kind === "string" || method !== "layout");
}
