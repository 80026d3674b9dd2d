import type { Change } from "../../../changes/change.js";
import { indentUnit } from "../../../changes/indentation.js";
import { closingLines, openingLines, type Wrapper } from "../../../changes/wrappers.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import type { Definition } from "../../../ruby/facts/facts.js";
import { indentAt, lineAt, lineEnd, lineStart, nextLineStart } from "../../../ruby/text/lines.js";
import type { Renaming } from "../../renaming.js";
import type { BlankLines } from "./blank-lines.js";

/** A hollow scope, and the change that empties it. */
export interface Hollow {
  file: SourceFile;
  scope: Definition;
  change: Change;
}

/** Puts other wrappers in the place of a scope's first and last line. What is between stays as it is laid out. */
export function rewrap(renaming: Renaming, { file, scope, change }: Hollow, wrappers: readonly Wrapper[]): void {
  const { path, text } = file;
  const { start, end, headerEnd } = scope;
  const headers = wrappers.map(({ keyword, name }) => `${keyword} ${name}`);
  const firstLineEnd = lineEnd(text, headerEnd);
  const isOneLine = end <= firstLineEnd || sharesLines(text, scope);
  renaming.edit(change, path, { start, end: headerEnd }, headers.slice(0, isOneLine ? undefined : 1).join("; "));
  if (wrappers.length === 1) return;
  const insert = (at: number, inserted: string): void => renaming.edit(change, path, { start: at, end: at }, inserted);
  if (isOneLine) return insert(end, "; end".repeat(wrappers.length - 1));

  const [indent, unit] = [indentAt(text, start), indentUnit(file)];
  const lastLine = lineStart(text, end - 1);
  insert(firstLineEnd, `\n${openingLines(wrappers, indent, unit, 1).trimEnd()}`);
  insert(lastLine, `${closingLines(wrappers.length, indent, unit, 1).slice(1)}\n`);
  renaming.grow(change).shifts.push({ path, start: firstLineEnd, end: lastLine, levels: wrappers.length - 1 });
}

/** Removes a scope's first and last line, with the blank lines that pad it, and keeps what is between. */
export function unwrap(renaming: Renaming, { file, scope, change }: Hollow, blanks: BlankLines): void {
  const { path, text } = file;
  const firstLineEnd = lineEnd(text, scope.headerEnd);
  if (scope.end <= firstLineEnd) {
    const body = text.slice(scope.headerEnd, scope.end);
    const [opening = "", closing = ""] = [/^[\s;]*/, /[\s;]*end$/].map((pattern) => pattern.exec(body)?.[0]);
    renaming.edit(change, path, { start: scope.start, end: scope.headerEnd + opening.length }, "");
    renaming.edit(change, path, { start: scope.end - closing.length, end: scope.end }, "");
    return;
  }
  if (sharesLines(text, scope)) {
    const before = /;\s*$/.exec(text.slice(lineStart(text, scope.start), scope.start))?.[0] ?? "";
    const after = /^;[ \t]*/.exec(text.slice(scope.end, lineEnd(text, scope.end)))?.[0] ?? "";
    renaming.edit(change, path, { start: scope.start - before.length, end: scope.headerEnd }, "");
    renaming.edit(change, path, { start: scope.end - "end".length, end: scope.end + after.length }, "");
    return;
  }
  const lastLine = lineStart(text, scope.end - 1);
  const comment = text.slice(scope.headerEnd, firstLineEnd).indexOf("#");
  const header =
    comment < 0
      ? { start: lineStart(text, scope.start), end: nextLineStart(text, firstLineEnd) }
      : { start: scope.start, end: scope.headerEnd + comment };
  renaming.edit(change, path, header, "");
  renaming.edit(change, path, { start: lastLine, end: nextLineStart(text, scope.end) }, "");
  if (comment < 0) blanks.markGone(file, header, change, "opening");
  blanks.markGone(file, { start: lastLine, end: nextLineStart(text, scope.end) }, change, "closing");
  const firstCode = firstLineEnd + text.slice(firstLineEnd, scope.end).search(/\S/);
  if (indentAt(text, firstCode).length > indentAt(text, scope.start).length)
    renaming.grow(change).shifts.push({ path, start: firstLineEnd, end: lastLine, levels: -1 });
}

/** Whether the scope's `end` has others beside it, as in `end; end`. */
function sharesLines(text: string, { end }: Definition): boolean {
  return /^\s*end;\s*end\b/.test(lineAt(text, end - 1));
}
