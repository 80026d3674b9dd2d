import type { SkipCode } from "../codes.js";
import type { Note, Place } from "../notes.js";
import type { Form } from "../project/config/config.js";
import type { Span } from "../ruby/text/spans.js";

/** What the review says about a part of a change. */
export interface Explained {
  /** Shown beside it. */
  why?: string;
  /** @internal The heading under which its file is listed. A plain respelling of a reference has none. */
  topic?: string;
}

/** Replaces a range of a file's text. A `\n` in `text` becomes the line end that the file uses there. */
export interface Edit extends Span, Explained {
  path: string;
  text: string;
}

/** Re-indents the lines that start in a range, in the file's own unit, and leaves the lines of literals alone. */
export interface Shift extends Span {
  path: string;
  /** Negative to move left. */
  levels: number;
}

/** Cuts a range out, with the edits and shifts inside it, and puts it elsewhere: in any file, or a new one. */
export interface Transfer extends Span, Explained {
  path: string;
  to: Place;
  before?: string;
  after?: string;
}

/** Gives a file another path. The `require`s that name it, and those in it, follow. */
export interface Move extends Explained {
  from: string;
  to: string;
}

/** A file to create. */
export interface NewFile extends Explained {
  path: string;
  text: string;
  /** The path of a file whose encoding and line ends it takes. */
  like?: string;
}

/** Gives a constant, and all inside it, another full name. Definitions, references, files and Rails' names follow. */
export interface Rename {
  from: string;
  to: string;
  /** The folder of the pack or engine that gets its files. With this, `to` may be the same as `from`. */
  into?: string;
  /** Leaves the class names in database rows as they are, so that no migration is needed. */
  keepStoredNames?: boolean;
  /** Gives the tables of the models their new names too, with a migration. */
  renameTables?: boolean;
  /** Keeps the old name loading. */
  alias?: boolean;
  /** How to write the definitions that it changes. By default the project's configuration decides. */
  form?: Form;
}

/**
 * Things that are only right together: the unit of review. All paths and offsets are those of the
 * project as the transform got it.
 */
export interface Change {
  title: string;
  /** Where to point if the change has to be skipped. */
  place?: Place;
  edits?: Edit[];
  shifts?: Shift[];
  transfers?: Transfer[];
  moves?: Move[];
  newFiles?: NewFile[];
  renames?: Rename[];
  /** @internal The constants that the rules rename along with those. */
  companions?: Pick<Rename, "from" | "to">[];
  /** @internal The database tables that its migration renames. */
  tables?: { from: string; to: string }[];
  /** @internal The names that the user may take out of the change, by giving them to the transform as `except`. */
  members?: string[];
  /** What a person should look at if the change is made. */
  review?: Note[];
  /** The user asked for this change by name, so skipping it is a refusal. */
  demanded?: boolean;
  /** Called if the change fails, with the first place at fault and all of them. Gives smaller changes to try instead. */
  retry?: (fault: Place | undefined, faults?: readonly Place[]) => Change[];
}

/** Why a change cannot be made. */
export interface Failure {
  change: Change;
  code: SkipCode;
  /** The place at fault. */
  place: Place | undefined;
  cause: string;
  /** The constant about which an answer from the user would help. */
  subject?: string;
  /** Absent where the usual one for the code will do. */
  remedy?: string;
  /** The old paths of the files whose move may be the cause. */
  movers?: string[];
}

/** A failure, before it is tied to a change and a place. */
export type Refusal = Pick<Failure, "code" | "cause" | "remedy" | "movers" | "subject">;

/** The paths, as they are before the change, of the files whose text it alters. */
export function editedPaths(change: Change): Set<string> {
  const { edits = [], shifts = [], transfers = [] } = change;
  return new Set([...edits, ...shifts, ...transfers, ...transfers.map(({ to }) => to)].map(({ path }) => path));
}
