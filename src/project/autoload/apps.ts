import { isTestPath } from "../../ruby/file-roles.js";
import { textOf } from "../../ruby/tree/values.js";
import { cached } from "../../support/memo.js";
import type { LockedGem } from "../gems/lockfile.js";
import { directoriesAbove, directoryOf, fileNameOf, isUnder, joinPath } from "../paths.js";
import type { SourceFile } from "../reading/source-file.js";

/** A Rails application, engine or pack: a folder with an `app/` that Rails loads. */
export interface RailsApp {
  root: string;
  kind: "application" | "engine" | "pack";
  /** Whether it uses the classic autoloader, which loads a constant only when a reference misses it. */
  classic: boolean;
}

export const RAILS = ["rails", "railties"];

/** The version of any of these gems that is locked, or else that the Gemfile asks for. Empty if it asks for none. */
export function gemVersion(
  names: readonly string[],
  files: readonly SourceFile[],
  gems: readonly LockedGem[],
): string | undefined {
  const locked = gems.find(({ name }) => names.includes(name));
  if (locked) return locked.version;
  const gemfile = files.find(({ path }) => path === "Gemfile")?.text ?? "";
  const asked = [...gemfile.matchAll(/^\s*gem\s*\(?["']([\w.-]+)["'](?:\s*,\s*["'](?:~>|=)?\s*([\d.]+))?/gm)];
  const match = asked.find(([, name = ""]) => names.includes(name));
  return match && (match[2] ?? "");
}

/** The apps of a project, deepest first. `packages` are the folders with a `package.yml`. */
export function findApps(
  files: readonly SourceFile[],
  gems: readonly LockedGem[],
  packages: readonly string[],
): RailsApp[] {
  const roots = new Map<string, RailsApp["kind"]>();
  for (const { path, facts } of files) {
    const application = /^(?:(.*)\/)?config\/application\.rb$/.exec(path);
    if (application) roots.set(application[1] ?? "", "application");
    const lib =
      facts.definitions.some(({ base }) => base?.endsWith("Rails::Engine")) &&
      directoriesAbove(path).find((directory) => fileNameOf(directory) === "lib");
    if (lib && !roots.has(directoryOf(lib))) roots.set(directoryOf(lib), "engine");
  }
  const version = gemVersion(RAILS, files, gems);
  if (roots.size === 0 && version === undefined) return [];
  for (const pack of packsIn(files, new Set(packages))) if (!roots.has(pack)) roots.set(pack, "pack");
  const major = Number.parseInt(version ?? "");
  const settings = files.filter(({ path }) => /(^|\/)config\//.test(path));
  const settingPaths = new Set(settings.map(({ path }) => path));
  const classicHosts = new Map<string | undefined, boolean>();
  const usesClassic = (root: string): boolean => {
    const host = [root, ...directoriesAbove(root)].find((at) =>
      settingPaths.has(joinPath(at, "config/application.rb")),
    );
    const isOwn = ({ path }: SourceFile): boolean => host !== undefined && isUnder(path, joinPath(host, "config"));
    return cached(classicHosts, host, () => isClassic(major, settings.filter(isOwn)));
  };
  return [...roots]
    .sort(([a], [b]) => b.length - a.length)
    .map(([root, kind]) => ({ root, kind, classic: usesClassic(root) }));
}

/**
 * The packages with an `app/`, and other folders with models or controllers in one, except where tests mirror the app,
 * as in `test/unit/app/`.
 */
function packsIn(files: readonly SourceFile[], packages: ReadonlySet<string>): string[] {
  const packs = new Set<string>();
  const mirrors = new Set<string>();
  for (const { path } of files) {
    const outer = packages.size > 0 ? /^(.+?)\/app\//.exec(path)?.[1] : undefined;
    if (outer !== undefined && packages.has(outer)) packs.add(outer);
    const match = /^(?:(.*?)\/)?app\/(models|controllers)\//.exec(path);
    if (!match) continue;
    const pack = match[1] ?? "";
    packs.add(pack);
    if (/_(test|spec)\.rb$/.test(path) && isTestPath(`${pack}/`)) mirrors.add(pack);
  }
  return [...packs].filter((pack) => !mirrors.has(pack));
}

function isClassic(major: number, settings: SourceFile[]): boolean {
  if (major >= 7) return false;
  const calls = settings.flatMap((file) => file.facts.calls.map((call) => ({ call, text: file.text })));
  const chosen = calls.filter(({ call }) => call.name === "autoloader=").map(({ call }) => textOf(call.args[0]));
  if (chosen.includes("classic") || major < 6) return true;
  // Rails 6 turns Zeitwerk on with the defaults of 6.0, and not before.
  if (major !== 6 || settings.length === 0 || chosen.includes("zeitwerk")) return false;
  return !calls.some(
    ({ call, text }) => call.name === "load_defaults" && !/\b5\.\d/.test(text.slice(call.start, call.end)),
  );
}
