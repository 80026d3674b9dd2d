import type { Change, Edit, Explained, Failure, Move, NewFile, Refusal, Shift, Transfer } from "../changes/change.js";
import type { Concessions } from "../changes/concessions.js";
import type { ChangeHandle, OwnedRename } from "../changes/name-map.js";
import type { ReviewCode } from "../codes.js";
import type { Constant } from "../constants/constant.js";
import type { Grade, Note, Place } from "../notes.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import type { Query } from "../query/query.js";
import type { Definition } from "../ruby/facts/facts.js";
import { retexted } from "../ruby/text/quoting.js";
import { contains, type Span } from "../ruby/text/spans.js";
import type { TextValue } from "../ruby/tree/values.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import type { StoredNames } from "../rules/output.js";
import { pushTo } from "../support/collections.js";
import { cached } from "../support/memo.js";

/** A change that the pipeline can add to. */
export interface GrowingChange extends Change {
  edits: Edit[];
  shifts: Shift[];
  transfers: Transfer[];
  moves: Move[];
  newFiles: NewFile[];
  review: Note[];
}

/** A copy of a proposal, so that the proposal can be expanded again. */
export function growable(change: Change): GrowingChange {
  return {
    ...change,
    edits: [...(change.edits ?? [])],
    shifts: [...(change.shifts ?? [])],
    transfers: [...(change.transfers ?? [])],
    moves: [...(change.moves ?? [])],
    newFiles: [...(change.newFiles ?? [])],
    review: [...(change.review ?? [])],
  };
}

const CLAIM_BLOCK = 256;

/** The work of carrying out a set of renames and moves. Each step of the pipeline reads it and adds to it. */
export class Renaming {
  readonly failures: Failure[] = [];
  /** For the files without Ruby that may name what changes, and could not be read. */
  readonly unread: Note[] = [];
  /** By old path. */
  readonly moves = new Map<string, { to: string; change: Change }>();
  /** The files that would have moved, had they not been told to stay. */
  readonly unmoved = new Map<string, Change>();
  /** The scopes that go, each with the namespace that is opened in its place, if one is. */
  readonly rewrapped = new Map<Definition, string | undefined>();
  readonly messages: string[] = [];
  /** Statements to put at the top of a class's body. */
  readonly additions = new Map<Constant, ({ change: Change; lines: string[] } & Explained)[]>();
  /** The database columns that hold class names. */
  readonly storedColumns = new Set<string>();
  /** What the migration of each change has to rewrite. */
  readonly storedNames = new Map<ChangeHandle, StoredNames[]>();
  /** The renames whose aliases something goes on needing, each with the reason. */
  readonly lastingAliases = new Map<OwnedRename, string>();
  /** By path, and then by each block of text that the span touches, so that a lookup meets only the spans near it. */
  private readonly claims = new Map<string, Map<number, Span[]>>();
  private readonly transfers = new Map<string, Transfer[]>();
  /** How much of each list has been explained. */
  private readonly explained = new Map<Explained[], number>();
  private readonly done = new Set<string>();
  readonly project: Project;

  /** `names` must be those of these very changes. */
  constructor(
    readonly changes: GrowingChange[],
    readonly names: FrozenNames,
    readonly query: Query,
    readonly concessions: Concessions,
  ) {
    this.project = names.project;
    for (const { transfers } of this.changes) for (const each of transfers) pushTo(this.transfers, each.path, each);
    // The title of a change explains what its transform wrote.
    for (const { edits, transfers, moves, newFiles } of changes)
      for (const list of [edits, transfers, moves, newFiles]) this.explained.set(list, list.length);
    concessions.fallbacks.clear();
    for (const change of this.changes) for (const { from, to } of change.moves) this.moves.set(from, { to, change });
  }

