import { diffArrays } from "diff";
import { alignLines, hunksOf, signedLines, type Row } from "../../changes/alignment.js";
import type { FileDelta } from "../../changes/draft.js";
import { LineIndex } from "../../ruby/text/lines.js";
import { pushTo } from "../../support/collections.js";

const CONTEXT_LINES = 2;
/** A pair of lines that differs in more words than this is a new line, not a changed one. */
const MAX_WORD_EDITS = 24;
/** How many old lines a new one is compared with. */
const PAIRING_REACH = 3;

/** A piece of a line, and whether it is among the words that changed. */
export interface Piece {
  text: string;
  isMarked: boolean;
}

export type DiffLine =
  { kind: " " | "-" | "+"; number?: number; pieces: Piece[] } | { kind: "why"; text: string } | { kind: "gap" };

/** Why some text was written, and where it ends in the new file. */
export interface Reason {
  why: string;
  offset: number;
  /** The text, if it was inserted before `offset`. */
  inserted?: string;
}

/** The diff of a file. Unless `full`, lines that are only re-indented count as unchanged, and are counted in `folded`. */
export function diffOf(
  { before, after }: FileDelta,
  reasons: readonly Reason[],
  full: boolean,
): { lines: DiffLine[]; folded: number } {
  const rows = alignLines(before?.text ?? "", after.text);
  const differs = (row: Row): boolean => (full ? row.before !== row.after : row.before?.trim() !== row.after?.trim());
  const pending = reasonsByLine(after.text, reasons);
  const lines = hunksOf(rows, differs, CONTEXT_LINES).flatMap((hunk, at): DiffLine[] => {
    let number = hunk.newOffset;
    const signed = signedLines(hunk.rows, differs).map(({ sign, line }) => ({
      kind: sign,
      number: sign === "-" ? undefined : ++number,
      pieces: [{ text: line.replace(/\r?\n$/, ""), isMarked: false }],
    }));
    const told = new Set<string>();
    const explained = paired(signed).flatMap((line): DiffLine[] => {
      const fresh = (pending.get(line.number ?? 0) ?? []).filter((why) => told.size < told.add(why).size);
      return [line, ...fresh.map((text) => ({ kind: "why" as const, text }))];
    });
    return at > 0 ? [{ kind: "gap" }, ...explained] : explained;
  });
  return { lines, folded: rows.filter((row) => row.before !== row.after && !differs(row)).length };
}

function reasonsByLine(text: string, reasons: readonly Reason[]): Map<number, string[]> {
  const index = new LineIndex(text);
  const byLine = new Map<number, string[]>();
  for (const { why, offset, inserted = "" } of reasons) {
    // Several insertions may end at one place, and may have been re-indented. Each is found by its first line.
    const [first = "", ...rest] = inserted.trim().split("\n");
    const found = first === "" ? -1 : text.lastIndexOf(first.trim(), offset);
    const line = found < 0 ? index.position(offset).line : index.position(found).line + rest.length;
    pushTo(byLine, line, why);
  }
  return byLine;
}

/** Puts each old line right above the new one that resembles it, and marks the words in which the two differ. */
function paired<Line extends { kind: string; pieces: Piece[] }>(lines: readonly Line[]): Line[] {
  const ordered: Line[] = [];
  let removed: Line[] = [];
  let added: Line[] = [];
  const flush = (count: number): void => {
    ordered.push(...removed.slice(0, count), ...added);
    [removed, added] = [removed.slice(count), []];
  };
  for (const line of lines) {
    if (line.kind === "-") {
      removed.push(line);
      continue;
    }
    const candidates = line.kind === "+" ? removed.slice(0, PAIRING_REACH) : [];
    const marks = candidates.map((old) => compared(old.pieces[0]?.text ?? "", line.pieces[0]?.text ?? ""));
    const at = marks.findIndex(Boolean);
    const [old, marked] = [candidates[at], marks[at]];
    if (old && marked) {
      flush(at);
      removed.shift();
      ordered.push({ ...old, pieces: marked[0] }, { ...line, pieces: marked[1] });
    } else if (line.kind === "+") added.push(line);
    else {
      flush(removed.length);
      ordered.push(line);
    }
  }
  flush(removed.length);
  return ordered;
}

function compared(before: string, after: string): [Piece[], Piece[]] | undefined {
  const wordsOf = (text: string): string[] => text.trimStart().match(/[\p{L}\p{N}_]+|\s+|::|./gsu) ?? [];
  const parts = diffArrays(wordsOf(before), wordsOf(after), { maxEditLength: MAX_WORD_EDITS });
  const shared =
    parts
      ?.flatMap(({ added, removed, value }) => (added || removed ? [] : value))
      .join("")
      .trim() ?? "";
  if (!parts || shared.length * 3 <= Math.min(before.trim().length, after.trim().length)) return undefined;
  const side = (text: string, other: "added" | "removed"): Piece[] => [
    { text: text.slice(0, text.length - text.trimStart().length), isMarked: false },
    ...parts.flatMap((part) =>
      part[other] ? [] : { text: part.value.join(""), isMarked: part.added || part.removed },
    ),
  ];
  return [side(before, "added"), side(after, "removed")];
}
