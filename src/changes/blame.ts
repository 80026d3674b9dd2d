import type { Place } from "../notes.js";
import type { Span } from "../ruby/text/spans.js";
import { countUpTo, groupBy, pushTo } from "../support/collections.js";
import type { Change } from "./change.js";

/** Finds the change that is at work at a place. */
export class Blame {
  private readonly extents = new Map<string, (Span & { change: Change })[]>();
  private readonly movers = new Map<string, Change>();

  constructor(private readonly changes: readonly Change[]) {
    for (const change of changes) {
      const { edits = [], shifts = [], transfers = [], moves = [], newFiles = [] } = change;
      for (const { from } of moves) this.movers.set(from, change);
      const wholeFiles = [...moves.map(({ from }) => from), ...newFiles.map(({ path }) => path)];
      const ranges = [
        ...edits,
        ...shifts,
        ...transfers,
        ...wholeFiles.map((path) => ({ path, start: 0, end: Infinity })),
      ];
      for (const [path, spans] of groupBy(ranges, (range) => range.path)) {
        const start = spans.reduce((least, span) => Math.min(least, span.start), Infinity);
        pushTo(this.extents, path, { start, end: spans.reduce((most, span) => Math.max(most, span.end), 0), change });
      }
    }
    for (const list of this.extents.values()) list.sort((a, b) => a.start - b.start);
  }

  /** The change that moves the file at this old path. */
  moverOf(path: string): Change | undefined {
    return this.movers.get(path);
  }

  /** The changes that touch a file. */
  inFile(path: string): Change[] {
    return this.extents.get(path)?.map(({ change }) => change) ?? [];
  }

  /** The innermost change around the place, else the nearest before it, else one in any of the other files. */
  at(place: Place | undefined, otherPaths: readonly string[] = []): Change {
    const list = (place && this.extents.get(place.path)) ?? [];
    const count = countUpTo(list, place?.offset ?? 0, ({ start }) => start);
    let around = count - 1;
    while (around >= 0 && (list[around]?.end ?? 0) < (place?.offset ?? 0)) around--;
    const elsewhere = (): Change | undefined => otherPaths.flatMap((path) => this.inFile(path))[0];
    const change = (list[around] ?? list[count - 1] ?? list[0])?.change ?? elsewhere() ?? this.changes[0];
    if (!change) throw new Error("there is no change to blame");
    return change;
  }
}
