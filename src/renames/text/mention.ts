import type { Change } from "../../changes/change.js";
import type { TextFile } from "../../project/reading/source-file.js";
import type { Span } from "../../ruby/text/spans.js";

/** Text outside the references that is spelled like a renamed constant. */
export interface Mention extends Span {
  file: TextFile;
  written: string;
  change: Change;
  /** Its new spelling, if it is a full name. A relative one has none. */
  replacement?: string;
  /** It is a namespace in front of something computed, as in `"Vehicle::#{kind}"`. */
  isPrefix: boolean;
  keepsStoredNames: boolean;
  /** The columns that hold class names. */
  storedColumns: ReadonlySet<string>;
}

/**
 * What a mention is. A `class` name is looked up, a `stored` one is compared with database rows, and a
 * `name` is either. What is `unsure` is listed for review, and `prose` is let be.
 */
export type Usage = "class" | "stored" | "name" | "unsure" | "prose";

/** What is left when nothing around a mention tells: a qualified name is hardly there by chance. */
export function inProse({ written, isPrefix }: Mention): Usage {
  return isPrefix || written.includes("::") || /\p{Ll}\p{Lu}/u.test(written) ? "unsure" : "prose";
}
