import { LEVELS, LIKELIHOOD, type Level, type Note } from "../notes.js";
import type { Project } from "../project/project.js";
import { groupBy } from "../support/collections.js";
import { headingOf, printNotes } from "./report.js";
import { colorsFor, printable, say } from "./terminal.js";

const MAYBE_SHOWN = 10;
const MAX_SOURCE_LENGTH = 140;

/**
 * Lists the things to review on standard error, the most pressing first. `project` holds the files that their places
 * are in.
 */
export function printReview(notes: readonly Note[], project: Project, showsAll: boolean): void {
  const colors = colorsFor(process.stderr);
  const sourceOf = (note: Note): string => printable(sourceLine(project, note));
  const byLevel = groupBy(notes, ({ level }) => level);
  printNotes("act", byLevel.get("act") ?? [], sourceOf);
  printNotes("deploy", byLevel.get("deploy") ?? [], sourceOf);

  const doubtful = (byLevel.get("maybe") ?? []).toSorted(
    (a, b) => (b.likelihood ?? LIKELIHOOD.usual) - (a.likelihood ?? LIKELIHOOD.usual),
  );
  const shown = showsAll ? doubtful : doubtful.slice(0, MAYBE_SHOWN);
  const lines = shown.map((note) => {
    const source = sourceOf(note);
    return `${headingOf("maybe", note)} ${printable(note.message)}${source && colors.dim(` | ${source}`)}\n`;
  });
  const rest = doubtful.length - shown.length;
  if (rest > 0)
    lines.push(`${rest} more "maybe" ${rest > 1 ? "notes are" : "note is"} not shown. Pass --all to see every one.\n`);
  if (lines.length > 0) say(`${lines.join("")}\n`);
}

/** The line that a note points at. Of a long one, the part around its column. */
export function sourceLine(project: Project, { path, line, column }: Note): string {
  const text = project.textFile(path)?.text.split("\n", line)[line - 1] ?? "";
  if (text.trim().length <= MAX_SOURCE_LENGTH) return text.trim();
  const start = Math.max(0, Math.min(column - MAX_SOURCE_LENGTH / 2, text.length - MAX_SOURCE_LENGTH));
  const end = start + MAX_SOURCE_LENGTH;
  return `${start > 0 ? "…" : ""}${text.slice(start, end).trim()}${end < text.length ? "…" : ""}`;
}

/** As `5 to review (1 act, 4 maybe)`. */
export function reviewCount(notes: readonly Note[]): string {
  const counts = LEVELS.map((level) => [notes.filter((note) => note.level === level).length, level] as const);
  return `${notes.length} to review (${counts.flatMap(([count, level]) => (count > 0 ? `${count} ${level}` : [])).join(", ")})`;
}

/** Whether any note has this level or a more pressing one. */
export function reaches(notes: readonly Note[], threshold: Level): boolean {
  return notes.some(({ level = "act" }) => LEVELS.indexOf(level) <= LEVELS.indexOf(threshold));
}
