import * as fs from "node:fs";
import { homedir } from "node:os";
import { dirname, join, relative, resolve, sep } from "node:path";
import type ignore from "ignore";
import { ioError, RenestError } from "../errors.js";
import { lazy } from "../support.js";
import { below, joinPath } from "./paths.js";
import type { FileStore } from "./store.js";

const ignoreRules = lazy<typeof ignore>("ignore");
const RUBY_ENGINES = ["ruby", "jruby", "truffleruby"];
const NEVER_READ = /(^|\/)(\.git|\.hg|\.svn|\.renest|node_modules|vendor\/bundle)$/;

/** Tells whether rules in the syntax of `.gitignore` ignore a path, say to keep it, or do not mention it. */
export function ignoreTest(rules: string | readonly string[]): (path: string) => boolean | undefined {
  // A list comes from the configuration, where `./a.rb` is a natural way to write `/a.rb`.
  const anchored = typeof rules === "string" ? rules : rules.map((rule) => rule.replace(/^(!?)\.\//, "$1/"));
  const matcher = ignoreRules()({ ignorecase: false, allowRelativePaths: true }).add(anchored);
  return (path) => {
    const { ignored, unignored } = matcher.test(path);
    return ignored || (unignored ? false : undefined);
  };
}

/** The nearest folder at or above `start` with a Gemfile, a gemspec or `.git`, or else `start`'s own folder. */
export function findRoot(start: string): string {
  const absolute = resolve(start);
  const folder = fs.statSync(absolute, { throwIfNoEntry: false })?.isDirectory() ? absolute : dirname(absolute);
  for (let at = folder; ; at = dirname(at)) {
    if (entriesOf(at).some((name) => name === "Gemfile" || name === ".git" || name.endsWith(".gemspec"))) return at;
    if (at === dirname(at)) return folder;
  }
}

/** The names in a folder, or none if it cannot be listed. */
export function entriesOf(directory: string): string[] {
  try {
    return fs.readdirSync(directory).sort();
  } catch {
    return [];
  }
}

/** The text of a small file that need not exist. */
export function readIfThere(path: string): string | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })?.isFile()
      ? fs.readFileSync(path, "utf8").replace(/^\ufeff/, "")
      : undefined;
  } catch {
    return undefined;
  }
}

/** The folders that Bundler is told to install this project's gems in. */
export function bundlePaths(root: string): string[] {
  const configured = [root, homedir()].map(
    (folder) => /^BUNDLE_PATH:\s*["']?([^"'\r\n]+)/m.exec(readIfThere(join(folder, ".bundle/config")) ?? "")?.[1],
  );
  return [process.env.BUNDLE_PATH, ...configured, "vendor/bundle"].flatMap((path) => (path ? resolve(root, path) : []));
}

export function realFolder(given: string): string {
  try {
    const real = fs.realpathSync(given);
    if (fs.statSync(real).isDirectory()) return real;
  } catch (error) {
    throw ioError("open", given, error);
  }
  throw new RenestError(`${given} is not a folder. Give the folder that holds the project.`);
}

function isInside(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep);
}

interface Rules {
  test(path: string): boolean | undefined;
}

export class DiskStore implements FileStore {
  readonly root: string;
  readonly paths: string[] = [];
  readonly ignored: string[] = [];
  readonly readOnly = new Set<string>();
  readonly unlisted = new Map<string, unknown>();
  private readonly scratch = Buffer.allocUnsafe(2 ** 18);
  private readonly followed = new Set<string>();
  private readonly installedGems: Set<string>;

  constructor(root: string) {
    this.root = realFolder(root);
    // Bundler's path may be one that the project uses too, such as `vendor`.
    const homes = bundlePaths(this.root).flatMap((bundle) => RUBY_ENGINES.map((engine) => join(bundle, engine)));
    this.installedGems = new Set(homes.map((home) => relative(this.root, home).split(sep).join("/")));
    this.walk("", this.outerRules(), false);
    this.paths.sort();
  }

