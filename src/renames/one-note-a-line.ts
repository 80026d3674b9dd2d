import { withLevel } from "../codes.js";
import { LEVELS, LIKELIHOOD, type Note } from "../notes.js";
import { groupBy } from "../support/collections.js";
import type { GrowingChange } from "./renaming.js";

/** Several steps may doubt the same line, each under one of these codes. */
const ABOUT_A_LINE = new Set(["name-read", "computed-name", "mention"]);

function weightOf(note: Note): number {
  const { level = "act", likelihood = LIKELIHOOD.usual } = withLevel(note);
  return likelihood - 1000 * LEVELS.indexOf(level);
}

/** Of the notes that doubt one line, leaves the most pressing. */
export function keepOneNoteALine(changes: readonly GrowingChange[]): void {
  const doubts = changes.flatMap(({ review }) => review).filter(({ code }) => ABOUT_A_LINE.has(code));
  const byLine = groupBy(doubts, ({ path, line }) => `${path}:${line}`);
  const dropped = new Set(
    [...byLine.values()].flatMap((notes) => notes.sort((a, b) => weightOf(b) - weightOf(a)).slice(1)),
  );
  for (const change of changes) change.review = change.review.filter((note) => !dropped.has(note));
}
