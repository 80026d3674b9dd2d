import * as fs from "node:fs";
import { join } from "node:path";
import { RenestError } from "../../errors.js";
import type { Level } from "../../notes.js";
import { isProjectPath } from "../../project/paths.js";
import { snapshotPath } from "./journal.js";

const VERSION = 1;
/** A larger file is only noted by its size, unless it may be code or settings. */
const MAX_STORED = 256 * 1024;
const MAY_BE_LOADED = /\.(rb|rake|erb|haml|slim|ya?ml|json|sql|lock)$/;

/** What a run did, as far as `renest verify` needs to know. */
export interface RunRecord {
  /** Every file of the project before the run. */
  paths: readonly string[];
  transforms: string[];
  /** The renames of each step. */
  steps: { from: string; to: string; keepStoredNames: boolean }[][];
  moves: { from: string; to: string }[];
  /** The database tables that it renames, in order. */
  tables?: { from: string; to: string }[];
  /** The things to review, at their places before the run. */
  notes: { code: string; level?: Level; path: string; line: number }[];
}

/** A file as it was. One with neither `bytes` nor `link` was too large to keep. */
export interface SnapshotFile {
  path: string;
  size: number;
  mode: number;
  link?: string;
  bytes?: Buffer;
}

/** The whole project before a run. The journal alone would let later edits to other files into the old version. */
export interface Snapshot extends Omit<RunRecord, "paths"> {
  files: SnapshotFile[];
}

interface Trailer extends Omit<Snapshot, "files"> {
  version: unknown;
  /** That of the journal which it belongs to. */
  time: string | undefined;
  files: (Omit<SnapshotFile, "bytes"> & { isStored: boolean })[];
}

/** The format is the bytes of each stored file, a line end, and one line of JSON. So no more than a file is in memory. */
export function saveSnapshot(root: string, { paths, ...run }: RunRecord & { time?: string }, target: string): void {
  const descriptor = fs.openSync(target, "wx", 0o600);
  try {
    const pending: Buffer[] = [];
    const flush = (): void => fs.writeFileSync(descriptor, Buffer.concat(pending.splice(0)));
    const files = paths.flatMap((path) => {
      const { bytes, ...file } = readSnapshotFile(root, path) ?? {};
      if (bytes && pending.push(bytes) > 200) flush();
      return "path" in file ? { ...file, isStored: bytes !== undefined } : [];
    });
    pending.push(Buffer.from(`\n${JSON.stringify({ version: VERSION, ...run, files })}`));
    flush();
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Nothing, if the file is gone or cannot be read. */
export function readSnapshotFile(root: string, path: string): SnapshotFile | undefined {
  try {
    const stats = fs.lstatSync(join(root, path));
    const file = { path, size: stats.size, mode: stats.mode & 0o777 };
    if (stats.isSymbolicLink()) return { ...file, link: fs.readlinkSync(join(root, path)) };
    if (!stats.isFile()) return undefined;
    if (stats.size > MAX_STORED && !MAY_BE_LOADED.test(path)) return file;
    const bytes = fs.readFileSync(join(root, path));
    return { ...file, size: bytes.length, bytes };
  } catch {
    return undefined;
  }
}

/** Reads a snapshot without trusting it. Nothing, if the journal of that time has none. */
export function loadSnapshot(root: string, number: number, time: string | undefined): Snapshot | undefined {
  const path = snapshotPath(root, number);
  const unusable = (
    cause: string,
    remedy: string = "Run `renest undo`, and then repeat the command that made the changes.",
  ): RenestError => new RenestError(`Cannot rebuild the old version from ${path}: ${cause}. ${remedy}`);
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  try {
    const bytes = fs.readFileSync(path);
    const end = bytes.lastIndexOf("\n");
    const { version, time: own, files, ...run } = JSON.parse(bytes.toString("utf8", end)) as Trailer;
    if (version !== VERSION)
      throw unusable(`it has version ${String(version)}, and this renest reads version ${VERSION}`, "Upgrade renest.");
    if (own !== time) return undefined;
    if (files.some((file) => !isProjectPath(file.path))) throw unusable("it names a file outside the project");
    let offset = 0;
    const loaded = files.map(({ isStored, ...file }) => ({
      ...file,
      bytes: isStored ? bytes.subarray(offset, (offset += file.size)) : undefined,
    }));
    if (offset !== end) throw unusable("it is damaged");
    return { ...run, files: loaded };
  } catch (error) {
    throw error instanceof RenestError ? error : unusable("it is damaged");
  }
}
