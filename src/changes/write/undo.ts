import * as fs from "node:fs";
import { join } from "node:path";
import { RenestError } from "../../errors.js";
import { realFolder } from "../../project/disk/folders.js";
import { directoriesAbove } from "../../project/paths.js";
import { hashOf, journalPath, listJournals, loadJournal, markJournal, type Journal } from "./journal.js";
import { withLock } from "./lock.js";
import { Workspace, type Target } from "./workspace.js";

/** What an undo took back. */
export interface Undone {
  title: string;
  /** The paths that were restored or removed. */
  paths: string[];
}

/**
 * Takes back the last run applied in this folder, finished or not. Throws, with nothing changed, if that
 * would destroy later edits. Gives nothing if there is no run to take back.
 */
export function undo(folder: string): Undone | undefined {
  const root = realFolder(folder);
  if (listJournals(root).length === 0) return undefined;
  return withLock(root, (scratch) => {
    const journals = listJournals(root);
    let file = journals.findLast(({ pending }) => pending) ?? journals.at(-1);
    if (!file) return undefined;
    const journal = loadJournal(root, file);
    const paths = restore(root, journal, scratch, file.pending ? "interrupted" : "finished", () => {
      if (file) file = markJournal(root, file, true);
    });
    fs.rmSync(journalPath(root, file));
    return { title: journal.title, paths };
  });
}

/**
 * Gives each path in a journal its old contents. A path may be in its old state or its new one, so this
 * can itself be cut off and run again. In a rollback, a file that someone else just edited keeps that edit.
 */
export function restore(
  root: string,
  journal: Journal,
  scratch: string,
  run: "finished" | "interrupted" | "rollback",
  beforeWriting?: () => void,
): string[] {
  const workspace = new Workspace(root, scratch);
  const targets: Target[] = [];
  const edited: string[] = [];
  for (const { path, before, afterHash } of journal.entries) {
    const now = workspace.read(path);
    if (now && before ? now.bytes.equals(before.bytes) : now === before) continue;
    const isAsWritten = (now && hashOf(now.bytes)) === afterHash;
    // A power cut can leave a file empty.
    if (isAsWritten || (run === "interrupted" && !now?.bytes.length))
      targets.push({ path, file: before && { ...before, mode: now?.mode ?? before.mode } });
    else edited.push(path);
  }
  if (edited.length > 0 && run !== "rollback") {
    const named = edited.slice(0, 5).join(", ") + (edited.length > 5 ? ` and ${edited.length - 5} more` : "");
    throw new RenestError(
      `Cannot undo: ${named} changed after renest's run, and those edits would be lost. Nothing was changed. Take the edits back or set them aside (git stash), then undo again.`,
    );
  }
  if (run !== "rollback") for (const { path } of targets) workspace.assertWritable(path);
  const recreated = targets
    .flatMap(({ path, file }) => (file ? directoriesAbove(path) : []))
    .filter((folder) => !workspace.folder(folder));
  workspace.stage(targets, journal.createdFolders);
  beforeWriting?.();
  workspace.commit(targets, journal.createdFolders);
  for (const folder of new Set(recreated))
    fs.chmodSync(join(root, folder), (journal.folderModes[folder] ?? 0o755) & 0o2777);
  return targets.map(({ path }) => path);
}
