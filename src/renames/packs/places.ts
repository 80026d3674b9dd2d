import type { PackFolders } from "../../project/packs/pack-folders.js";
import { packsOf } from "../../project/packs/packs.js";
import { below, directoriesAbove, directoryOf, joinPath } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { segmentsOf } from "../../ruby/names.js";

/** Why a file would not work in a pack, and what would help. */
export interface Hindrance {
  cause: string;
  remedy: string;
}

/** The root of the app, engine or pack in whose `app`, `lib` or tests a file lies. */
export function baseOf(project: Project, path: string): string {
  const isBase = (folder: string): boolean =>
    (project.layout.apps.some(({ root }) => root === folder) || packsOf(project).named(folder) !== undefined) &&
    /^(app|lib|test|spec)\//.test(below(path, folder));
  return directoriesAbove(path).find(isBase) ?? "";
}

/** The folders such as `app/views` that a file leaves for another pack. They keep their meaning, even when empty. */
export function foldersLeftStanding(project: Project, from: string, to: string): string[] {
  const base = baseOf(project, from);
  if (base === baseOf(project, to)) return [];
  return directoriesAbove(from).filter((folder) => /^((app|test|spec)(\/[^/]+)?|lib|)$/.test(below(folder, base)));
}

/** The path that a file gets in a pack. `path` is the one that it would get without the pack, and `old` the one it has. */
export function placeIn(project: Project, pack: PackFolders, old: string, path: string): string | Hindrance {
  const { layout } = project;
  const base = baseOf(project, path);
  const rest = below(path, base);
  const inPack = (part: string): string => joinPath(pack.root, part);
  if (base === pack.root && /^(app|lib|test|spec)\//.test(rest)) return path;
  if (isTestPath(rest)) return inPack(rest);

  const root = layout.autoloadedDirectory(directoryOf(path))?.root;
  if (root && (layout.autoloaded(path) ?? (!path.endsWith(".rb") && !rest.startsWith("app/views/")))) {
    const folder = below(root.path, base);
    if (!pack.autoloads(folder))
      return {
        cause: `renest found no sign that ${inPack(folder)} is autoloaded`,
        remedy:
          "Add it to the app's autoload paths. If it is there already, name it under `autoload-roots` in .renest.yml.",
      };
    if (folder === "app/helpers" && !pack.sharesHelpers)
      return {
        cause: `the app's views would not get the helpers in ${inPack(folder)}`,
        remedy: 'Add that folder to config.paths["app/helpers"] first.',
      };
    // A root may stand for a namespace, which its paths then leave out. Verification checks the outcome.
    const namespace = layout.roots.find((each) => each.path === inPack(folder))?.namespace ?? "";
    const parts = [
      ...segmentsOf(root.namespace).map((key) => layout.inflector.baseNameFor(key)),
      ...below(path, root.path).split("/"),
    ];
    const depth = segmentsOf(namespace).length;
    if (
      depth === 0 ||
      (depth < parts.length && layout.inflector.underscore(namespace) === parts.slice(0, depth).join("/"))
    )
      return inPack(joinPath(folder, ...parts.slice(depth)));
    return {
      cause: `${inPack(folder)} is only for constants inside ${namespace}`,
      remedy: "Choose a name inside that namespace.",
    };
  }
  if (rest.startsWith("app/views/")) {
    if (pack.hasViewPath) return inPack(rest);
    return {
      cause: `renest found no sign that Rails looks for views in ${inPack("app/views")}`,
      remedy: 'Add that folder to config.paths["app/views"], and run this again.',
    };
  }
  if (rest.startsWith("lib/") && pack.hasLoadPath && !layout.autoloaded(old)) return inPack(rest);
  return { cause: `nothing would load ${inPack(rest)}`, remedy: "Move it to a folder that is autoloaded first." };
}
