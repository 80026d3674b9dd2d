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
}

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
