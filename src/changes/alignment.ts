import { diffArrays } from "diff";
import { countUpTo } from "../support/collections.js";

/** A line of a diff. With both sides it is the same line, though its indentation may differ. */
export interface Row {
  before?: string;
  after?: string;
}

/** Past this many differences between two anchors, the lines there are shown as replaced whole. */
const MAX_GAP_EDITS = 400;

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+$/g) ?? [];
}

/**
 * Pairs the lines of two texts. Re-indenting changes every line, the worst case for a general diff, so
 * lines are compared without their indentation, and those that occur once on each side are paired first.
 */
export function alignLines(beforeText: string, afterText: string): Row[] {
  const [before, after] = [splitLines(beforeText), splitLines(afterText)];
  const [oldKeys, newKeys] = [before, after].map((lines) => lines.map((line) => line.trim())) as [string[], string[]];
  const rows: Row[] = [];
  let old = 0;
  let fresh = 0;
  const emit = (count: number, takesOld: boolean, takesNew: boolean): void => {
    for (let at = 0; at < count; at++)
      rows.push({ before: takesOld ? before[old++] : undefined, after: takesNew ? after[fresh++] : undefined });
  };
  const fillUpTo = (oldEnd: number, newEnd: number): void => {
    while (old < oldEnd && fresh < newEnd && oldKeys[old] === newKeys[fresh]) emit(1, true, true);
    const hasBothSides = old < oldEnd && fresh < newEnd;
    const parts = hasBothSides
      ? diffArrays(oldKeys.slice(old, oldEnd), newKeys.slice(fresh, newEnd), { maxEditLength: MAX_GAP_EDITS })
      : [];
    for (const { count, added, removed } of parts ?? []) emit(count, !added, !removed);
    emit(oldEnd - old, true, false);
    emit(newEnd - fresh, false, true);
  };
  for (const [oldAnchor, newAnchor] of anchors(oldKeys, newKeys)) {
    fillUpTo(oldAnchor, newAnchor);
    emit(1, true, true);
  }
  fillUpTo(before.length, after.length);
  return rows;
}

/** The longest run, in order on both sides, of the lines that each side has exactly once. */
function anchors(oldKeys: string[], newKeys: string[]): [number, number][] {
  const [inOld, inNew] = [oldKeys, newKeys].map((keys) => {
    const positions = new Map<string, number>();
    keys.forEach((key, at) => positions.set(key, positions.has(key) ? -1 : at));
    return positions;
  });
  interface Link {
    pair: [number, number];
    previous?: Link;
  }
  const tails: Link[] = [];
  for (const [key, old] of inOld ?? []) {
    const fresh = inNew?.get(key) ?? -1;
    if (old < 0 || fresh < 0 || key === "") continue;
    const length = countUpTo(tails, fresh, ({ pair }) => pair[1]);
    tails[length] = { pair: [old, fresh], previous: tails[length - 1] };
  }
  const run: [number, number][] = [];
  for (let link = tails.at(-1); link; link = link.previous) run.push(link.pair);
  return run.reverse();
}

export interface Hunk {
  /** How many lines of each side come before it. */
  oldOffset: number;
  newOffset: number;
  rows: Row[];
}

/** The rows that `differs` picks, in groups, with `context` rows around each. */
export function hunksOf(rows: Row[], differs: (row: Row) => boolean, context: number): Hunk[] {
  const shown = new Uint8Array(rows.length);
  rows.forEach((row, at) => differs(row) && shown.fill(1, Math.max(0, at - context), at + context + 1));
  const hunks: Hunk[] = [];
  let oldOffset = 0;
  let newOffset = 0;
  rows.forEach((row, at) => {
    if (shown[at] && !shown[at - 1]) hunks.push({ oldOffset, newOffset, rows: [] });
    if (shown[at]) hunks.at(-1)?.rows.push(row);
    if (row.before !== undefined) oldOffset++;
    if (row.after !== undefined) newOffset++;
  });
  return hunks;
}

/** A hunk as the lines of a unified diff: in each run of differing rows, the old lines come first. */
export function signedLines(rows: Row[], differs: (row: Row) => boolean): { sign: " " | "-" | "+"; line: string }[] {
  const lines: ReturnType<typeof signedLines> = [];
  let added: string[] = [];
  const flush = (): void => {
    for (const line of added) lines.push({ sign: "+", line });
    added = [];
  };
  for (const row of rows) {
    if (!differs(row)) {
      flush();
      lines.push({ sign: " ", line: row.after ?? "" });
      continue;
    }
    if (row.before !== undefined) lines.push({ sign: "-", line: row.before });
    if (row.after !== undefined) added.push(row.after);
  }
  flush();
  return lines;
}
