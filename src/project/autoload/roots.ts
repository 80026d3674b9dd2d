import { posix } from "node:path";
import type picomatch from "picomatch";
import type { Call } from "../../ruby/facts/facts.js";
import { withoutRoot } from "../../ruby/names.js";
import { flatten, isText, option, textOf, type Value } from "../../ruby/tree/values.js";
import { lazy } from "../../support/lazy.js";
import { cached } from "../../support/memo.js";
import type { Config } from "../config/config.js";
import type { LockedGem } from "../gems/lockfile.js";
import { below, directoriesAbove, directoryOf, isUnder, joinPath } from "../paths.js";
import type { SourceFile } from "../reading/source-file.js";
import { gemVersion, RAILS, type RailsApp } from "./apps.js";
import { evaluatePaths } from "./path-expression.js";
import { listChange, removalsIn, rootsAddedByMixins, type PathList } from "./path-lists.js";

/** A folder whose files an autoloader finds by the names of their constants. */
export interface AutoloadRoot {
  path: string;
  /** The namespace that the folder stands for. Empty for the top level. */
  namespace: string;
  classic: boolean;
  /** The name of the file that defines a namespace from inside its folder, if the loader has an `nsfile`. */
  namespaceFile?: string;
}

/** Whether a file is loaded with all the others, only when its constant is named, or so because the project asks. */
export type Loading = "eager" | "on-demand" | "opted-out";

export interface LoaderSettings {
  roots: Map<string, AutoloadRoot>;
  unread: readonly { file: SourceFile; call: Call }[];
  isCollapsed(directory: string): boolean;
  isLeftOut(path: string): boolean;
  loadingOf(path: string, root: AutoloadRoot): Loading;
}

/** What makes a folder a root: one of Rails' lists, its place in `app/`, or a word to the loader itself. */
type Reason = PathList | "default" | "pushed";

const glob = lazy<typeof picomatch>("picomatch");
const SETS_UP_LOADER = /^(push_dir|for_gem|autoload_lib|collapse|ignore|nsfile=|do_not_eager_load)|_paths=$/;
const DEFAULT_ROOT =
  /^(?:(.*)\/)?(?:app\/(?!(?:assets|javascript|views)(?:\/|$))[^/]+(?:\/concerns)?|test\/mailers\/previews)$/;
