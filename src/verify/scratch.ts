import * as fs from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { STATE_FOLDER } from "../changes/write/journal.js";
import { liveOwner, lockSignature } from "../changes/write/lock.js";
import { readSnapshotFile, type SnapshotFile } from "../changes/write/snapshot.js";
import { RenestError, ioError } from "../errors.js";
import { entriesOf, readIfThere } from "../project/disk/folders.js";
import { directoriesAbove, joinPath } from "../project/paths.js";
import { lazy } from "../support/lazy.js";
import type { LastRun } from "./last-run.js";

export const SIDES = ["before", "after"] as const;
export type Side = (typeof SIDES)[number];

/** Always the same, so that Bootsnap's cache, which goes by paths, serves the next run too. */
export const SCRATCH = `${STATE_FOLDER}/verify`;
const NEVER_LINKED = /^\.(git|hg|svn|renest)$/;
/** Each parallel worker has a database of its own, with a number after the name. */
const SQLITE = /\.(sqlite3?|db)([-_]\d+)?(-wal|-shm|-journal)?$/;

const rubySources = lazy<Record<string, string>>("#ruby");

/**
 * A copy of each version of the project, inside the project so that a container sees it. The project's code runs only
 * there, so nothing that it writes, such as a lock file or a schema, reaches the work tree.
 */
export class Scratch {
  readonly folder: string;
  /** Where a copy lies within the folder of its side. It is deep enough for the gems at `../` to lie there too. */
  private readonly inner: string;
  private readonly neighbours: string[];

  /** Throws if another verification is running. */
  constructor(private readonly root: string) {
    this.folder = join(root, SCRATCH);
    const lock = readIfThere(join(root, "Gemfile.lock")) ?? "";
    this.neighbours = [...lock.matchAll(/^ {2}remote: ((?:\.\.\/)+[^/\r\n]+)/gm)].map(([, path = ""]) => path);
    const depth = Math.max(1, ...this.neighbours.map((path) => path.split("../").length - 1));
    this.inner = Array<string>(depth).fill("app").join("/");
    const owner = liveOwner(join(this.folder, "alive"));
    if (owner)
      throw new RenestError(`Another \`renest verify\` is running in this project (${owner}). Wait for it to end.`);
  }

  rootOf(side: Side): string {
    return join(this.folder, side, this.inner);
  }

  /** `paths` are the project's files now. */
  build(run: LastRun, paths: readonly string[]): void {
    try {
      this.write("alive", lockSignature());
      this.write("root", this.inner);
      this.write("renamed", run.renamed.join("\n"));
      this.write("tables", (run.snapshot.tables ?? []).map(({ from }) => `${from} ${run.newTable(from)}\n`).join(""));
      for (const [path, text] of Object.entries(rubySources())) this.write(`ruby/${path}`, text);
      const current = paths.flatMap((path) => readSnapshotFile(this.root, path) ?? []);
      const known = new Set(
        [...paths, ...run.snapshot.files.map(({ path }) => path)].flatMap((path) => [path, ...directoriesAbove(path)]),
      );
      this.copy("before", run.snapshot.files, known, (path) => run.newPath(path));
      this.copy("after", current, known, (path) => path);
    } catch (error) {
      throw error instanceof RenestError ? error : ioError("write", this.folder, error);
    }
  }

  /** The lines that Ruby has written to one of its answers, which is then emptied. */
  take(side: Side, answer: string): unknown[][] {
    const path = join(this.folder, `${side}.${answer}`);
    const lines = readIfThere(path)?.split("\n").slice(0, -1) ?? [];
    fs.rmSync(path, { force: true });
    return lines.map((line) => JSON.parse(line) as unknown[]);
  }

  /** Tells each Ruby to stop, even one in a container that no signal reaches. */
  callOff(): void {
    fs.rmSync(join(this.folder, "alive"), { force: true });
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private write(path: string, text: string): void {
    fs.mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    fs.writeFileSync(join(this.folder, path), text);
  }

  /** `known` has the files and folders of both versions. All else is ignored by git, such as gems and settings, and is linked. */
  private copy(
    side: Side,
    files: readonly SnapshotFile[],
    known: ReadonlySet<string>,
    pathNow: (path: string) => string,
  ): void {
    const copy = this.rootOf(side);
    const folders = new Set(["", ...files.flatMap(({ path }) => directoriesAbove(path))]);
    // Links are made last, so that no write can pass through one.
    const links = [...this.neighbours, ...siblingsNamedIn(this.root, files)].map((path) => ({
      path,
      target: join(this.root, path),
    }));
    for (const folder of folders) fs.mkdirSync(join(copy, folder), { recursive: true });
    for (const { path, size, mode, link, bytes } of files) {
      const now = join(this.root, pathNow(path));
      if (SQLITE.test(path) && !isTestDatabase(path)) continue;
      if (bytes) fs.writeFileSync(join(copy, path), bytes, { mode });
      else if (link !== undefined) links.push({ path, target: linkTarget(this.root, copy, path, link) });
      else if (fs.statSync(now, { throwIfNoEntry: false })?.size === size)
        fs.copyFileSync(now, join(copy, path), fs.constants.COPYFILE_FICLONE);
      else
        throw new RenestError(
          `Cannot rebuild the old version: ${path} has changed, and was too large to be kept. Put it back for now.`,
        );
    }
    for (const folder of folders) {
      for (const name of entriesOf(join(this.root, folder))) {
        const path = joinPath(folder, name);
        if (known.has(path) || NEVER_LINKED.test(name) || (SQLITE.test(name) && !isTestDatabase(path))) continue;
        const stats = fs.lstatSync(join(this.root, path));
        // A link would let Ruby find its way back into the work tree, and both versions would write to one database.
        if (stats.isFile() && (stats.size < 1e6 || SQLITE.test(name)))
          fs.copyFileSync(join(this.root, path), join(copy, path));
        else links.push({ path, target: join(this.root, path) });
      }
    }
    for (const { path, target } of links)
      if (!folders.has(path) && !fs.lstatSync(join(copy, path), { throwIfNoEntry: false }))
        fs.symlinkSync(relative(dirname(join(copy, path)), target), join(copy, path));
    this.write(`${side}.files`, files.map(({ path }) => path).join("\n"));
  }
}

/** What lies beside the project and may be required by a path, as `common` is by `require_relative "../../common/a"`. */
function siblingsNamedIn(root: string, files: readonly SnapshotFile[]): string[] {
  const code = files.flatMap(({ path, bytes }) =>
    path.endsWith(".rb") && bytes?.includes("../") ? bytes.toString() : [],
  );
  const named = new Set(code.flatMap((text) => text.match(/(?<=\.\.\/)\w[\w-]*/g) ?? []));
  return entriesOf(dirname(root))
    .filter((name) => name !== basename(root) && named.has(name.replace(/\.rb$/, "")))
    .map((name) => `../${name}`);
}

function isTestDatabase(path: string): boolean {
  return /test|spec/i.test(path);
}

/** A link within the project leads to the same place in the copy. */
function linkTarget(root: string, copy: string, path: string, link: string): string {
  const target = resolve(root, dirname(path), link);
  return relative(root, target).startsWith("..") ? target : join(copy, relative(root, target));
}
