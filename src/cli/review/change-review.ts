import type { Explained } from "../../changes/change.js";
import type { FileDelta } from "../../changes/draft.js";
import { withLevel } from "../../codes.js";
import { type Level, type Note, compareText, sortNotes } from "../../notes.js";
import { type PlannedChange, previewOf } from "../../plan/plan.js";
import { groupBy, pushTo } from "../../support/collections.js";
import { counted } from "../../support/wording.js";
import type { Reason } from "./file-diff.js";

const RESPELLINGS = "References only";
const OTHER = "Other edits";
/** A file with edits of several topics is listed under the first of these, or else under its first. */
const LEADING_TOPICS = ["Definitions", "Routes"];
const MOVED = "Moved files";

/** One file of a change. */
export interface ReviewedFile {
  delta: FileDelta;
  /** Why the file as a whole is made or moved. */
  why?: string;
  reasons: Reason[];
}

export interface FileGroup {
  topic: string;
  files: ReviewedFile[];
  /** Whether its files hold nothing but references that get the new name. */
  isPlain: boolean;
}

/** A change, laid out for a person: its files by the kind of edit, and the words that sum it up. */
export class ChangeReview {
  readonly groups: FileGroup[];
  /** In the order of the groups. */
  readonly files: ReviewedFile[];
  readonly notes: Note[];

  constructor(readonly change: PlannedChange) {
    const { edits = [], transfers = [], moves = [], newFiles = [], renames = [], review = [] } = change.complete;
    const { draft, deltas } = previewOf(change);
    const reasons = new Map<string, Reason[]>();
    const topics = new Map<string, string[]>();
    const newPaths = new Map(moves.map(({ from, to }) => [from, to]));
    for (const { path, start, end, text, why, topic } of edits) {
      const replaced = end > start ? draft.replacementAt({ path, offset: start }) : undefined;
      const place = replaced ?? draft.forward({ path, offset: end });
      const newPath = place?.path ?? newPaths.get(path) ?? path;
      const offset = place
        ? place.offset + (replaced?.length ?? 0)
        : (deltas.find(({ after }) => after.path === newPath)?.after.text.length ?? 0);
      if (why !== undefined) pushTo(reasons, newPath, { why, offset, inserted: text });
      if (why !== undefined) pushTo(topics, newPath, topic ?? OTHER);
    }
    const whole = new Map<string, Explained>([
      ...transfers.flatMap((each) =>
        [each.path, each.to.path].map((path) => [newPaths.get(path) ?? path, each] as const),
      ),
      ...moves.map((each) => [each.to, each] as const),
      ...newFiles.map((each) => [each.path, each] as const),
    ]);
    const topicOf = ({ delta: { after } }: ReviewedFile): string => {
      const all = [
        ...(topics.get(after.path) ?? []),
        ...(whole.has(after.path) ? [whole.get(after.path)?.topic ?? OTHER] : []),
      ];
      return LEADING_TOPICS.find((each) => all.includes(each)) ?? all[0] ?? (renames.length > 0 ? RESPELLINGS : OTHER);
    };
    const files = deltas
      .toSorted((a, b) => compareText(a.after.path, b.after.path))
      .map((delta) => ({ delta, why: whole.get(delta.after.path)?.why, reasons: reasons.get(delta.after.path) ?? [] }));
    const order = [...LEADING_TOPICS, undefined, MOVED, RESPELLINGS];
    const rankOf = (topic: string): number => order.indexOf(order.includes(topic) ? topic : undefined);
    this.groups = [...groupBy(files, topicOf)]
      .sort(([a], [b]) => rankOf(a) - rankOf(b) || compareText(a, b))
      .map(([topic, group]) => ({ topic, files: group, isPlain: topic === RESPELLINGS }));
    this.files = this.groups.flatMap((group) => group.files);
    this.notes = sortNotes(review).map(withLevel);
  }

  /** What is renamed, with the classes that go along last. */
  get renames(): string[] {
    const { renames = [], companions = [] } = this.change.complete;
    return [...renames, ...companions].filter(({ from, to }) => from !== to).map(({ from, to }) => `${from} → ${to}`);
  }

  /** As `12 files: 9 edited, 2 moved, 1 created.` */
  get size(): string {
    const counts = groupBy(this.files, ({ delta }) => fateOf(delta));
    const parts = (["edited", "moved", "created"] as const).map((fate) => `${counts.get(fate)?.length ?? 0} ${fate}`);
    const plain = this.groups.find(({ isPlain }) => isPlain)?.files.length;
    return `${counted(this.files.length, "file")}: ${parts.join(", ")}.${plain ? ` In ${plain}, only references change.` : ""}`;
  }

  notesAt(level: Level): Note[] {
    return this.notes.filter((note) => note.level === level);
  }
}

export function fateOf({ before, after }: FileDelta): "edited" | "moved" | "created" {
  return !before ? "created" : before.path === after.path ? "edited" : "moved";
}

/** What the lines of a diff do not show. `folded` counts those that are only re-indented. */
export function remarksOn(delta: FileDelta, folded: number): string {
  const fate = { edited: [], moved: [`moved from ${delta.before?.path}`], created: ["new file"] }[fateOf(delta)];
  return [...fate, ...(folded > 0 ? [`${counted(folded, "line")} re-indented`] : [])].join(", ");
}

/** What each level asks of the reader. */
export const LEVEL_HEADINGS: Record<Level, string> = {
  act: "act: behaviour changes here unless you edit the place",
  deploy: "deploy: data or clients outside the code still hold the old name",
  maybe: "maybe: renest could not tell whether the place is affected",
};
