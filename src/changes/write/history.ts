import { messageOf } from "../../errors.js";
import { listJournals, loadJournal, type JournalFile, type Run } from "./journal.js";

/** A run that is still in the journal. */
export interface PastRun extends Run {
  /** How many paths it wrote or removed. */
  paths: number;
  interrupted: boolean;
  /** Why its journal cannot be used. */
  problem?: string;
}

/** The journals in the order in which `undo` takes them: an interrupted run first, then the latest. */
export function inUndoOrder(root: string): JournalFile[] {
  return listJournals(root).sort((a, b) => Number(b.pending) - Number(a.pending) || b.number - a.number);
}

export function pastRuns(root: string): PastRun[] {
  return inUndoOrder(root).map((file) => {
    try {
      const { title, command, time, entries } = loadJournal(root, file);
      return { title, command, time, paths: entries.length, interrupted: file.pending };
    } catch (error) {
      return { title: "", paths: 0, interrupted: file.pending, problem: messageOf(error) };
    }
  });
}
