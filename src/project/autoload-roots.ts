import { posix } from "node:path";
import type picomatch from "picomatch";
import { withoutRoot } from "../ruby/names.js";
import { flatten, option, textOf, type Value } from "../ruby/values.js";
import { lazy } from "../support.js";
import type { RailsApp } from "./apps.js";
import type { Config } from "./config.js";
import { evaluatePaths } from "./path-expression.js";
import { below, directoryOf, isUnder, joinPath } from "./paths.js";
import type { SourceFile } from "./source-file.js";

/** A folder whose files an autoloader finds by the names of their constants. */
export interface AutoloadRoot {
  path: string;
  /** The namespace that the folder stands for. Empty for the top level. */
  namespace: string;
  classic: boolean;
}

export interface LoaderSettings {
  roots: Map<string, AutoloadRoot>;
  isCollapsed(directory: string): boolean;
  isIgnored(path: string): boolean;
}

const glob = lazy<typeof picomatch>("picomatch");
const SETS_UP_LOADER = /^(push_dir|for_gem|autoload_lib|collapse|ignore)|_paths=$/;
const GLOB_CHARACTER = /[*?{[]/;

function matcher(patterns: string[]): (path: string) => boolean {
  const literals = new Set(patterns);
  const globs = patterns.filter((pattern) => GLOB_CHARACTER.test(pattern));
  const matchesGlob = globs.length > 0 ? glob()(globs) : undefined;
  return (path) => literals.has(path) || (matchesGlob?.(path) ?? false);
}

/** Reads what Rails does by default, what the project tells its loaders, and what the configuration adds. */
export function readLoaderSettings(
  files: readonly SourceFile[],
  directories: ReadonlySet<string>,
  apps: readonly RailsApp[],
  config: Config,
): LoaderSettings {
  const roots = new Map<string, AutoloadRoot>();
  const collapsed: string[] = [];
  const ignored: string[] = [];
  const addRoot = (pattern: string, classic: boolean, namespace: string = ""): void => {
    const paths = GLOB_CHARACTER.test(pattern) ? [...directories].filter(matcher([pattern])) : [pattern];
    for (const path of paths)
      roots.set(path, { path, namespace: withoutRoot(namespace).replace(/^Object$/, ""), classic });
  };

  const appsByRoot = new Map(apps.map((app) => [app.root, app]));
  for (const directory of directories) {
    const match =
      /^(?:(.*)\/)?(?:app\/(?!(?:assets|javascript|views)(?:\/|$))[^/]+(?:\/concerns)?|test\/mailers\/previews)$/.exec(
        directory,
      );
    const app = match && appsByRoot.get(match[1] ?? "");
    if (app) roots.set(directory, { path: directory, namespace: "", classic: app.classic });
  }
  for (const file of files) {
    if (
      !file.facts.calls.some(({ name }) => SETS_UP_LOADER.test(name)) ||
      !/oader|autoload_|eager_load/.test(file.text)
    )
      continue;
    const app = apps.find(({ root }) => isUnder(file.path, root));
    const appRoot = app?.root ?? "";
    const classic = app?.classic ?? false;
    const pathsIn = (values: Value[]): string[] =>
      values.flatMap((value) => evaluatePaths(value, { file: file.path, appRoot }));
    for (const call of file.facts.calls) {
      if (!call.receiver) continue;
      const namespace = call.name === "push_dir" ? option(call, "namespace") : call.args[0];
      const namespaceName =
        namespace?.kind === "constant"
          ? namespace.path
          : namespace?.kind === "self"
            ? enclosingName(file, call.scope)
            : undefined;
      if (call.name === "push_dir" && (!namespace || namespaceName !== undefined)) {
        for (const path of pathsIn(call.args.slice(0, 1))) addRoot(path, false, namespaceName);
      } else if (call.name.startsWith("for_gem")) {
        addRoot(directoryOf(file.path), false, namespaceName);
      } else if (call.name.endsWith("_paths=")) {
        for (const path of pathsIn(call.args)) if (!roots.has(path)) addRoot(path, classic);
      } else if (call.name.startsWith("autoload_lib")) {
        addRoot(joinPath(appRoot, "lib"), false);
        const left = flatten([option(call, "ignore") ?? call]).flatMap((value) => textOf(value) ?? []);
        ignored.push(...left.map((name) => joinPath(appRoot, "lib", name)));
      } else if (call.name === "collapse") collapsed.push(...pathsIn(call.args));
      else if (call.name === "ignore") ignored.push(...pathsIn(call.args));
    }
  }
  for (const entry of config["autoload-roots"] ?? []) {
    const { path, namespace } = typeof entry === "string" ? { path: entry, namespace: "" } : entry;
    addRoot(below(posix.resolve("/root", path), "/root"), false, namespace);
  }
  return { roots, isCollapsed: matcher(collapsed), isIgnored: matcher(ignored) };
}

/** The name that a file's own text gives to one of its scopes or definitions, without any lookup. */
export function enclosingName(file: SourceFile, index: number): string {
  const definition = file.facts.definitions[index];
  if (!definition) return "";
  const written = file.text.slice(definition.pathStart, definition.nameStart) + definition.name;
  const outer = written.startsWith("::") ? "" : enclosingName(file, definition.scope);
  return outer === "" ? withoutRoot(written) : `${outer}::${written}`;
}
