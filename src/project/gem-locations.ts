import { existsSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";
import { bundlePaths, entriesOf, homeFolder, readIfThere } from "./disk.js";
import type { LockedGem } from "./lockfile.js";

/** Where RubyGems keeps gems under the usual ways to install Ruby. `*` is any one folder. */
const GEM_HOMES = [
  "~/.gem/ruby/*",
  "~/.local/share/gem/ruby/*",
  "~/.rbenv/versions/*/lib/ruby/gems/*",
  "~/.rubies/*/lib/ruby/gems/*",
  "~/.rvm/gems/*",
  "~/.asdf/installs/ruby/*/lib/ruby/gems/*",
  "~/.local/share/mise/installs/ruby/*/lib/ruby/gems/*",
  "/opt/rubies/*/lib/ruby/gems/*",
  "/opt/homebrew/lib/ruby/gems/*",
  "/opt/hostedtoolcache/Ruby/*/*/lib/ruby/gems/*",
  "/usr/local/bundle",
  "/usr/local/bundle/ruby/*",
  "/usr/local/rvm/gems/*",
  "/usr/local/lib/ruby/gems/*",
  "/usr/lib/ruby/gems/*",
  "/usr/lib/*/rubygems-integration/*",
  "/usr/share/rubygems-integration/*",
  "/usr/share/gems",
  "/var/lib/gems/*",
];

function expand(pattern: string): string[] {
  const star = pattern.indexOf("/*");
  if (star < 0) return existsSync(pattern) ? [pattern] : [];
  const parent = pattern.slice(0, star);
  return entriesOf(parent).flatMap((name) => expand(join(parent, name) + pattern.slice(star + 2)));
}

/** The folders of a gem that `require` searches. RubyGems notes them at the top of an installed gem's specification. */
export function requirePaths(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const specification = readIfThere(join(folder, "../../specifications", `${basename(folder)}.gemspec`)) ?? "";
  const noted = /^# stub: \S+ \S+ \S+ (.+)/m.exec(specification)?.[1]?.split("\0") ?? ["src"];
  return [...new Set(["lib", ...noted])].filter((path) => entriesOf(join(folder, path)).length > 0);
}

/** The folder of each locked gem that is installed, by the gem's name. Finds them without running Ruby. */
export function locateGems(root: string, gems: readonly LockedGem[]): Map<string, string> {
  const { GEM_HOME, GEM_PATH } = process.env;
  const home = homeFolder();
  const homes = [
    ...bundlePaths(root).flatMap((bundle) => [`${bundle}/*/*`, bundle]),
    ...[GEM_HOME ?? "", ...(GEM_PATH ?? "").split(delimiter)].filter(Boolean),
    ...GEM_HOMES.flatMap((pattern) => (pattern.startsWith("~") ? (home ? home + pattern.slice(1) : []) : pattern)),
  ].flatMap(expand);

  const found = new Map<string, string>();
  for (const gem of gems) {
    const checkout = `bundler/gems/${basename(gem.remote, ".git")}-${gem.revision.slice(0, 12)}`;
    const folders =
      gem.source === "PATH"
        ? [resolve(root, gem.remote)]
        : homes.map((each) => join(each, gem.source === "GIT" ? checkout : `gems/${gem.name}-${gem.version}`));
    // One repository may hold several gems, each in a folder of its name.
    const candidates = gem.source === "GEM" ? folders : folders.flatMap((folder) => [join(folder, gem.name), folder]);
    const folder = candidates.find((candidate) => requirePaths(candidate).length > 0);
    if (folder && !found.has(gem.name)) found.set(gem.name, folder);
  }
  return found;
}
