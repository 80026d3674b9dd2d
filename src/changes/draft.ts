import type { Place } from "../notes.js";
import { isSource, type Project } from "../project/project.js";
import { UTF8 } from "../project/reading/encoding.js";
import type { TextFile } from "../project/reading/source-file.js";
import { newlineAt, nextLineStart } from "../ruby/text/lines.js";
import { contains, type Span } from "../ruby/text/spans.js";
import { countUpTo, groupBy, pushTo } from "../support/collections.js";
import type { Change, Edit, NewFile, Shift, Transfer } from "./change.js";
import { realignments } from "./continuations.js";
import { withIndentation } from "./indentation.js";
import { findOverlap, inTextOrder, Splice, type Replacement } from "./splice.js";

/** A file before and after. A new file has no `before`. */
export interface FileDelta {
  before?: TextFile;
  after: TextFile;
}

/** Two edits or transfers that claim the same text. */
export class OverlapError extends Error {
  constructor(readonly place: Place) {
    super("overlapping edits");
  }
}

/** A piece of text that a transfer carries, in the offsets of the edited source and of the finished target. */
interface Carried extends Span {
  source: FileDraft;
  target?: FileDraft;
  landedAt: number;
}

interface FileDraft {
  original: TextFile;
  newPath: string;
  isNew: boolean;
  edits: readonly Edit[];
  shifts: readonly Shift[];
  /** First the edits and shifts are made, then the transfers. */
  edited: Splice;
  transferred?: Splice;
  outgoing: Carried[];
  incoming: Carried[];
}

/** The text of the files once some changes are made, and where each old character went. */
export class Draft {
  private readonly byOldPath = new Map<string, FileDraft>();
  private readonly byNewPath = new Map<string, FileDraft>();
  private knownDeltas?: FileDelta[];

  /** A file that has the same edits and shifts as in the `earlier` draft is taken over from it. */
  constructor(project: Project, changes: readonly Change[], earlier?: Draft) {
    const all = <T>(pick: (change: Change) => T[] | undefined): T[] => changes.flatMap((change) => pick(change) ?? []);
    const edits = groupBy(
      all((change) => change.edits),
      ({ path }) => path,
    );
    const shifts = groupBy(
      all((change) => change.shifts),
      ({ path }) => path,
    );
    const transfers = all((change) => change.transfers);
    const moves = new Map(all((change) => change.moves).map(({ from, to }) => [from, to]));
    // A new file may take the path of one that moves away, and then needs a key of its own.
    const created = new Map(
      all((change) => change.newFiles).map((file) => [
        moves.has(file.path) ? `${file.path}\0` : file.path,
        newTextFile(project, file),
      ]),
    );
    const ends = transfers.flatMap(({ path, to }) => [path, to.path]);

    for (const path of new Set([...edits.keys(), ...shifts.keys(), ...ends, ...moves.keys(), ...created.keys()])) {
      const original = created.get(path) ?? project.textFile(path);
      if (!original) continue;
      const [ownEdits, ownShifts] = [edits.get(path) ?? [], shifts.get(path) ?? []];
      const known = earlier?.byOldPath.get(path);
      const isKnown =
        known?.original === original &&
        areSame(known.edits, ownEdits, "text") &&
        areSame(known.shifts, ownShifts, "levels");
      const edited = isKnown ? known.edited : spliced(original, ownEdits, ownShifts);
      const draft = {
        original,
        edits: ownEdits,
        shifts: ownShifts,
        newPath: moves.get(path) ?? original.path,
        isNew: created.has(path),
        edited,
        outgoing: [],
        incoming: [],
      };
      this.byOldPath.set(path, draft);
      this.byNewPath.set(draft.newPath, draft);
    }
    this.transfer(transfers);
  }

  /** The files that differ. */
  deltas(): FileDelta[] {
    return (this.knownDeltas ??= this.findDeltas());
  }

  private findDeltas(): FileDelta[] {
    return [...this.byOldPath.values()].flatMap((draft) => {
      const { original, newPath, isNew } = draft;
      const after = {
        path: newPath,
        text: finalText(draft),
        encoding: original.encoding,
        problem: original.problem,
      };
      if (isNew) return { after };
      return after.text === original.text && newPath === original.path ? [] : { before: original, after };
    });
  }

  touches(oldPath: string): boolean {
    return this.byOldPath.has(oldPath);
  }

  /** Where a character is now, unless it was replaced. */
  forward(place: Place): Place | undefined {
    const draft = this.byOldPath.get(place.path);
    if (!draft) return place;
    const offset = draft.edited.forward(place.offset);
    return offset === undefined ? undefined : this.afterTransfers(draft, offset);
  }

  /** The start and length of the text that replaced a character. */
  replacementAt(place: Place): (Place & { length: number }) | undefined {
    const draft = this.byOldPath.get(place.path);
    const span = draft?.edited.replacementAt(place.offset);
    const start = draft && span && span.end > span.start ? this.afterTransfers(draft, span.start) : undefined;
    return start && span && { path: start.path, offset: start.offset, length: span.end - span.start };
  }

