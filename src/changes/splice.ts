import MagicString from "magic-string";
import type { Span } from "../ruby/text/spans.js";
import { countUpTo } from "../support/collections.js";

export interface Replacement extends Span {
  text: string;
}

/** Insertions come before a replacement at the same place, and otherwise keep their order. */
export function inTextOrder<T extends Span>(replacements: readonly T[]): T[] {
  return [...replacements].sort((a, b) => a.start - b.start || Number(a.end > a.start) - Number(b.end > b.start));
}

/** The first two of these ordered ranges that overlap. */
export function findOverlap<T extends Span>(ordered: readonly T[]): [T, T] | undefined {
  const at = ordered.findIndex((span, position) => position > 0 && span.start < (ordered[position - 1]?.end ?? 0));
  const [first, second] = [ordered[at - 1], ordered[at]];
  return first && second ? [first, second] : undefined;
}

/** A text with replacements made, and the way between its offsets before and after. */
export class Splice {
  readonly text: string;
  private readonly oldStarts: Int32Array;
  private readonly oldEnds: Int32Array;
  private readonly newStarts: Int32Array;
  private readonly newEnds: Int32Array;

  /** `ordered` must be in text order and free of overlaps: magic-string would drop some in silence. */
  constructor(original: string, ordered: readonly Replacement[]) {
    const magic = new MagicString(original);
    this.oldStarts = new Int32Array(ordered.length);
    this.oldEnds = new Int32Array(ordered.length);
    this.newStarts = new Int32Array(ordered.length);
    this.newEnds = new Int32Array(ordered.length);
    let growth = 0;
    ordered.forEach(({ start, end, text }, at) => {
      if (start === end) magic.appendLeft(start, text);
      else if (text === "") magic.remove(start, end);
      else magic.update(start, end, text);
      this.oldStarts[at] = start;
      this.oldEnds[at] = end;
      this.newStarts[at] = start + growth;
      growth += text.length - (end - start);
      this.newEnds[at] = end + growth;
    });
    this.text = magic.toString();
  }

  /** Where the character at an old offset is now, unless it was replaced. */
  forward(offset: number): number | undefined {
    return carry(offset, this.oldStarts, this.oldEnds, this.newEnds);
  }

  /** Where the character at a new offset was, unless it is new. */
  backward(offset: number): number | undefined {
    return carry(offset, this.newStarts, this.newEnds, this.oldEnds);
  }

  /** The text that took the place of the character at an old offset. */
  replacementAt(offset: number): Span {
    return this.newSpan(countUpTo(this.oldStarts, offset, identity) - 1);
  }

  /** Where the text of the replacement with this position in the list is now. */
  newSpan(position: number): Span {
    return { start: this.newStarts[position] ?? 0, end: this.newEnds[position] ?? 0 };
  }

  /** Where the boundary before an old offset is now: ahead of anything inserted there. */
  boundary(offset: number): number {
    const before = countUpTo(this.oldStarts, offset - 1, identity) - 1;
    return before < 0 ? offset : (this.newEnds[before] ?? 0) + Math.max(0, offset - (this.oldEnds[before] ?? 0));
  }
}

function identity(value: number): number {
  return value;
}

function carry(offset: number, starts: Int32Array, ends: Int32Array, otherEnds: Int32Array): number | undefined {
  const last = countUpTo(starts, offset, identity) - 1;
  if (last < 0) return offset;
  const past = offset - (ends[last] ?? 0);
  return past < 0 ? undefined : (otherEnds[last] ?? 0) + past;
}
