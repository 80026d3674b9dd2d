import type { Resolution } from "../../constants/lookup.js";
import type { Place } from "../../notes.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { Reference } from "../../ruby/facts/facts.js";

export interface LocatedReference {
  file: SourceFile;
  reference: Reference;
}

/** A reference on both sides of a comparison. */
export interface ReferencePair {
  place: Place;
  was: LocatedReference;
  now: LocatedReference;
  old: Resolution;
  fresh: Resolution;
}
