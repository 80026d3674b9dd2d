import type { LiteralLines } from "../ruby/facts/facts.js";
import { indentAt, lineEnd, lineStart, newlineAt, nextLineStart } from "../ruby/text/lines.js";
import type { Span } from "../ruby/text/spans.js";
import { memoized } from "../support/memo.js";
import type { Shift } from "./change.js";
import { inTextOrder, type Replacement } from "./splice.js";

/** A text, and if it is Ruby, where its literals are. */
export interface Indentable {
  text: string;
  facts?: { literalLines: readonly LiteralLines[] };
}

const unitOf = memoized(commonestStep);
const LINES_SAMPLED = 200;

/** One level of indentation as the file writes it: a tab, or some spaces. */
export function indentUnit(file: Indentable): string {
  return unitOf(file);
}

function commonestStep({ text, facts }: Indentable): string {
  const votes = new Map<string, number>();
  const opener = /^([ \t]*)(?:class|module|def|if|unless|begin)\b.*\r?\n(?:[ \t]*\r?\n)*(?=([ \t]+)\S)/gm;
  for (let seen = 0, match = opener.exec(text); match && seen < LINES_SAMPLED; seen++, match = opener.exec(text)) {
    const [, outer = "", inner = ""] = match;
    const at = opener.lastIndex;
    const step = inner.startsWith(outer) ? inner.slice(outer.length) : "";
    const isCode = !facts?.literalLines.some(({ start, end }) => start < at && at < end);
    if (isCode && /^(\t| {1,8})$/.test(step)) votes.set(step, (votes.get(step) ?? 0) + 1);
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0] ?? "  ";
}

/** Tells the sum of the shifts that hold an offset, for offsets asked in rising order. */
function levelSweep(shifts: readonly Shift[], firstOffset: (shift: Shift) => number): (offset: number) => number {
  const steps = shifts
    .filter((shift) => firstOffset(shift) < shift.end)
    .flatMap((shift) => [
      { at: firstOffset(shift), by: shift.levels },
      { at: shift.end, by: -shift.levels },
    ])
    .sort((a, b) => b.at - a.at);
  let level = 0;
  return (offset) => {
    while ((steps.at(-1)?.at ?? Infinity) <= offset) level += steps.pop()?.by ?? 0;
    return level;
  };
}

/** The file's edits in its own line ends, together with the edits that carry out its shifts, in text order. */
export function withIndentation(
  file: Indentable,
  ordered: readonly Replacement[],
  shifts: readonly Shift[],
): Replacement[] {
  const { text } = file;
  const unit = shifts.length > 0 ? indentUnit(file) : "";
  const levelInside = levelSweep(shifts, ({ start }) => start + 1);
  const edits = ordered.map(({ start, end, text: written }) => {
    const level = levelInside(start);
    const startsLine = start === 0 || text[start - 1] === "\n";
    const lines = written.split(/\r?\n/);
    if (lines.length === 1) return { start, end, text: written };
    const shifted = lines.map((line, at) =>
      line === "" || (at === 0 && !startsLine) ? line : shiftLine(line, level, unit),
    );
    return { start, end, text: shifted.join(newlineAt(text, start)) };
  });
  return shifts.length > 0 ? inTextOrder([...edits, ...shiftEdits(file, edits, shifts, unit)]) : edits;
}

function shiftLine(line: string, level: number, unit: string): string {
  return level >= 0 ? unit.repeat(level) + line : line.slice(Math.min(indentAt(line, 0).length, -level * unit.length));
}

function shiftEdits(
  file: Indentable,
  edits: readonly Replacement[],
  shifts: readonly Shift[],
  unit: string,
): Replacement[] {
  const { text } = file;
  const levelAt = levelSweep(shifts, ({ start }) => start);
  const replaced = edits.filter(({ start, end }) => end > start).reverse();
  const literals = [...(file.facts?.literalLines ?? [])].reverse();
  const first = shifts.reduce((least, { start }) => Math.min(least, start), text.length);
  const last = shifts.reduce((most, { end }) => Math.max(most, end), 0);
  const result: Replacement[] = [];
  let frozenUntil = 0;
  let squigglyUntil = 0;

  for (let line = lineStart(text, first); line < last && line < text.length; line = nextLineStart(text, line)) {
    const level = levelAt(line);
    while ((literals.at(-1)?.start ?? Infinity) < line) {
      const literal = literals.pop();
      if (literal?.squiggly && canShift(text, literal, level, unit))
        squigglyUntil = Math.max(squigglyUntil, literal.end);
      else frozenUntil = Math.max(frozenUntil, literal?.end ?? 0);
    }
    while ((replaced.at(-1)?.end ?? Infinity) <= line) replaced.pop();
    const next = replaced.at(-1);
    const end = lineEnd(text, line);
    const isReplaced = next !== undefined && (next.start < line || (next.start === line && next.end > end));
    if (level === 0 || line < frozenUntil || isReplaced || end === line) continue;

    const indent = indentAt(text, line);
    if (line + indent.length === end && line >= squigglyUntil) continue;
    const room = Math.min(indent.length, (next?.start ?? Infinity) - line);
    if (level < 0) {
      const width = Math.min(room, -level * unit.length);
      if (width > 0) result.push({ start: line, end: line + width, text: "" });
    } else {
      // Spaces in front of a tab would not move the line, as the tab ends at the same tab stop.
      const at = unit !== "\t" && indent.includes("\t") ? line + room : line;
      result.push({ start: at, end: at, text: unit.repeat(level) });
    }
  }
  return result;
}

/** Whether all the lines of a `<<~` heredoc would move by the same number of columns. */
function canShift(text: string, heredoc: Span, level: number, unit: string): boolean {
  const lines = text.slice(heredoc.start + 1, heredoc.end).split("\n");
  if (unit !== "\t" && lines.some((line) => indentAt(line, 0).includes("\t"))) return false;
  return level >= 0 || lines.every((line) => line.startsWith(unit.repeat(-level)) || /^\r?$/.test(line));
}