  /** Where a character was, unless it is new. */
  backward(place: Place): Place | undefined {
    const draft = this.byNewPath.get(place.path);
    if (!draft) return place;
    const carried = draft.incoming[countUpTo(draft.incoming, place.offset, ({ landedAt }) => landedAt) - 1];
    const isCarried = carried !== undefined && place.offset - carried.landedAt < carried.end - carried.start;
    const source = isCarried ? carried.source : draft;
    const untransferred = draft.transferred ? draft.transferred.backward(place.offset) : place.offset;
    const edited = isCarried ? carried.start + place.offset - carried.landedAt : untransferred;
    const offset = edited === undefined || source.isNew ? undefined : source.edited.backward(edited);
    return offset === undefined ? undefined : { path: source.original.path, offset };
  }

  private afterTransfers(draft: FileDraft, edited: number): Place | undefined {
    const carried = draft.outgoing[countUpTo(draft.outgoing, edited, ({ start }) => start) - 1];
    if (carried?.target && contains(carried, edited)) {
      return { path: carried.target.newPath, offset: carried.landedAt + edited - carried.start };
    }
    const offset = draft.transferred ? draft.transferred.forward(edited) : edited;
    return offset === undefined ? undefined : { path: draft.newPath, offset };
  }

  private transfer(transfers: Transfer[]): void {
    const steps = new Map<FileDraft, (Replacement & { carried?: Carried })[]>();
    for (const { path, start, end, to, before = "", after = "" } of transfers) {
      const source = this.byOldPath.get(path);
      const target = this.byOldPath.get(to.path);
      if (!source || !target) continue;
      const carried = {
        source,
        target,
        start: source.edited.boundary(start),
        end: source.edited.boundary(end),
        landedAt: 0,
      };
      const at = target.edited.boundary(to.offset);
      const newline = newlineAt(target.original.text || source.original.text, to.offset);
      const insert = (text: string): Replacement => ({ start: at, end: at, text: text.replace(/\r?\n/g, newline) });
      pushTo(steps, source, { start: carried.start, end: carried.end, text: "" });
      pushTo(steps, target, insert(before));
      pushTo(steps, target, { ...insert(""), text: source.edited.text.slice(carried.start, carried.end), carried });
      pushTo(steps, target, insert(after));
      if (end > start) source.outgoing.push(carried);
    }
    for (const [draft, list] of steps) {
      const ordered = checked(draft.original.path, inTextOrder(list));
      const transferred = new Splice(draft.edited.text, ordered);
      ordered.forEach(({ carried }, position) => {
        if (carried) draft.incoming.push(Object.assign(carried, { landedAt: transferred.newSpan(position).start }));
      });
      draft.transferred = transferred;
      draft.outgoing.sort((a, b) => a.start - b.start);
    }
  }
}

/** Whether two lists have the same spans, with the same `effect` on each. */
function areSame<T extends Span>(first: readonly T[], second: readonly T[], effect: keyof T): boolean {
  return (
    first.length === second.length &&
    first.every((item, at) => {
      const other = second[at];
      return item.start === other?.start && item.end === other.end && item[effect] === other[effect];
    })
  );
}

function spliced(file: TextFile, edits: readonly Edit[], shifts: readonly Shift[]): Splice {
  const ordered = checked(file.path, withoutRepeats(inTextOrder(edits)));
  const aligning = isRuby(file) ? realignments(file, ordered) : [];
  const all = aligning.length > 0 ? inTextOrder([...aligning, ...ordered]) : ordered;
  return new Splice(file.text, withIndentation(file, all, shifts));
}

/** In a template or in data, blanks may be output or structure. */
function isRuby(file: TextFile): boolean {
  return isSource(file) && file.language === "ruby";
}

/** The finished text, less the blank lines that cuts and insertions would leave at the end of Ruby code. */
function finalText({ original, newPath, isNew, edited, transferred }: FileDraft): string {
  const { text } = transferred ?? edited;
  const codeEnd = (whole: string): number => nextLineStart(whole, whole.trimEnd().length);
  const isCode = isNew ? newPath.endsWith(".rb") : isRuby(original);
  const blanks = text.length - codeEnd(text);
  const kept = isNew ? "" : original.text.slice(codeEnd(original.text));
  if (!isCode || blanks <= kept.length || /^__END__\r?$/m.test(text)) return text;
  return text.slice(0, -blanks) + kept;
}

function newTextFile(project: Project, { path, text, like }: NewFile): TextFile {
  const model = like === undefined ? undefined : project.textFile(like);
  return {
    path,
    text: model ? text.replace(/\r?\n/g, newlineAt(model.text, 0)) : text,
    encoding: model?.encoding ?? UTF8,
  };
}

/** Two rules may well ask for the very same replacement. */
function withoutRepeats(ordered: Edit[]): Edit[] {
  return ordered.filter(({ start, end, text }, at) => {
    const previous = ordered[at - 1];
    return start === end || previous?.start !== start || previous.end !== end || previous.text !== text;
  });
}

function checked<T extends Span>(path: string, ordered: T[]): T[] {
  const overlap = findOverlap(ordered);
  if (overlap) throw new OverlapError({ path, offset: overlap[1].start });
  return ordered;
}

/** The deltas of two steps as one. */
export function composeDeltas(first: readonly FileDelta[], second: readonly FileDelta[]): FileDelta[] {
  const earlier = new Map(first.map((delta) => [delta.after.path, delta]));
  const later = second.map(({ before, after }) => {
    const previous = before && earlier.get(before.path);
    if (previous) earlier.delete(previous.after.path);
    return { before: previous ? previous.before : before, after };
  });
  return [...earlier.values(), ...later].filter(
    ({ before, after }) => before?.path !== after.path || before.text !== after.text,
  );
}
