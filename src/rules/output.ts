import type { NewFile } from "../changes/change.js";
import type { ChangeHandle } from "../changes/name-map.js";
import type { ReviewCode, SkipCode } from "../codes.js";
import type { Constant } from "../constants/constant.js";
import type { Level, Place } from "../notes.js";
import type { SourceFile } from "../project/reading/source-file.js";
import type { Span } from "../ruby/text/spans.js";
import type { CallValue, TextValue } from "../ruby/tree/values.js";
import type { NamePair } from "./rule.js";

/** A database column that holds class names. */
export interface Column {
  table: string;
  column: string;
  /** Where the name is only a part of the value: the text around it, with `%s` for the name. */
  within?: string;
}

/** Class names that rows hold, and where. */
export interface StoredNames {
  names: readonly NamePair[];
  columns: readonly Column[];
}

/**
 * All that a rule can do. Each action joins the change whose rename calls for it, and is dropped if that change is
 * declined or skipped. Paths and offsets are those from before the changes.
 */
export interface RuleOutput<OwnCode extends string = never> {
  /** Replaces a range of any file. In an excluded file, this becomes a note. */
  edit(change: ChangeHandle, path: string, span: Span, text: string): void;
  /** Gives a string or symbol another text, in the quotes that it has if the text fits into those. */
  editText(change: ChangeHandle, file: SourceFile, value: TextValue, text: string): void;
  /** Gives a call a keyword option, or that option another value. A symbol is written as one where it can be. */
  setOption(
    change: ChangeHandle,
    file: SourceFile,
    call: CallValue,
    key: string,
    text: string,
    as?: "string" | "symbol",
  ): void;
  /** Puts lines of Ruby at the top of a class's body. Indent them by two blanks a level. */
  addToClass(change: ChangeHandle, constant: Constant, lines: string[]): void;
  /** Gives a file another path, unless it has been given one already. */
  move(change: ChangeHandle, from: string, to: string): void;
  createFile(change: ChangeHandle, file: NewFile): void;

  /** Gives a constant an alias under its old name that is meant to stay. `reason` is a sentence for the comment above it. */
  keepOldName(constant: Constant, reason: string): void;
  /** Whether the constant will also load under its old name, by `--aliases` or because an earlier rule asked for it. */
  keepsOldName(constant: Constant): boolean;
  /** Adds to the migration that the change gets. It replaces all of its names in all of its columns. */
  migrate(change: ChangeHandle, stored: StoredNames): void;

  /** Lists a place for a person to look at. Without a `level` it gets the usual one for the code, or else `act`. */
  review(
    change: ChangeHandle,
    place: Place | undefined,
    code: ReviewCode | OwnCode,
    message: string,
    remedy?: string,
    level?: Level,
  ): void;
  /** Stops the change. `cause` goes on from its title, so it starts in lower case and has no full stop. */
  refuse(
    change: ChangeHandle,
    place: Place | undefined,
    refusal: { code: SkipCode | OwnCode; cause: string; remedy?: string },
  ): void;

  /** Marks text as dealt with, so that later rules and the search for old names pass over it. Edits do so too. */
  claim(path: string, span: Span): void;
  isClaimed(path: string, offset: number): boolean;
  /** Says that a database column holds class names, so that a string which is compared with it follows the rows. */
  storesNamesIn(column: string): void;
}
