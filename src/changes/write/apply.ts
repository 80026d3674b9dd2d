import * as fs from "node:fs";
import { join } from "node:path";
import { messageOf, RenestError } from "../../errors.js";
import { directoriesAbove } from "../../project/paths.js";
import { encode } from "../../project/reading/encoding.js";
import type { FileDelta } from "../draft.js";
import {
  dropOldJournals,
  hashOf,
  markJournal,
  removeJournal,
  saveJournal,
  snapshotPath,
  type Journal,
} from "./journal.js";
import { assertWhole, withLock } from "./lock.js";
import { saveSnapshot, type RunRecord } from "./snapshot.js";
import { restore } from "./undo.js";
import { changedError, Workspace, type StoredFile, type Target } from "./workspace.js";

/** Writes all the deltas or none. The journal is on disk before the first file is touched. */
export function applyDeltas(
  root: string,
  deltas: readonly FileDelta[],
  title: string,
  command?: string,
  record?: RunRecord,
): void {
  if (deltas.length === 0) return;
  withLock(root, (scratch) => {
    assertWhole(root);
    const paths = [...new Set(deltas.flatMap(({ before, after }) => [(before ?? after).path, after.path]))];
    const workspace = new Workspace(root, scratch);
    const current = new Map(paths.map((path) => [path, workspace.read(path)]));
    const targets = targetsOf(deltas, current);
    for (const path of paths) workspace.assertWritable(path);

    const foldersOf = (chosen: Target[]): string[] => [
      ...new Set(chosen.flatMap(({ path }) => directoriesAbove(path).slice(0, -1))),
    ];
    const emptied = foldersOf(targets.filter(({ file }) => !file));
    const journal: Journal = {
      title,
      command,
      time: new Date().toISOString(),
      entries: targets.map(({ path, file }) => ({
        path,
        before: current.get(path),
        afterHash: file && hashOf(file.bytes),
      })),
      createdFolders: foldersOf(targets).filter((folder) => !workspace.folder(folder)),
      folderModes: Object.fromEntries(
        emptied.map((folder) => [folder, (workspace.folder(folder)?.mode ?? 0o755) & 0o7777]),
      ),
    };
    workspace.stage(targets, emptied);
    const snapshot = join(scratch, "snapshot");
    if (record) saveSnapshot(root, { ...record, time: journal.time }, snapshot);
    const file = saveJournal(root, journal, join(scratch, "journal"));
    try {
      if (record) fs.renameSync(snapshot, snapshotPath(root, file.number));
      workspace.commit(targets, emptied);
      markJournal(root, file, false);
    } catch (error) {
      rollBack(root, journal, scratch, error);
      removeJournal(root, file);
      throw error;
    }
    dropOldJournals(root);
  });
}

/** What each path is to hold. Throws if a file is no longer as it was read. */
function targetsOf(deltas: readonly FileDelta[], current: Map<string, StoredFile | undefined>): Target[] {
  const targets = new Map<string, Target>([...current.keys()].map((path) => [path, { path }]));
  const sources = new Set(deltas.flatMap(({ before }) => before?.path ?? []));
  for (const { before, after } of deltas) {
    const stored = before && current.get(before.path);
    // A file that could not be read as text is only ever moved, bytes and all.
    const isOpaque = before?.problem !== undefined && before.text === "";
    if (before && !(stored && (isOpaque || stored.bytes.equals(encode(before.text, before.encoding)))))
      throw changedError(before.path);
    if (current.get(after.path) && !sources.has(after.path)) throw changedError(after.path);
    const bytes = stored && isOpaque ? stored.bytes : encode(after.text, after.encoding);
    targets.set(after.path, { path: after.path, file: { bytes, mode: stored?.mode ?? 0o644 } });
  }
  return [...targets.values()];
}

function rollBack(root: string, journal: Journal, scratch: string, cause: unknown): void {
  try {
    fs.rmSync(scratch, { recursive: true });
    fs.mkdirSync(scratch);
    restore(root, journal, scratch, "rollback");
  } catch {
    throw new RenestError(
      `${messageOf(cause)} The project is half rewritten. Once you have fixed the cause, run \`renest undo\` to restore every file.`,
    );
  }
}
