import type { Change } from "../../../changes/change.js";
import { indentUnit } from "../../../changes/indentation.js";
import { closingLines, openingLines, type Wrapper } from "../../../changes/wrappers.js";
import type { Place } from "../../../notes.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { docStart } from "../../../ruby/text/comments.js";
import { indentAt, nextLineStart } from "../../../ruby/text/lines.js";
import { contains, type Span } from "../../../ruby/text/spans.js";
import { pushTo } from "../../../support/collections.js";
import type { Renaming } from "../../renaming.js";
import { BlankLines } from "./blank-lines.js";

/** A statement that has its lines to itself. */
export interface Statement {
  file: SourceFile;
  span: Span;
  change: Change;
}

/** Where lines are put, and what is put around them. */
export interface Destination {
  to: Place;
  /** The indentation there, in levels. */
  levels: number;
  wrappers?: readonly Wrapper[];
  /** How many of the wrappers the lines before have left open, and how many stay open for the lines after. */
  shares?: [before: number, after: number];
  before?: string;
  after?: string;
}

/** Carries statements, with their comments, to other places. */
export class Carrier {
  readonly blanks = new BlankLines();
  private readonly loads = new Map<SourceFile, (Statement & Destination)[]>();

  constructor(private readonly renaming: Renaming) {}

  /** Whether a place lies in a statement that is carried. Nothing can be carried out of such a one. */
  holds(file: SourceFile, offset: number): boolean {
    return this.loads.get(file)?.some(({ span }) => contains(span, offset)) ?? false;
  }

  carry(statement: Statement, destination: Destination): void {
    const { file, change } = statement;
    const { path, text } = file;
    const lines = { start: docStart(file, statement.span.start), end: nextLineStart(text, statement.span.end) };
    const { before, after } = framed(file, destination);
    const lineEnd = text[lines.end - 1] === "\n" ? "" : "\n";
    this.renaming.transfer(change, { path, ...lines, to: destination.to, before, after: lineEnd + after });
    pushTo(this.loads, file, { ...statement, ...destination, span: lines });
    this.blanks.markGone(file, lines, change, "statement");
    this.blanks.markFilled(destination.to);
  }

  /** Puts in a new line. As an empty transfer, it lands beside a cut and is not carried away with it. */
  insert(file: SourceFile, change: Change, line: string, destination: Destination): void {
    const { to, levels, wrappers = [] } = destination;
    const { before, after } = framed(file, destination);
    const text = `${before}${indentUnit(file).repeat(levels + wrappers.length)}${line}\n${after}`;
    this.renaming.transfer(change, { path: to.path, start: to.offset, end: to.offset, to, before: text });
    this.blanks.markFilled(to);
  }

  /** Indents what is carried. Call it last, as it has to undo the shifts of the scopes that a statement came from. */
  finish(): void {
    const { renaming } = this;
    for (const [file, loads] of this.loads) {
      const { path, text } = file;
      const shifts = renaming.changes.flatMap((change) => change.shifts.filter((shift) => shift.path === path));
      for (const { span, change, levels, wrappers = [] } of loads) {
        const around = shifts.filter((shift) => contains(shift, span.start) && shift.end >= span.end);
        const shifted = around.reduce((sum, shift) => sum + shift.levels, 0);
        const own = levelAt(file, span.start + text.slice(span.start, span.end).search(/^[ \t]*[^\s=]/m));
        renaming.grow(change).shifts.push({ path, ...span, levels: levels + wrappers.length - own - shifted });
      }
    }
    this.blanks.write(renaming);
  }
}

/** How many levels the line at an offset is indented. */
export function levelAt(file: SourceFile, offset: number): number {
  return Math.round(indentAt(file.text, offset).length / indentUnit(file).length);
}

function framed(file: SourceFile, destination: Destination): { before: string; after: string } {
  const { levels, wrappers = [], shares = [0, 0], before = "", after = "" } = destination;
  const unit = indentUnit(file);
  const closing = `${closingLines(wrappers.length, unit.repeat(levels), unit, shares[1])}\n`.slice(1);
  return { before: before + openingLines(wrappers, unit.repeat(levels), unit, shares[0]), after: closing + after };
}
