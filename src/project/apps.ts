import { cached } from "../memo.js";
import { textOf } from "../ruby/values.js";
import type { LockedGem } from "./lockfile.js";
import { directoriesAbove, fileNameOf, isUnder, joinPath } from "./paths.js";
import type { SourceFile } from "./source-file.js";

/** A Rails application, engine or pack: a folder with an `app/` that Rails loads. */
export interface RailsApp {
  root: string;
  /** Whether it uses the classic autoloader, which loads a constant only when a reference misses it. */
  classic: boolean;
}

/** The apps of a project, deepest first. */
export function findApps(files: readonly SourceFile[], gems: readonly LockedGem[]): RailsApp[] {
  const roots = new Set<string>();
  for (const { path, facts } of files) {
    const application = /^(?:(.*)\/)?config\/application\.rb$/.exec(path);
    if (application) roots.add(application[1] ?? "");
    const lib =
      facts.definitions.some(({ base }) => base?.endsWith("Rails::Engine")) &&
      directoriesAbove(path).find((directory) => fileNameOf(directory) === "lib");
    if (lib) roots.add(directoriesAbove(lib)[0] ?? "");
  }
  const gemfile = files.find(({ path }) => path === "Gemfile")?.text ?? "";
  const version = gems.find(({ name }) => name === "railties" || name === "rails")?.version;
  const required = /^\s*gem\s*\(?["']rail(?:s|ties)["'](?:\s*,\s*["'](?:~>|=)?\s*([\d.]+))?/m.exec(gemfile);
  if (roots.size === 0 && !version && !required) return [];
  for (const { path } of files) {
    const pack = /^(?:(.*?)\/)?app\/(models|controllers)\//.exec(path);
    if (pack) roots.add(pack[1] ?? "");
  }
  const major = Number.parseInt(version ?? required?.[1] ?? "");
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
  return [...roots].sort((a, b) => b.length - a.length).map((root) => ({ root, classic: usesClassic(root) }));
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