const GLOB_CHARACTER = /[*?{[]/;

export function pathMatcher(patterns: string[]): (path: string) => boolean {
  const literals = new Set(patterns);
  const globs = patterns.filter((pattern) => GLOB_CHARACTER.test(pattern));
  const matchesGlob = globs.length > 0 ? glob()(globs) : undefined;
  return (path) => literals.has(path) || (matchesGlob?.(path) ?? false);
}

/** Reads what Rails and known gems do by default, what the project tells its loaders, and what the configuration adds. */
export function readLoaderSettings(
  files: readonly SourceFile[],
  directories: ReadonlySet<string>,
  apps: readonly RailsApp[],
  gems: readonly LockedGem[],
  config: Config,
): LoaderSettings {
  const loaders = new Loaders(directories, apps, gemVersion(RAILS, files, gems) ?? "");
  for (const file of files) loaders.read(file);
  if (gemVersion(["deface"], files, gems) !== undefined) loaders.useDeface();
  if (gemVersion(["activeadmin"], files, gems) !== undefined) loaders.useActiveAdmin(files);
  for (const entry of config["autoload-roots"] ?? []) {
    const { path, namespace } = typeof entry === "string" ? { path: entry, namespace: "" } : entry;
    loaders.push(below(posix.resolve("/root", path), "/root"), namespace);
  }
  return loaders.finish();
}

class Loaders {
  private readonly roots = new Map<string, AutoloadRoot>();
  private readonly reasons = new Map<string, Set<Reason>>();
  /** The roots of loaders other than Rails' own, each with the file that sets it up. */
  private readonly standalone = new Map<string, SourceFile>();
  private readonly namespaceFiles = new Map<SourceFile, string>();
  private readonly removals: { list: PathList | "all"; matches: (path: string) => boolean }[] = [];
  private readonly collapsed: string[] = [];
  private readonly ignored: string[] = [];
  private readonly optedOut: string[] = [];
  private readonly unread: { file: SourceFile; call: Call }[] = [];
  /** The folders that replace Active Admin's usual one, and those that are added to it. */
  private adminFolders?: string[];
  private readonly moreAdminFolders: string[] = [];

  constructor(
    private readonly directories: ReadonlySet<string>,
    private readonly apps: readonly RailsApp[],
    railsVersion: string,
  ) {
    // Since 7.1.2, `config.eager_load_paths` no longer holds the folders in `app/`, so they cannot be taken out of it.
    // `localeCompare` is slow to start, so a project without an app is spared it.
    const isListed = apps.length > 0 && railsVersion.localeCompare("7.1.2", "en", { numeric: true }) < 0;
    const appsByRoot = new Map(apps.map((app) => [app.root, app]));
    for (const directory of directories) {
      const match = DEFAULT_ROOT.exec(directory);
      const app = match && appsByRoot.get(match[1] ?? "");
      if (app) this.add(directory, isListed ? "eager_load" : "default", app.classic);
    }
  }

  read(file: SourceFile): void {
    const setsUp = file.facts.calls.some(({ name }) => SETS_UP_LOADER.test(name));
    const mayRemove = /(^|\/)config\/|(engine|railtie)\.rb$/.test(file.path);
    if (!setsUp && !mayRemove) return;
    const app = this.apps.find(({ root }) => isUnder(file.path, root));
    const appRoot = app?.root ?? "";
    for (const pattern of rootsAddedByMixins(file)) this.add(joinPath(appRoot, pattern), "autoload", app?.classic);
    if (!/oader|autoload_|eager_load|ActiveAdmin/.test(file.text)) return;
    for (const { list, names } of removalsIn(file))
      this.removals.push({ list, matches: (path) => isUnder(path, appRoot) && names(below(path, appRoot)) });
    for (const call of file.facts.calls) if (call.receiver) this.readCall(file, call, app);
  }

  /** Deface loads overrides itself, and takes them out of the eager-load paths where Rails still lets it. */
  useDeface(): void {
    const folders = this.apps.map(({ root }) => joinPath(root, "app/overrides"));
    this.removals.push({ list: "eager_load", matches: pathMatcher(folders) });
    this.optedOut.push(...folders);
  }

  /** Active Admin loads its folders itself, and takes them from the autoloader. An engine's count only if named. */
  useActiveAdmin(files: readonly SourceFile[]): void {
    const hosts = files.flatMap(({ path }) => /^(.*\/|)config\/application\.rb$/.exec(path)?.[1] ?? []);
    const usual = this.adminFolders ? [] : hosts.map((host) => `${host}app/admin`);
    this.removals.push({
      list: "all",
      matches: pathMatcher([...usual, ...this.moreAdminFolders, ...(this.adminFolders ?? [])]),
    });
  }

  push(pattern: string, namespace: string = "", by?: SourceFile): void {
    for (const root of this.add(pattern, "pushed")) {
      root.classic = false;
      root.namespace = withoutRoot(namespace).replace(/^Object$/, "");
      if (by && isStandalone(by)) this.standalone.set(root.path, by);
    }
  }

  finish(): LoaderSettings {
    const { roots, reasons, standalone, unread } = this;
    for (const { list, matches } of this.removals) {
      for (const [path, left] of reasons) {
        if (!matches(path)) continue;
        for (const reason of left) if (reason === list || (list === "all" && reason !== "pushed")) left.delete(reason);
        if (left.size === 0) roots.delete(path);
      }
    }
    for (const [file, name] of this.namespaceFiles)
      for (const root of roots.values())
        if (standalone.get(root.path) === (isStandalone(file) ? file : undefined)) root.namespaceFile = name;

    const isOptedOut = pathMatcher(this.optedOut);
    const loadingOf = (path: string, root: AutoloadRoot): Loading => {
      if ([path, ...directoriesAbove(path)].some((each) => isUnder(each, root.path) && isOptedOut(each)))
        return "opted-out";
      return [...(reasons.get(root.path) ?? [])].some((reason) => !reason.startsWith("autoload"))
        ? "eager"
        : "on-demand";
    };
    return { roots, unread, isCollapsed: pathMatcher(this.collapsed), isLeftOut: pathMatcher(this.ignored), loadingOf };
  }

  private add(pattern: string, reason: Reason, classic: boolean = false): AutoloadRoot[] {
    const paths = GLOB_CHARACTER.test(pattern) ? [...this.directories].filter(pathMatcher([pattern])) : [pattern];
    return paths.map((path) => {
      cached(this.reasons, path, () => new Set<Reason>()).add(reason);
      return cached(this.roots, path, () => ({ path, namespace: "", classic }));
    });
  }

  private readCall(file: SourceFile, call: Call, app: RailsApp | undefined): void {
    const appRoot = app?.root ?? "";
    const readEach = (values: Value[], read: (value: Value) => string[]): string[] => {
      const found = flatten(values)
        .filter(({ kind }) => kind !== "hash")
        .map(read);
      if (found.some((paths) => paths.length === 0)) this.unread.push({ file, call });
      return found.flat();
    };
    const paths = (): string[] => readEach(call.args, (value) => evaluatePaths(value, { file: file.path, appRoot }));
    const namespaceIn = (value: Value | undefined): string | undefined =>
      value?.kind === "constant" ? value.path : value?.kind === "self" ? enclosingName(file, call.scope) : undefined;

    if (call.name === "push_dir") {
      const given = option(call, "namespace");
      const namespace = namespaceIn(given);
      if (given && namespace === undefined) this.unread.push({ file, call });
      else for (const path of paths()) this.push(path, namespace, file);
    } else if (call.name.startsWith("for_gem")) {
      this.push(directoryOf(file.path), namespaceIn(call.args[0]), file);
    } else if (call.name === "load_paths=") {
      if (!file.text.includes("ActiveAdmin")) return;
      if (listChange(file, call).operator === "=") this.adminFolders = paths();
      else this.moreAdminFolders.push(...paths());
    } else if (call.name.endsWith("_paths=")) {
      const { list, operator } = listChange(file, call);
      // `paths.add "packs", glob: "*/app/*"` adds what the glob finds, and not the folder.
      const within = textOf(option(call, "glob")) ?? "";
      if (operator === "-=") this.removals.push({ list, matches: pathMatcher(paths()) });
      else
        for (const path of paths()) this.add(joinPath(path, within), list === "all" ? "autoload" : list, app?.classic);
    } else if (call.name.startsWith("autoload_lib")) {
      this.add(joinPath(appRoot, "lib"), "eager_load");
      const left = readEach([option(call, "ignore") ?? call], (value) => (isText(value) ? [value.text] : []));
      this.ignored.push(...left.map((name) => joinPath(appRoot, "lib", name.replace(/\/$/, ""))));
    } else if (call.name === "nsfile=") {
      const name = textOf(call.args[0]);
      if (name !== undefined) this.namespaceFiles.set(file, name);
    } else if (call.name === "collapse") this.collapsed.push(...paths());
    else if (call.name === "ignore") this.ignored.push(...paths());
    else if (call.name === "do_not_eager_load") this.optedOut.push(...paths());
  }
}

function isStandalone({ text }: SourceFile): boolean {
  return /Zeitwerk::Loader\.(new|for_gem)/.test(text) || !text.includes("autoloaders");
}

/** The name that a file's own text gives to one of its scopes or definitions, without any lookup. */
export function enclosingName(file: SourceFile, index: number): string {
  const definition = file.facts.definitions[index];
  if (!definition) return "";
  const written = file.text.slice(definition.pathStart, definition.nameStart) + definition.name;
  const outer = written.startsWith("::") ? "" : enclosingName(file, definition.scope);
  return outer === "" ? withoutRoot(written) : `${outer}::${written}`;
}
