import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { errorCode, ioError, RenestError } from "../../errors.js";
import { directoriesAbove, directoryOf } from "../../project/paths.js";
import { LetterCase } from "./letter-case.js";

export interface StoredFile {
  bytes: Buffer;
  mode: number;
}

/** A path and what it is to hold. Without `file` it is to be removed. */
export interface Target {
  path: string;
  file?: StoredFile;
}

/** The project's files on disk, for one write or undo. It follows no link, and replaces each file in one step. */
export class Workspace {
  private readonly seen = new Map<string, fs.Stats | undefined>();
  private readonly folders = new Map<string, fs.Stats | undefined>();
  private readonly letterCase: LetterCase;

  constructor(
    private readonly root: string,
    private readonly scratch: string,
  ) {
    this.letterCase = new LetterCase(root);
  }

  /** What a path holds now. */
  read(path: string): StoredFile | undefined {
    return this.guarded("read", path, () => {
      const isReachable = directoriesAbove(path)
        .reverse()
        .every((folder) => this.folder(folder));
      const stats = isReachable ? this.stat(path) : undefined;
      this.seen.set(path, stats);
      if (stats && !stats.isFile())
        throw new RenestError(
          `${path} is a link or a folder, not a plain file. Move it away, then run the command again.`,
        );
      return stats && { bytes: fs.readFileSync(join(this.root, path)), mode: stats.mode & 0o7777 };
    });
  }

  /** The folder's details, if it exists. */
  folder(path: string): fs.Stats | undefined {
    if (!this.folders.has(path)) {
      const stats = this.stat(path);
      if (stats?.isSymbolicLink())
        throw new RenestError(
          `${path} is a link, and renest does not write through links. Replace it with a folder, or exclude it.`,
        );
      this.folders.set(path, stats?.isDirectory() ? stats : undefined);
    }
    return this.folders.get(path);
  }

  /** Throws unless the file, which has been read, and the folder that will hold it may be written. */
  assertWritable(path: string): void {
    const folder = directoriesAbove(path).find((each) => this.folders.get(each)) ?? "";
    for (const [each, stats] of [
      [path, this.seen.get(path)],
      [folder, this.folder(folder)],
    ] as const) {
      // The superuser may write anything, but the owner's wish still counts.
      if (stats && (stats.mode & 0o222) === 0) {
        throw new RenestError(
          `${each || this.root} is read-only. Make it writable (chmod u+w), then run the command again. Nothing was written.`,
        );
      }
    }
    this.guarded("write", path, () => fs.accessSync(join(this.root, folder), fs.constants.W_OK));
  }

  /** Writes the new contents aside, so that a full disk shows before anything is replaced. */
  stage(targets: readonly Target[], removable: readonly string[]): void {
    const written = targets.flatMap(({ path, file }) => (file ? path : []));
    const removed = targets.flatMap(({ path, file }) => (file ? [] : path));
    this.letterCase.assertDistinct(written, removed, removable);
    targets.forEach(({ path, file }, at) => {
      if (!file) return;
      this.guarded("write", path, () => {
        const descriptor = fs.openSync(join(this.scratch, String(at)), "wx", 0o600);
        try {
          fs.writeFileSync(descriptor, file.bytes);
          const owner =
            this.seen.get(path) ??
            this.folders.get(directoriesAbove(path).find((each) => this.folders.get(each)) ?? "");
          if (owner && process.getuid?.() === 0) fs.fchownSync(descriptor, owner.uid, owner.gid);
          fs.fchmodSync(descriptor, file.mode);
        } finally {
          fs.closeSync(descriptor);
        }
      });
    });
  }

  /** Puts the staged files in place. Removals come first, which frees a name that differs only in letter case. */
  commit(targets: readonly Target[], removable: readonly string[]): void {
    for (const { path, file } of targets) {
      if (!file) this.replace(path, () => fs.rmSync(join(this.root, path), { force: true }));
    }
    const needed = new Set(targets.flatMap(({ path, file }) => (file ? directoriesAbove(path) : [])));
    for (const folder of [...removable].sort((a, b) => b.length - a.length))
      if (!needed.has(folder)) this.removeIfEmpty(folder);
    targets.forEach(({ path, file }, at) => {
      if (!file) return;
      this.replace(path, () => {
        if (!this.seen.get(path)) makeFolder(join(this.root, directoryOf(path)));
        moveFile(join(this.scratch, String(at)), join(this.root, path));
      });
    });
  }

  private replace(path: string, act: () => void): void {
    this.guarded("write", path, () => {
      const [then, now] = [this.seen.get(path), this.stat(path)];
      if (then?.mtimeMs !== now?.mtimeMs || then?.size !== now?.size) throw changedError(path);
      act();
    });
  }

  private removeIfEmpty(folder: string): void {
    try {
      if (folder !== "" && [...directoriesAbove(folder).reverse(), folder].every((each) => this.folder(each)))
        fs.rmdirSync(join(this.root, folder));
    } catch (error) {
      if (!errorCode(error)) throw error;
    }
  }

  /** A path that is spelled otherwise on disk counts as absent. */
  private stat(path: string): fs.Stats | undefined {
    if (this.letterCase.isMisspelled(path)) return undefined;
    try {
      return fs.lstatSync(join(this.root, path), { throwIfNoEntry: false });
    } catch (error) {
      if (errorCode(error) === "ENOTDIR") return undefined;
      throw error;
    }
  }

  private guarded<T>(action: string, path: string, act: () => T): T {
    try {
      return act();
    } catch (error) {
      throw error instanceof RenestError ? error : ioError(action, path, error);
    }
  }
}

export function changedError(path: string): RenestError {
  return new RenestError(`${path} has changed since renest read it, so nothing was written. Run the command again.`);
}

/** What the superuser makes goes to the owner of the folder around it, who could not write there otherwise. */
function makeFolder(folder: string): void {
  const first = fs.mkdirSync(folder, { recursive: true });
  if (first === undefined || process.getuid?.() !== 0) return;
  const { uid, gid } = fs.statSync(dirname(first));
  for (let at = folder; at.length >= first.length; at = dirname(at)) fs.lchownSync(at, uid, gid);
}

function moveFile(from: string, to: string): void {
  try {
    fs.renameSync(from, to);
  } catch (error) {
    if (errorCode(error) !== "EXDEV") throw error;
    const beside = `${to}.renest-new`;
    fs.rmSync(beside, { force: true });
    fs.copyFileSync(from, beside, fs.constants.COPYFILE_EXCL);
    fs.renameSync(beside, to);
  }
}
