import { basename, join } from "node:path";
import { groupBy } from "../../support/collections.js";
import { cached } from "../../support/memo.js";
import { entriesOf } from "../disk/folders.js";
import { gemInArchive } from "./archive.js";
import { BundlerSettings } from "./bundler-settings.js";
import { gemInFolder, type GemContents } from "./contents.js";
import { gemspecsIn, readGemspec, type Gemspec } from "./gemspec.js";
import { gemHomes } from "./homes.js";
import type { LockedGem } from "./lockfile.js";

/** How RubyGems names Node's processors and systems, where it differs. */
const PLATFORM_WORDS: Readonly<Record<string, string>> = {
  x64: "x86_64|x64",
  arm64: "arm64|aarch64",
  ia32: "x86",
  win32: "mingw|mswin",
};
const THIS_PLATFORM = new RegExp(
  `^(universal|${PLATFORM_WORDS[process.arch] ?? process.arch})-(${PLATFORM_WORDS[process.platform] ?? process.platform})`,
);

/** The contents of each locked gem that is installed or cached, by the gem's name. Finds them without running Ruby. */
export function locateGems(root: string, gems: readonly LockedGem[]): Map<string, GemContents> {
  const finder = new GemFinder(new BundlerSettings(root), gems);
  const found = new Map<string, GemContents>();
  for (const [name, variants] of groupBy(gems, (gem) => gem.name)) {
    const contents = finder.find(variants);
    if (contents) found.set(name, contents);
  }
  return found;
}

function firstOf<T>(places: readonly T[], open: (place: T) => GemContents | undefined): GemContents | undefined {
  for (const place of places) {
    const contents = open(place);
    if (contents) return contents;
  }
  return undefined;
}

/** Bundler names a checkout after the last part of its address. For some that end in a slash, that part is empty. */
function checkoutNames({ remote, revision }: LockedGem): string[] {
  const last = basename(remote.replace(/^[^/]+:(?!\/)/, ""), ".git");
  return [last, ...(remote.endsWith("/") ? [""] : [])].map((name) => `${name}-${revision.slice(0, 12)}`);
}

class GemFinder {
  private readonly homes: string[];
  private readonly caches: string[];
  private readonly prefersPureRuby: boolean;
  private readonly listings = new Map<string, string[]>();
  private readonly gemspecs = new Map<string, Gemspec[]>();

  constructor(
    private readonly bundler: BundlerSettings,
    private readonly locked: readonly LockedGem[],
  ) {
    this.homes = gemHomes(bundler);
    this.caches = bundler.cachePaths();
    this.prefersPureRuby = bundler.isOn("force_ruby_platform");
  }

  /** The lockfile lists a gem once for each platform that it has a build for. */
  find(variants: readonly LockedGem[]): GemContents | undefined {
    const [gem] = variants;
    if (gem?.source === "GIT") return this.fromGit(gem);
    return gem?.source === "PATH" ? this.fromPath(gem) : this.fromRegistry(variants);
  }

  private fromRegistry(variants: readonly LockedGem[]): GemContents | undefined {
    const inHome = (home: string): GemContents | undefined =>
      firstOf(this.buildsIn(join(home, "gems"), variants, ""), (name) => {
        const { requirePaths } = readGemspec(join(home, "specifications", `${name}.gemspec`));
        return gemInFolder(join(home, "gems", name), requirePaths, true);
      });
    const inCache = (cache: string): GemContents | undefined =>
      firstOf(this.buildsIn(cache, variants, ".gem"), (name) => gemInArchive(join(cache, name)));
    return firstOf(this.homes, inHome) ?? firstOf(this.caches, inCache);
  }

  /**
   * The builds of a locked version that a folder has, best first. Bundler takes one for this machine even if the
   * lockfile does not name it. One for another machine, as a container leaves it, still tells what the gem defines.
   */
  private buildsIn(folder: string, variants: readonly LockedGem[], extension: string): string[] {
    const entries = cached(this.listings, folder, () => entriesOf(folder));
    const stems = new Set(variants.map(({ name, version }) => `${name}-${version.split("-")[0]}`));
    const rank = (platform: string): number =>
      platform === "" ? (this.prefersPureRuby ? 0 : 2) : THIS_PLATFORM.test(platform) ? 1 : 3;
    return [...stems]
      .flatMap((stem) =>
        entries
          .filter((name) => name.startsWith(stem) && name.endsWith(extension))
          .map((name) => ({ name, rest: name.slice(stem.length, name.length - extension.length) })),
      )
      .filter(({ rest }) => /^(-[a-z].*)?$/.test(rest))
      .sort((a, b) => rank(a.rest.slice(1)) - rank(b.rest.slice(1)))
      .map(({ name }) => name);
  }

  private fromGit(gem: LockedGem): GemContents | undefined {
    // `bundle config local.NAME` for one gem of a repository replaces the checkout for all its gems.
    const repository = this.locked.filter(({ remote, revision }) => remote === gem.remote && revision === gem.revision);
    const overrides = repository.flatMap(({ name }) => this.bundler.get(`local.${name}`) ?? []);
    const parents = [...this.homes.map((home) => join(home, "bundler/gems")), ...this.caches];
    const checkouts = parents.flatMap((parent) =>
      checkoutNames(gem)
        .filter((name) => cached(this.listings, parent, () => entriesOf(parent)).includes(name))
        .map((name) => join(parent, name)),
    );
    return (
      firstOf(overrides, (path) => this.inSource(this.bundler.expand(path), gem, false)) ??
      firstOf(checkouts, (folder) => this.inSource(folder, gem, true))
    );
  }

  /** Bundler prefers its cached copy to the folder itself. */
  private fromPath(gem: LockedGem): GemContents | undefined {
    const [cache = ""] = this.caches;
    const folder = this.bundler.expand(gem.remote);
    const copies = [gem.name, basename(folder ?? gem.name)].map((name) => join(cache, name));
    return firstOf([...copies, folder], (each) => this.inSource(each, gem, false));
  }

  /** One repository or folder may hold several gems, each beside its gemspec. */
  private inSource(top: string | undefined, gem: LockedGem, isReleased: boolean): GemContents | undefined {
    if (top === undefined) return undefined;
    const gemspecs = cached(this.gemspecs, `${top}\0${gem.glob}`, () => gemspecsIn(top, gem.glob));
    const own = gemspecs.find(({ name }) => name === gem.name) ?? (gemspecs.length === 1 ? gemspecs[0] : undefined);
    if (own) return gemInFolder(own.folder, own.requirePaths, isReleased);
    return firstOf([join(top, gem.name), top], (folder) => gemInFolder(folder, ["src"], isReleased));
  }
}
