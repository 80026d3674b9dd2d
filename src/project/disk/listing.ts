import * as fs from "node:fs";
import { join, sep } from "node:path";
import { ioError } from "../../errors.js";
import { BundlerSettings } from "../gems/bundler-settings.js";
import { below, directoriesAbove, directoryOf, isUnder, joinPath, pathFrom } from "../paths.js";
import { isViewOrLocale, languageOf } from "../reading/source-file.js";
import { repositoryAround, repositoryAt, trackedFiles, type Repository } from "./git.js";
import { outerRules, rulesExclude, rulesIn, type IgnoreTest } from "./ignore-rules.js";

const RUBY_ENGINES = ["ruby", "jruby", "truffleruby"];
const NEVER_READ = /(^|\/)(\.git|\.hg|\.svn|\.renest|node_modules|vendor\/bundle)$/;
/** The usual cache of an app further down. Without a Gemfile beside it, it may be the namespace `Vendor::Cache`. */
const INNER_CACHE = /^(.+)\/vendor\/cache$/;
/** Bundler leaves this file in the gems that it copies to its cache, wherever that was at the time. */
const CACHED_GEM_MARK = ".bundlecache";

function isInside(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep);
}

/** Which files a project on disk has. `FileStore` says what each list holds. */
export class Listing {
  readonly paths: string[] = [];
  readonly ignored: string[] = [];
  readonly readOnly = new Set<string>();
  readonly links = new Map<string, string>();
  readonly unlisted = new Map<string, unknown>();
  readonly leftOut: string[];
  private readonly followed = new Set<string>();
  private readonly bundlersFolders: Set<string>;
  private readonly repository: Repository | undefined;
  private tracked?: ReturnType<typeof trackedFiles>;
  private trackedPaths?: Set<string>;

  /** `root` is a real path. */
  constructor(readonly root: string) {
    const bundler = new BundlerSettings(root);
    // Bundler's path may be one that the project uses too, such as `vendor`.
    const homes = bundler.installPaths().flatMap((bundle) => RUBY_ENGINES.map((engine) => join(bundle, engine)));
    this.bundlersFolders = new Set([...homes, ...bundler.cachePaths()].map((folder) => pathFrom(root, folder)));
    this.repository = repositoryAround(root);
    this.walk("", this.repository ? outerRules(root, this.repository) : [], false);
    this.addLinks();
    this.paths.sort();
    this.leftOut = this.repository?.mayBeSparse ? this.findLeftOut() : [];
  }

  protected isNeverRead(path: string): boolean {
    if (NEVER_READ.test(path) || this.bundlersFolders.has(path)) return true;
    const app = path.endsWith("/cache") ? INNER_CACHE.exec(path)?.[1] : undefined;
    return app !== undefined && ["Gemfile", "gems.rb"].some((name) => fs.existsSync(join(this.root, app, name)));
  }

  private walk(directory: string, around: IgnoreTest[], isLinked: boolean): void {
    const folder = join(this.root, directory);
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      if (directory === "") throw ioError("list", this.root, error);
      if (!isLinked) this.unlisted.set(directory, error);
      return;
    }
    if (directory !== "" && entries.some(({ name }) => name === CACHED_GEM_MARK)) return;
    let rules = around;
    if (directory !== "" && entries.some(({ name }) => name === ".git")) {
      const inner = repositoryAt(folder);
      // A second checkout is the same project over again. A submodule is a part of it, with rules of its own.
      if (inner.shared === this.repository?.shared) return;
      rules = rulesIn(inner.excludeFile, directory);
    }
    if (entries.some(({ name }) => name === ".gitignore"))
      rules = [...rulesIn(join(folder, ".gitignore"), directory), ...rules];

    for (const entry of entries) {
      const path = joinPath(directory, entry.name);
      if (this.isNeverRead(path)) continue;
      if (rulesExclude(entry.isDirectory() ? `${path}/` : path, rules) && !this.isTracked(path)) {
        if (entry.isDirectory() || mayBeLoaded(path)) this.ignored.push(path);
        continue;
      }
      const target = entry.isSymbolicLink() ? this.follow(path) : entry;
      const leavesRoot = isLinked || target !== entry;
      if (target?.isDirectory()) this.walk(path, rules, leavesRoot);
      else if (target?.isFile() && (!leavesRoot || mayBeLoaded(path))) {
        this.paths.push(path);
        if (leavesRoot) this.readOnly.add(path);
      }
    }
  }

  /** What a link leads to, unless that is missing, read already under its own path, or holds the whole project. */
  private follow(path: string): fs.Stats | undefined {
    try {
      const real = fs.realpathSync(join(this.root, path));
      if (isInside(real, this.root)) this.links.set(path, pathFrom(this.root, real));
      if ([this.root, ...this.followed].some((known) => isInside(real, known) || isInside(known, real)))
        return undefined;
      this.followed.add(real);
      return fs.statSync(real);
    } catch {
      return undefined;
    }
  }

  /** Lists the links within the root, and the views and locale files that Rails finds through a linked folder. */
  private addLinks(): void {
    for (const [link, target] of [...this.links]) {
      const mayHoldViews = isViewOrLocale(`${link}/a.erb`) || isViewOrLocale(`${link}/a.yml`);
      if (!mayHoldViews || isUnder(directoryOf(link), target)) continue;
      for (const path of this.paths)
        if (path !== target && isUnder(path, target)) this.links.set(joinPath(link, below(path, target)), path);
    }
    for (const link of this.links.keys()) {
      this.paths.push(link);
      this.readOnly.add(link);
    }
  }

  private trackedFiles(): ReturnType<typeof trackedFiles> {
    return (this.tracked ??= this.repository ? trackedFiles(this.root) : []);
  }

  /** No rule makes git ignore a file that it tracks, or a folder that holds one. */
  private isTracked(path: string): boolean {
    if (!this.trackedPaths) {
      this.trackedPaths = new Set();
      for (const file of this.trackedFiles())
        for (let at = file.path; at !== "" && !this.trackedPaths.has(at); at = directoryOf(at))
          this.trackedPaths.add(at);
    }
    return this.trackedPaths.has(path);
  }

  private findLeftOut(): string[] {
    const missing = new Set<string>();
    for (const { path, isLeftOut } of this.trackedFiles()) {
      if (!isLeftOut || !(languageOf(path, () => "") ?? isViewOrLocale(path))) continue;
      const steps = [path, ...directoriesAbove(path)];
      if (steps.some((step) => missing.has(step) || this.isNeverRead(step))) continue;
      const outermost = steps.findLast((step) => !fs.existsSync(join(this.root, step)));
      if (outermost !== undefined) missing.add(outermost);
    }
    return [...missing];
  }
}

function mayBeLoaded(path: string): boolean {
  return path.endsWith(".rb") || isViewOrLocale(path);
}
