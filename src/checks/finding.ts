import type { FindingCode } from "../codes.js";
import type { Note, Place } from "../notes.js";
import type { Project } from "../project/project.js";

/** A `bug` is likely to go wrong as the code stands. A `risk` works today, and makes such bugs easy to write. */
export type Severity = "bug" | "risk";

/** What `check` found at a place. */
export interface Finding extends Note {
  severity: Severity;
  /** The constant that it is about. With the code and the path, this names the finding in a baseline. */
  subject: string;
}

export interface Match {
  place: Place;
  subject: string;
  message: string;
  remedy: string;
}

/** One kind of finding. */
export interface Check {
  code: FindingCode;
  find(project: Project): Iterable<Match>;
}