  read(path: string, limit: number): Buffer | undefined {
    return this.opened(path, (descriptor) => {
      const { size } = fs.fstatSync(descriptor);
      if (size > limit) return undefined;
      const bytes = size <= this.scratch.length ? this.scratch.subarray(0, size) : Buffer.allocUnsafe(size);
      let filled = 0;
      for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
        count = fs.readSync(descriptor, bytes, filled, bytes.length - filled, filled);
      }
      return bytes.subarray(0, filled);
    });
  }

  rubyFilesAt(path: string): string[] {
    try {
      const stats = this.isNeverRead(path) ? undefined : fs.lstatSync(join(this.root, path));
      if (!stats?.isDirectory()) return stats?.isFile() && path.endsWith(".rb") ? [path] : [];
    } catch {
      return [];
    }
    return entriesOf(join(this.root, path)).flatMap((name) => this.rubyFilesAt(joinPath(path, name)));
  }

  firstLine(path: string): string {
    const head = Buffer.alloc(128);
    try {
      return head.toString(
        "latin1",
        0,
        this.opened(path, (descriptor) => fs.readSync(descriptor, head)),
      );
    } catch {
      return "";
    }
  }

  exists(path: string): boolean {
    try {
      return fs.lstatSync(join(this.root, path), { throwIfNoEntry: false }) !== undefined;
    } catch {
      return true;
    }
  }

  isExecutable(path: string): boolean {
    return ((fs.statSync(join(this.root, path), { throwIfNoEntry: false })?.mode ?? 0) & 0o100) !== 0;
  }

  private isNeverRead(path: string): boolean {
    return NEVER_READ.test(path) || this.installedGems.has(path);
  }

  private opened<T>(path: string, use: (descriptor: number) => T): T {
    const descriptor = fs.openSync(`${this.root}/${path}`, "r");
    try {
      return use(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** The rules of the repository that holds the root: its exclude file, and each `.gitignore` above the root. */
  private outerRules(): Rules[] {
    const rules: Rules[] = [];
    for (let at = this.root; ; at = dirname(at)) {
      const prefix = relative(at, this.root).split(sep).join("/");
      const isTop = fs.existsSync(join(at, ".git"));
      for (const file of [...(prefix ? [".gitignore"] : []), ...(isTop ? [".git/info/exclude"] : [])]) {
        const text = readIfThere(join(at, file));
        const test = text !== undefined && /^[^#\s]/m.test(text) ? ignoreTest(text) : undefined;
        // A root that the repository ignores as a whole was chosen on purpose.
        if (test && !(prefix && test(`${prefix}/`))) rules.push({ test: (path) => test(joinPath(prefix, path)) });
      }
      if (isTop) return rules;
      if (at === dirname(at)) return [];
    }
  }

  private walk(directory: string, outerRules: Rules[], isLinked: boolean): void {
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(join(this.root, directory), { withFileTypes: true });
    } catch (error) {
      if (directory === "") throw ioError("list", this.root, error);
      if (!isLinked) this.unlisted.set(directory, error);
      return;
    }
    let rules = outerRules;
    if (entries.some(({ name }) => name === ".gitignore")) {
      const test = ignoreTest(readIfThere(join(this.root, directory, ".gitignore")) ?? "");
      rules = [{ test: (path) => test(below(path, directory)) }, ...outerRules];
    }
    for (const entry of entries) {
      const path = joinPath(directory, entry.name);
      if (this.isNeverRead(path)) continue;
      if (isIgnored(entry.isDirectory() ? `${path}/` : path, rules)) {
        if (entry.isDirectory() || path.endsWith(".rb")) this.ignored.push(path);
        continue;
      }
      const target = entry.isSymbolicLink() ? this.outsideTarget(path) : entry;
      const leavesRoot = isLinked || target !== entry;
      if (target?.isDirectory()) this.walk(path, rules, leavesRoot);
      else if (target?.isFile() && (!leavesRoot || path.endsWith(".rb"))) {
        this.paths.push(path);
        if (leavesRoot) this.readOnly.add(path);
      }
    }
  }

  /** What a link leads to, unless that is missing, read already under its own path, or holds the whole project. */
  private outsideTarget(path: string): fs.Stats | undefined {
    try {
      const real = fs.realpathSync(join(this.root, path));
      const isKnown = [this.root, ...this.followed].some((known) => isInside(real, known) || isInside(known, real));
      if (isKnown) return undefined;
      this.followed.add(real);
      return fs.statSync(real);
    } catch {
      return undefined;
    }
  }
}

function isIgnored(path: string, rules: Rules[]): boolean {
  for (const each of rules) {
    const verdict = each.test(path);
    if (verdict !== undefined) return verdict;
  }
  return false;
}
