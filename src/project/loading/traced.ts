import { posix } from "node:path";
import type { Place } from "../../notes.js";
import type { Span } from "../../ruby/text/spans.js";
import { toAbsolute } from "../autoload/path-expression.js";
import { directoryOf } from "../paths.js";
import type { SourceFile } from "../reading/source-file.js";

/** The text of a string or symbol in the source, without its quotes. */
export interface TracedText extends Span {
  file: SourceFile;
  /** For each variable or constant that the text passes through: all the places that read it. */
  readers: (() => Place[])[];
  /** For an argument of `join`, or several in a row: their span with the quotes. */
  joined?: Span;
}

/** A part of a computed string, and where it comes from. */
export type Piece = { text: string } & (
  | { from: "literal"; literal: TracedText }
  /** `__FILE__` or `__dir__`, which change when the code moves. */
  | { from: "file" | "folder"; place: Place }
  /** A folder of Ruby's load path. */
  | { from: "load-path" }
  /** A separator, or the project's root. */
  | { from: "nowhere" }
  /** The result of a string method or a glob. `derive` gives it anew for another text of `literal` or `file`. */
  | { from: "method"; literal?: TracedText; file?: Place; derive?: (text: string) => string }
  /** Known only when the code runs. */
  | { from: "unknown" }
);

/** A string, or a list. A list also stands for the branches of a choice, and a hash is a list of pairs. */
export type Traced = { pieces: Piece[] } | { items: Traced[]; isHash?: true };

export const UNKNOWN: Traced = { pieces: [{ from: "unknown", text: "" }] };
export const WILDCARD = /[*?{[]/;

/** Two long lists in one string would otherwise multiply without bound. */
const MAX_STRINGS = 5000;

export function fixed(text: string): Traced {
  return { pieces: [{ from: "nowhere", text }] };
}

export function located(from: "file" | "folder", place: Place): Traced {
  return { pieces: [{ from, place, text: toAbsolute(from === "file" ? place.path : directoryOf(place.path)) }] };
}

export function spell(pieces: readonly Piece[]): string {
  return pieces.map(({ text }) => text).join("");
}

export function isKnown(pieces: readonly Piece[]): boolean {
  return pieces.every(({ from }) => from !== "unknown");
}

/** Each string in a value, at any depth. */
export function stringsOf(value: Traced | undefined): Piece[][] {
  return !value ? [] : "pieces" in value ? [value.pieces] : value.items.flatMap(stringsOf);
}

export function mapStrings(value: Traced, change: (pieces: Piece[]) => Traced): Traced {
  return "pieces" in value
    ? change(value.pieces)
    : { ...value, items: value.items.map((item) => mapStrings(item, change)) };
}

export function concatenated(parts: readonly Traced[], separator: string = ""): Traced {
  return parts.slice(1).reduce<Traced>(
    (left, right) => {
      if (stringsOf(left).length * stringsOf(right).length > MAX_STRINGS) return UNKNOWN;
      const between = separator ? stringsOf(fixed(separator)).flat() : [];
      return mapStrings(left, (start) => mapStrings(right, (end) => ({ pieces: [...start, ...between, ...end] })));
    },
    parts[0] ?? fixed(""),
  );
}

/** As `File.expand_path(path, folder)`: a path that is absolute, or may be, stays as it is. */
export function startingFrom(folder: Traced, path: Traced): Traced {
  return mapStrings(path, (pieces) =>
    pieces[0]?.text.startsWith("/") ? { pieces } : concatenated([folder, { pieces }], "/"),
  );
}

/** The path without `..`, doubled slashes or a slash at its end. */
export function normalized(path: string): string {
  return posix.normalize(path).replace(/(?<=.)\/$/, "");
}

/** The same value, once it has passed through a variable or constant that these places read. */
export function passedThrough(value: Traced, reads: () => Place[]): Traced {
  const pass = (piece: Piece): Piece =>
    piece.from === "literal"
      ? { ...piece, literal: { ...piece.literal, readers: [...piece.literal.readers, reads] } }
      : piece;
  return mapStrings(value, (pieces) => ({ pieces: pieces.map(pass) }));
}

/** Applies a string method. What it leaves as it is keeps its origin. */
export function derived(value: Traced, method: (text: string) => string): Traced {
  return mapStrings(value, (pieces) => {
    if (!isKnown(pieces)) return UNKNOWN;
    const text = method(spell(pieces));
    if (text === spell(pieces)) return { pieces };
    const only = pieces.length === 1 ? pieces[0] : undefined;
    const earlier = only?.from === "method" ? only.derive : undefined;
    const literal = only && "literal" in only ? only.literal : undefined;
    const file = only?.from === "file" ? only.place : only?.from === "method" ? only.file : undefined;
    return {
      pieces: [{ from: "method", text, literal, file, derive: (given) => method(earlier ? earlier(given) : given) }],
    };
  });
}
