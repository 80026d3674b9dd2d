import { join, resolve } from "node:path";
import { homeFolder, readIfThere } from "../disk/folders.js";

type Level = Readonly<Record<string, string | undefined>>;

/** `local.my-gem` is stored as `BUNDLE_LOCAL__MY___GEM`. */
function keyFor(name: string): string {
  return name.replaceAll(".", "__").replaceAll("-", "___").toUpperCase();
}

function readLevel(path: string | undefined): Level {
  const text = path === undefined || process.env.BUNDLE_IGNORE_CONFIG !== undefined ? "" : (readIfThere(path) ?? "");
  const lines = [...text.matchAll(/^(BUNDLE_[\w.-]+):[ \t]*(["']?)(.*?)\2[ \t]*\r?$/gm)];
  return Object.fromEntries(lines.map(([, key = "", , value]) => [keyFor(key), value]));
}

function isOn(value: string | undefined): boolean {
  return value !== undefined && !/^(false|f|no|n|0|)$/i.test(value);
}

/** What `bundle config` would say in a project's folder. */
export class BundlerSettings {
  /** The app's file, the environment and the user's file. The first to have a setting decides. */
  private readonly levels: Level[];

  constructor(private readonly root: string) {
    const { BUNDLE_APP_CONFIG, BUNDLE_CONFIG, BUNDLE_USER_CONFIG, BUNDLE_USER_HOME } = process.env;
    const users = BUNDLE_CONFIG || BUNDLE_USER_CONFIG || join(BUNDLE_USER_HOME || "~/.bundle", "config");
    const apps = join(BUNDLE_APP_CONFIG ?? ".bundle", "config");
    this.levels = [readLevel(this.expand(apps)), process.env, readLevel(this.expand(users))];
  }

  get(name: string): string | undefined {
    return this.valuesOf(name)[0];
  }

  isOn(name: string): boolean {
    return isOn(this.get(name));
  }

  /** The absolute form of a path in a setting or the lockfile. There is none for `~` if the user has no home. */
  expand(path: string): string | undefined {
    if (!/^~([/\\]|$)/.test(path)) return resolve(this.root, path);
    const home = homeFolder();
    return home && join(home, path.slice(1));
  }

  /** The folder that Bundler installs in now, unless it leaves that to RubyGems. */
  installPath(): string | undefined {
    for (const { BUNDLE_PATH, BUNDLE_PATH__SYSTEM, BUNDLE_DISABLE_SHARED_GEMS: unshared } of this.levels) {
      if (isOn(BUNDLE_PATH__SYSTEM) || (unshared !== undefined && !isOn(unshared))) return undefined;
      if (BUNDLE_PATH !== undefined) return this.expand(BUNDLE_PATH);
      if (BUNDLE_PATH__SYSTEM !== undefined || unshared !== undefined) break;
    }
    if (this.isOn("deployment")) return this.expand("vendor/bundle");
    return this.isOn("default_install_uses_path") ? this.expand(".bundle") : undefined;
  }

  /** Every folder that may hold an install. The gems may have been installed under other settings, as in a container. */
  installPaths(): string[] {
    return this.foldersOf([...this.valuesOf("path"), "vendor/bundle", ".bundle"]);
  }

  /** Every folder that `bundle cache` may have filled, with the present one first. */
  cachePaths(): string[] {
    return this.foldersOf([...this.valuesOf("cache_path"), "vendor/cache"]);
  }

  private valuesOf(name: string): string[] {
    return this.levels.flatMap((level) => level[keyFor(`bundle_${name}`)] ?? []);
  }

  private foldersOf(paths: string[]): string[] {
    return [...new Set(paths.flatMap((path) => (path && this.expand(path)) || []))];
  }
}
