import * as fs from "node:fs";
import { join } from "node:path";
import { ioError, RenestError } from "../../errors.js";
import { entriesOf } from "../../project/disk/folders.js";
import { isProjectPath } from "../../project/paths.js";
import { hashing } from "../../support/hashing.js";

export const STATE_FOLDER = ".renest";
const VERSION = 1;
const RUNS_KEPT = 20;
/** Each is about as large as the project's source. */
const SNAPSHOTS_KEPT = 3;

/** What one path held before a run, and what the run leaves there. Absent means no file. */
export interface JournalEntry {
  path: string;
  before?: { bytes: Buffer; mode: number };
  afterHash?: string;
}

/** What tells one run from another. Older journals have only the title. */
export interface Run {
  title: string;
  /** The command line, if the run was made by one. */
  command?: string;
  /** When it was written, in ISO 8601. */
  time?: string;
}

export interface Journal extends Run {
  entries: JournalEntry[];
  createdFolders: string[];
  /** The mode of each folder that the run may empty and remove. */
  folderModes: Record<string, number>;
}

/** A journal on disk. It is `pending` from before the first write of a run or an undo until after the last. */
export interface JournalFile {
  number: number;
  pending: boolean;
}

export function hashOf(bytes: Buffer): string {
  return hashing("sha256").update(bytes).digest("hex");
}

export function journalPath(root: string, { number, pending }: JournalFile): string {
  return join(root, STATE_FOLDER, `${number}.${pending ? "pending" : "journal"}`);
}

/** The journals of a project, the latest last. */
export function listJournals(root: string): JournalFile[] {
  const matches = entriesOf(join(root, STATE_FOLDER)).map((name) => /^([1-9]\d{0,8})\.(pending|journal)$/.exec(name));
  return matches
    .flatMap((match) => (match ? { number: Number(match[1]), pending: match[2] === "pending" } : []))
    .sort((a, b) => a.number - b.number);
}

/** The format is one line of JSON, and then the old bytes of each file in the order of the entries. */
export function saveJournal(root: string, journal: Journal, scratch: string): JournalFile {
  const file = { number: (listJournals(root).at(-1)?.number ?? 0) + 1, pending: true };
  const entries = journal.entries.map(({ path, before, afterHash }) => ({
    path,
    before: before && { size: before.bytes.length, mode: before.mode, hash: hashOf(before.bytes) },
    afterHash,
  }));
  const descriptor = fs.openSync(scratch, "wx", 0o600);
  try {
    const header = Buffer.from(`${JSON.stringify({ version: VERSION, ...journal, entries })}\n`);
    fs.writeFileSync(
      descriptor,
      Buffer.concat([header, ...journal.entries.flatMap(({ before }) => before?.bytes ?? [])]),
    );
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
  fs.renameSync(scratch, journalPath(root, file));
  return file;
}

export function markJournal(root: string, file: JournalFile, pending: boolean): JournalFile {
  fs.renameSync(journalPath(root, file), journalPath(root, { ...file, pending }));
  return { ...file, pending };
}

export function snapshotPath(root: string, number: number): string {
  return join(root, STATE_FOLDER, `${number}.snapshot`);
}

export function removeJournal(root: string, file: JournalFile): void {
  fs.rmSync(journalPath(root, file));
  fs.rmSync(snapshotPath(root, file.number), { force: true });
}

export function dropOldJournals(root: string): void {
  const journals = listJournals(root);
  for (const { number } of journals.slice(0, -SNAPSHOTS_KEPT)) fs.rmSync(snapshotPath(root, number), { force: true });
  for (const file of journals.slice(0, -RUNS_KEPT)) fs.rmSync(journalPath(root, file), { force: true });
}

interface StoredJournal extends Omit<Journal, "entries"> {
  version: unknown;
  entries: { path: string; before?: { size: number; mode: number; hash: string }; afterHash?: string }[];
}

/** Reads a journal without trusting it: it may have come with a cloned repository. */
export function loadJournal(root: string, file: JournalFile): Journal {
  const path = journalPath(root, file);
  const unusable = (
    cause: string,
    remedy: string = "Delete that file, and restore the project from version control if necessary.",
  ): RenestError => new RenestError(`Cannot use the undo journal ${path}: ${cause}. Nothing was changed. ${remedy}`);
  try {
    if (!fs.lstatSync(path).isFile()) throw unusable("it is not a plain file");
    const bytes = fs.readFileSync(path);
    let offset = bytes.indexOf("\n") + 1;
    const stored = JSON.parse(bytes.toString("utf8", 0, offset)) as StoredJournal;
    if (stored.version !== VERSION)
      throw unusable(
        `it has version ${String(stored.version)}, and this renest reads version ${VERSION}`,
        "Upgrade renest.",
      );
    const stray = [
      ...stored.entries.map((entry) => entry.path),
      ...stored.createdFolders,
      ...Object.keys(stored.folderModes),
    ].find((each) => !isProjectPath(each));
    if (stray !== undefined) throw unusable(`it names ${JSON.stringify(stray)}, which is outside the project`);
    const entries = stored.entries.map(({ path: entryPath, before, afterHash }) => {
      const old = before && { bytes: bytes.subarray(offset, (offset += before.size)), mode: before.mode & 0o777 };
      if (old && hashOf(old.bytes) !== before.hash) throw unusable(`its copy of ${entryPath} is damaged`);
      return { path: entryPath, before: old, afterHash };
    });
    return {
      title: String(stored.title),
      command: typeof stored.command === "string" ? stored.command : undefined,
      time: typeof stored.time === "string" && !Number.isNaN(Date.parse(stored.time)) ? stored.time : undefined,
      entries,
      createdFolders: stored.createdFolders,
      folderModes: stored.folderModes,
    };
  } catch (error) {
    if (error instanceof RenestError) throw error;
    throw error instanceof Error && "syscall" in error ? ioError("read", path, error) : unusable("it is damaged");
  }
}
