/** Something to tell the user about a place: a finding, a skip, or a thing to review. */
export interface Note {
  code: string;
  /** Relative to the project's root. Empty if the note is about no file. */
  path: string;
  /** Counted from 1, as is `column`. Both are 0 if the note is about no file. */
  line: number;
  column: number;
  message: string;
  remedy?: string;
  /** The constant that it is about. A skip has one if it waits for an answer, such as whether that is a class. */
  subject?: string;
  /** Set on each thing to review. */
  level?: Level;
  /** @internal Orders the `maybe` notes: from 0 to 100, how likely this one is to matter. */
  likelihood?: number;
}

/**
 * How much a thing to review matters, the most first. At an `act` place behaviour changes unless someone edits it. A
 * `deploy` note is about a name that something outside the code holds. At a `maybe` place the receiver is unknown, or
 * the name stands in prose.
 */
export const LEVELS = ["act", "deploy", "maybe"] as const;
export type Level = (typeof LEVELS)[number];

/** Overrides the usual level of a note's code. */
export type Grade = Pick<Note, "level" | "likelihood">;

/** A position in a file, as an offset into its text. */
export interface Place {
  path: string;
  offset: number;
}

/** The notes in the order of their places, each once. The order in which they were made has no say. */
export function sortNotes<T extends Note>(notes: readonly T[]): T[] {
  const unique = new Map(
    notes.map((note) => [`${note.path}:${note.line}:${note.column}:${note.code}:${note.message}`, note]),
  );
  return [...unique.values()].sort(
    (a, b) =>
      compareText(a.path, b.path) ||
      a.line - b.line ||
      a.column - b.column ||
      compareText(a.code, b.code) ||
      compareText(a.message, b.message),
  );
}

/** An order that is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The steps of `Note.likelihood`, from one scale, since notes of all codes are shown in one list. */
export const LIKELIHOOD = {
  /** The place is known to break, if the renamed class gets there. */
  shownToBreak: 90,
  /** Other code spells the string that changes. */
  withEvidence: 70,
  usual: 50,
  /** A string changes, or a name is computed, and nothing more is known. */
  possible: 40,
  stringInCode: 30,
  inTests: 20,
  inProse: 10,
};
