import { posix } from "node:path";
import { memoized } from "../../support/memo.js";
import { yaml } from "../../support/yaml.js";
import { pathMatcher } from "../autoload/roots.js";
import { directoriesAbove, directoryOf, fileNameOf, joinPath, pathFrom } from "../paths.js";
import type { Project } from "../project.js";

export const MANIFEST = "package.yml";

export type Settings = Readonly<Record<string, unknown>>;

/** A Packwerk package, an engine, or the app around them. */
export interface Pack {
  /** Empty for the project's root. */
  root: string;
  /** As Packwerk spells it: `.` for the root. */
  name: string;
  /** What its `package.yml` says, if it has one that counts. */
  settings?: Settings;
}

/** The mapping in a YAML file. It is empty if the file is missing or holds anything else. */
export function settingsIn(project: Project, path: string): Settings {
  if (!project.has(path)) return {};
  const document = yaml().parseDocument(project.textFile(path)?.text ?? "");
  const value: unknown = document.errors.length === 0 ? document.toJS({ maxAliasCount: -1 }) : undefined;
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Settings) : {};
}

/** A setting that may be one string or a list. */
export function listOf(value: unknown, usual: string[] = []): string[] {
  return value === undefined || value === null ? usual : [value].flat().filter((each) => typeof each === "string");
}

/** Tests folders against globs as Ruby takes them, with or without `./` and a last slash. */
export function folderMatcher(globs: readonly string[]): (folder: string) => boolean {
  return pathMatcher(globs.map((glob) => glob.replace(/^\.\/|\/$/g, "")).filter((glob) => glob !== ""));
}

/** The folder that was asked for, as a path of the project. */
export function givenFolder(project: Project, given: string): string {
  const path = project.root !== undefined && posix.isAbsolute(given) ? pathFrom(project.root, given) : given;
  return posix.normalize(path).replace(/^\.\/?$|(?<=.)\/$/, "");
}

export function isEnforced({ settings }: Pack, what: string): boolean {
  const value = settings?.[`enforce_${what}`];
  return value === true || value === "strict";
}

export function dependsOn({ settings }: Pack, other: Pack): boolean {
  return listOf(settings?.dependencies).includes(other.name);
}

/** Whether packwerk-extensions keeps other packs from the constants in this file. */
export function isPrivate(project: Project, pack: Pack, path: string): boolean {
  if (!isEnforced(pack, "privacy")) return false;
  const [folder = ""] = listOf(pack.settings?.public_path, ["app/public"]);
  const head = project.textFile(path)?.text.split("\n", 5).join("\n") ?? "";
  return !path.startsWith(`${joinPath(pack.root, folder.replace(/\/$/, ""))}/`) && !/#.*pack_public:\s*true/.test(head);
}

/** The parts into which a project is divided. Mirrors packwerk: lib/packwerk/package_set.rb. */
class Packs {
  readonly usesPackwerk: boolean;
  private readonly top: Pack = { root: "", name: "." };
  private readonly byRoot = new Map<string, Pack>();

  constructor(project: Project) {
    const manifests = project.paths.filter((path) => fileNameOf(path) === MANIFEST);
    // A workflow for CI is often called package.yml too.
    const hasSigns =
      project.has("packwerk.yml") || project.has(MANIFEST) || manifests.some((path) => !path.startsWith("."));
    this.usesPackwerk = hasSigns && project.layout.apps.length > 0;
    const isListed = folderMatcher(listOf(settingsIn(project, "packwerk.yml").package_paths, ["**/"]));
    for (const path of this.usesPackwerk ? manifests : []) {
      const root = directoryOf(path);
      if (root === "" || isListed(root))
        this.byRoot.set(root, { root, name: root || ".", settings: settingsIn(project, path) });
    }
    for (const { root, kind } of project.layout.apps)
      if (kind === "engine" && !this.byRoot.has(root)) this.byRoot.set(root, { root, name: root || "." });
  }

  /** The innermost pack or engine around a file. */
  of(path: string): Pack {
    return this.around(path)[0] ?? this.top;
  }

  /** As `of`, but as Packwerk sees it, which knows nothing of engines. */
  packageOf(path: string): Pack {
    return this.around(path).find(({ settings }) => settings) ?? this.top;
  }

  named(name: string): Pack | undefined {
    return name === "." ? (this.byRoot.get("") ?? this.top) : this.byRoot.get(name);
  }

  dependenciesOf({ settings }: Pack): Pack[] {
    return listOf(settings?.dependencies).flatMap((name) => this.named(name) ?? []);
  }

  private around(path: string): Pack[] {
    return directoriesAbove(path).flatMap((folder) => this.byRoot.get(folder) ?? []);
  }
}

export const packsOf = memoized((project: Project): Packs => new Packs(project));
