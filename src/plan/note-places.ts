import type { Change } from "../changes/change.js";
import { Draft } from "../changes/draft.js";
import type { Note, Place } from "../notes.js";
import type { Project } from "../project/project.js";
import type { TextFile } from "../project/reading/source-file.js";
import { indentAt, LineIndex } from "../ruby/text/lines.js";
import { pushTo } from "../support/collections.js";
import { cached, memoized } from "../support/memo.js";

/** One transform's way from a project to the next. */
interface Step {
  original: Project;
  result: Project;
  changes: readonly { complete: Change; files: readonly { path: string; from?: string }[] }[];
}

/** Column 0 stands for the code on a line, wherever it starts. */
type Position = Pick<Note, "path" | "line" | "column">;
type Mover = (position: Position) => Position;

/** Notes about the project that these steps start from, as notes about the project that they end in. */
export function notesAfter(steps: readonly Step[], notes: readonly Note[]): Note[] {
  const [first] = steps;
  if (!first) return [...notes];
  const move = inTurn(steps.map((step) => across(step, step.original, step.result, forward)));
  return notes.map((note) => movedNote(note, first.original, move));
}

/** The other way round. A place in a file that the steps create stays as it is. */
export function notesBefore(steps: readonly Step[], notes: readonly Note[]): Note[] {
  const last = steps.at(-1);
  if (!last) return [...notes];
  const move = inTurn(steps.toReversed().map((step) => across(step, step.result, step.original, backward)));
  return notes.map((note) => movedNote(note, last.result, move));
}

function inTurn(movers: readonly Mover[]): Mover {
  return (position) => movers.reduce((reached, move) => move(reached), position);
}

const linesOf = memoized(({ text }: TextFile) => new LineIndex(text));

function across(step: Step, from: Project, to: Project, follow: typeof forward): Mover {
  return (position) => {
    const { path, line, column } = position;
    const draft = draftsOf(step)(path);
    const file = draft && from.textFile(path);
    const start = file && linesOf(file).offset(line);
    if (!draft || !file || start === undefined) return position;
    const offset = start + (column > 0 ? column - 1 : indentAt(file.text, start).length);
    const place = follow(draft, { path, offset }, file.text.length);
    const target = place && to.textFile(place.path);
    return target ? { path: target.path, ...linesOf(target).position(place.offset) } : position;
  };
}

/** Gives the draft that a path, old or new, is part of. Where each change keeps to one file, only that file is spliced. */
const draftsOf = memoized(({ original, changes }: Step): ((path: string) => Draft | undefined) => {
  const byPath = new Map<string, Change[]>();
  for (const { complete, files } of changes)
    for (const { path, from } of files)
      for (const each of new Set([path, from ?? path])) pushTo(byPath, each, complete);
  const isLocal = changes.every(({ files }) => files.length === 1 && files[0]?.from === undefined);
  const all = changes.map(({ complete }) => complete);
  const drafts = new Map<Change[], Draft>();
  return (path) => {
    const own = byPath.get(path);
    return own && cached(drafts, isLocal ? own : all, (list) => new Draft(original, list));
  };
});

/** Text that is replaced goes to its replacement, and text that is cut to what follows it. */
function forward(draft: Draft, { path, offset }: Place, length: number): Place | undefined {
  for (let at = offset; at <= length; at++) {
    const place = draft.forward({ path, offset: at }) ?? draft.replacementAt({ path, offset: at });
    if (place) return place;
  }
  return undefined;
}

/** New text goes to where it was put in. */
function backward(draft: Draft, { path, offset }: Place, length: number): Place | undefined {
  for (let at = offset; at >= 0; at--) {
    const place = draft.backward({ path, offset: at });
    if (place) return at === offset ? place : { ...place, offset: place.offset + 1 };
  }
  for (let at = offset; at <= length; at++) {
    const place = draft.backward({ path, offset: at });
    if (place) return { ...place, offset: 0 };
  }
  return undefined;
}

function movedNote(note: Note, project: Project, move: Mover): Note {
  const { path, line, column } = move(note);
  return {
    ...note,
    path,
    line,
    column,
    message: withQuotedPlaces(note.message, project, move),
    ...(note.remedy !== undefined && { remedy: withQuotedPlaces(note.remedy, project, move) }),
  };
}

/** Moves each `path:line`. A path may have blanks in it, so it is the longest end of the words before that names a file. */
function withQuotedPlaces(text: string, project: Project, move: Mover): string {
  return text.replace(/[^:]+:\d+\b/g, (whole: string) => {
    const colon = whole.lastIndexOf(":");
    const starts = [...whole.matchAll(/(?<=^|[\s(`"'])\S/g)].map(({ index }) => index);
    const start = starts.find((at) => project.has(whole.slice(at, colon)));
    if (start === undefined) return whole;
    const { path, line } = move({ path: whole.slice(start, colon), line: Number(whole.slice(colon + 1)), column: 0 });
    return `${whole.slice(0, start)}${path}:${line}`;
  });
}
