import * as fs from "node:fs";
import { join } from "node:path";
import { RenestError } from "../../errors.js";
import { realFolder } from "../../project/disk/folders.js";
import { directoriesAbove } from "../../project/paths.js";
import { firstFew } from "../../support/wording.js";
import { inUndoOrder } from "./history.js";
import { hashOf, listJournals, loadJournal, markJournal, removeJournal, type Journal, type Run } from "./journal.js";
import { withLock } from "./lock.js";
import { setAside, type SetAside } from "./set-aside.js";
import { Workspace, type Target } from "./workspace.js";

/** What an undo took back. */
export interface Undone extends Run {
  /** The paths that were restored or removed. */
  paths: string[];
  /** Where the later edits went, if any were set aside. */
  setAside?: SetAside;
}

/** How to take a run back. */
export interface UndoOptions {
  /** Copy the files that were edited after the run into `.renest/`, and go on. */
  setAside?: boolean;
}

interface RestoreOptions extends UndoOptions {
  beforeWriting?: () => void;
}

/**
 * Takes back the last run applied in this folder, finished or not. Throws, with nothing changed, if that
 * would destroy later edits. Gives nothing if there is no run to take back.
 */
export function undo(folder: string, options: UndoOptions = {}): Undone | undefined {
  const root = realFolder(folder);
  if (listJournals(root).length === 0) return undefined;
  return withLock(root, (scratch) => {
    let [file] = inUndoOrder(root);
    if (!file) return undefined;
    const journal = loadJournal(root, file);
    const restored = restore(root, journal, scratch, file.pending ? "interrupted" : "finished", {
      setAside: options.setAside,
      beforeWriting: () => {
        if (file) file = markJournal(root, file, true);
      },
    });
    removeJournal(root, file);
    return { title: journal.title, command: journal.command, time: journal.time, ...restored };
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
  options: RestoreOptions = {},
): Pick<Undone, "paths" | "setAside"> {
  const workspace = new Workspace(root, scratch);
  const targets: Target[] = [];
  const edited: Target[] = [];
  for (const { path, before, afterHash } of journal.entries) {
    const now = workspace.read(path);
    if (now && before ? now.bytes.equals(before.bytes) : now === before) continue;
    const isAsWritten = (now && hashOf(now.bytes)) === afterHash;
    // A power cut can leave a file empty.
    const isEdited = !isAsWritten && !(run === "interrupted" && !now?.bytes.length);
    if (isEdited) edited.push({ path, file: now });
    if (!isEdited || options.setAside)
      targets.push({ path, file: before && { ...before, mode: now?.mode ?? before.mode } });
  }
  if (edited.length > 0 && run !== "rollback" && !options.setAside) throw editedError(journal, edited);
  if (run !== "rollback") for (const { path } of targets) workspace.assertWritable(path);
  const recreated = targets
    .flatMap(({ path, file }) => (file ? directoriesAbove(path) : []))
    .filter((folder) => !workspace.folder(folder));
  workspace.stage(targets, journal.createdFolders);
  const copies = options.setAside ? edited.flatMap(({ path, file }) => (file ? { path, file } : [])) : [];
  const saved = copies.length > 0 ? setAside(root, copies) : undefined;
  options.beforeWriting?.();
  workspace.commit(targets, journal.createdFolders);
  for (const folder of new Set(recreated))
    fs.chmodSync(join(root, folder), (journal.folderModes[folder] ?? 0o755) & 0o2777);
  return { paths: targets.map(({ path }) => path), setAside: saved };
}

function editedError({ title, command }: Run, edited: readonly Target[]): RenestError {
  const paths = edited.map(({ path }) => path);
  const named = firstFew(paths, 5);
  return new RenestError(
    `Cannot undo: ${named} changed after renest's run ${command ? `\`${command}\`` : `"${title}"`}, and those edits would be lost. Nothing was changed. Run undo again with --set-aside, which first copies the edited files into .renest/.`,
  );
}
