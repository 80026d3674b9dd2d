import { existsSync } from "node:fs";
import { delimiter, join, sep } from "node:path";
import { entriesOf } from "../disk/folders.js";
import type { BundlerSettings } from "./bundler-settings.js";

/** Where a Ruby keeps gems, below the folder that it is installed in. `*` is any one folder. */
const IN_RUBY = "lib/ruby/gems/*";

const SYSTEM_HOMES = [
  `/opt/rubies/*/${IN_RUBY}`,
  `/opt/homebrew/${IN_RUBY}`,
  `/opt/hostedtoolcache/Ruby/*/*/${IN_RUBY}`,
  "/usr/local/bundle",
  "/usr/local/bundle/ruby/*",
  "/usr/local/rvm/gems/*",
  `/usr/local/${IN_RUBY}`,
  `/usr/${IN_RUBY}`,
  "/usr/lib/*/rubygems-integration/*",
  "/usr/share/rubygems-integration/*",
  "/usr/share/gems",
  "/var/lib/gems/*",
];

/** Where RubyGems looks, under the usual ways to install Ruby. */
function rubyGemsHomes(): string[] {
  const { env } = process;
  const listed = (name: string): string[] => (env[name] ?? "").split(delimiter).filter(Boolean);
  const data = env.XDG_DATA_HOME || "~/.local/share";
  const mise = env.MISE_INSTALLS_DIR || `${env.MISE_DATA_DIR || `${data}/mise`}/installs`;
  const rubies = [
    `${env.RBENV_ROOT || "~/.rbenv"}/versions`,
    `${env.ASDF_DATA_DIR || "~/.asdf"}/installs/ruby`,
    `${mise}/ruby`,
    "~/.rubies",
  ];
  return [
    ...listed("GEM_HOME"),
    ...listed("GEM_PATH"),
    "~/.gem/*/*",
    `${data}/gem/*/*`,
    ...listed("PATH").map((folder) => `${folder}/../${IN_RUBY}`),
    ...rubies.map((folder) => `${folder}/*/${IN_RUBY}`),
    `${env.rvm_path || "~/.rvm"}/gems/*`,
    ...SYSTEM_HOMES,
  ];
}

function matchesOf(pattern: string): string[] {
  const star = pattern.indexOf(`${sep}*`);
  if (star < 0) return existsSync(pattern) ? [pattern] : [];
  const parent = pattern.slice(0, star);
  return entriesOf(parent).flatMap((name) => matchesOf(join(parent, name) + pattern.slice(star + 2)));
}

/** The folders that have gems installed in them. Those that Bundler would use now come first. */
export function gemHomes(bundler: BundlerSettings): string[] {
  // Bundler adds the engine and its version, as in `ruby/3.3.0`. Bundler 1 did not always.
  const scoped = (path: string): string[] => [`${path}/*/*`, path];
  const present = bundler.installPath();
  const patterns = [...(present ? scoped(present) : rubyGemsHomes()), ...bundler.installPaths().flatMap(scoped)];
  const all = present ? [...patterns, ...rubyGemsHomes()] : patterns;
  return [...new Set([...new Set(all)].flatMap((pattern) => matchesOf(bundler.expand(pattern) ?? "")))];
}