  /** Gives all that has been added since the last call a topic and a reason, where it has none. */
  explain(topic: string, why: string): void {
    const lists = this.changes.flatMap<Explained[]>(({ edits, transfers, moves, newFiles }) => [
      edits,
      transfers,
      moves,
      newFiles,
    ]);
    for (const list of [...lists, ...this.additions.values()]) {
      for (const part of list.slice(this.explained.get(list))) {
        part.topic ??= topic;
        part.why ??= why;
      }
      this.explained.set(list, list.length);
    }
  }

  newPath(path: string): string {
    return this.moves.get(path)?.to ?? path;
  }

  /** The path of the file in which the text at this place ends up. */
  newPathAt({ path, offset }: Place): string {
    return this.newPath(this.transfers.get(path)?.find((transfer) => contains(transfer, offset))?.to.path ?? path);
  }

  grow(change: Change): GrowingChange {
    return change as GrowingChange;
  }

  edit(change: Change, path: string, { start, end }: Span, text: string, why?: string, topic?: string): void {
    this.claim(path, { start, end });
    if (this.project.isWritable(path)) this.grow(change).edits.push({ path, start, end, text, why, topic });
    else
      this.review(
        change,
        { path, offset: start },
        "excluded-mention",
        `This should now say ${text.trim()}, but renest did not change it, because the file is excluded.`,
      );
  }

  /** Gives a string or symbol another text, in the quotes that it has if the text fits into those. */
  editText(change: Change, file: SourceFile, value: TextValue, text: string, why?: string): void {
    if (text === value.text) return this.claim(file.path, value);
    const replacement = retexted(file, value, text);
    if (replacement) return this.edit(change, file.path, replacement, replacement.text, why);
    const cause = `${JSON.stringify(text)} needs quotes, which renest cannot add inside this literal`;
    this.fail(change, { path: file.path, offset: value.start }, { code: "literal-changed", cause });
  }

  /** Takes back the notes at a place, for a step that has dealt with what an earlier one could only doubt. */
  dropNotesAt(place: Place): void {
    const { line, column } = this.project.position(place);
    for (const change of this.changes)
      change.review = change.review.filter(
        (note) => note.path !== place.path || note.line !== line || note.column !== column,
      );
  }

  move(change: Change, from: string, to: string): void {
    if (from === to || this.moves.has(from)) return;
    if (this.concessions.staying.has(from)) return void this.unmoved.set(from, change);
    this.moves.set(from, { to, change });
    this.grow(change).moves.push({ from, to });
  }

  /** Gives a file another path, even if it has been given one. */
  redirect(change: Change, from: string, to: string, why: string): void {
    const earlier = this.moves.get(from);
    if (!earlier) this.move(change, from, to);
    else earlier.to = to;
    const move = this.grow(earlier?.change ?? change).moves.findLast((each) => each.from === from);
    if (move) Object.assign(move, { to, why });
  }

  transfer(change: Change, transfer: Transfer): void {
    pushTo(this.transfers, transfer.path, transfer);
    this.grow(change).transfers.push(transfer);
  }

  /** Whether this is the first time that it is asked about this task. */
  once(task: string): boolean {
    return this.done.size < this.done.add(task).size;
  }

  review(
    change: Change,
    place: Place | undefined,
    code: ReviewCode,
    message: string,
    remedy?: string,
    grade?: Grade,
  ): void {
    this.grow(change).review.push({ ...this.project.report(place, code, message, remedy), ...grade });
  }

  fail(change: Change, place: Place | undefined, obstacle: Refusal): void {
    this.failures.push({ change, place, ...obstacle });
  }

  /** Marks text as dealt with, so that the search for leftover mentions passes over it. */
  claim(path: string, span: Span): void {
    const blocks = cached(this.claims, path, () => new Map<number, Span[]>());
    for (let block = Math.floor(span.start / CLAIM_BLOCK); block * CLAIM_BLOCK <= span.end; block++)
      pushTo(blocks, block, span);
  }

  isClaimed(path: string, offset: number): boolean {
    const near = this.claims.get(path)?.get(Math.floor(offset / CLAIM_BLOCK)) ?? [];
    return near.some((span) => contains(span, offset));
  }
}
