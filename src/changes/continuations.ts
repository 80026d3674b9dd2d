import { indentAt, lineEnd, lineStart, nextLineStart } from "../ruby/text/lines.js";
import type { Span } from "../ruby/text/spans.js";
import { countUpTo } from "../support/collections.js";
import { indentUnit, type Indentable } from "./indentation.js";
import type { Replacement } from "./splice.js";

/** The edit at `start` puts the rest of its line, from the offset `from` on, so many columns further right. */
interface Push {
  start: number;
  from: number;
  columns: number;
}

/** A line of code. It hangs on the nearest line above it that is indented less. */
interface Line extends Span {
  indent: string;
  parent?: Line;
  /** For a line that starts with `end` or a closing bracket, the line that it answers. */
  opener?: Line;
  /** What the line's own edits do to it, as running totals. */
  pushes: Push[];
  /** How far the column has moved that it is aligned to. Absent if it is aligned to none. */
  drift?: number;
  /** Whether an edit sets its indentation, which then is not ours to change. */
  isPlaced: boolean;
  moved: number;
}

const CLOSER = /^(end\b|[)\]}])/;
const DOT = /^&?\./;
const OPERATOR = /^[-+*/%<>=!&|^?:\\]+(\s|$)/;
const ENDS_WITH_OPENER = /([([{|]|\bdo)\s*(#.*)?$/;
/** Enough of a line to tell its first or last token. */
const GLIMPSE = 40;

/**
 * The edits that keep continuation lines under the column that they are aligned to, when `ordered` moves that column.
 * It goes by layout and needs no tree: outside literals, Ruby gives the blanks that open a line no meaning.
 *
 *     Fee.new(1,          Charge.new(1,
 *             2)    =>               2)
 */
export function realignments(file: Indentable, ordered: readonly Replacement[]): Replacement[] {
  const edits: Replacement[] = [];
  for (const line of linesBelowEdits(file, ordered)) {
    if (line.isPlaced || !line.parent || !line.indent.startsWith(line.parent.indent)) continue;
    const code = line.start + line.indent.length;
    const spaces = line.indent.length - line.indent.lastIndexOf("\t") - 1;
    line.moved = Math.max(-spaces, line.parent.moved + (line.drift ?? 0));
    if (line.moved > 0) edits.push({ start: code, end: code, text: " ".repeat(line.moved) });
    if (line.moved < 0) edits.push({ start: code + line.moved, end: code, text: "" });
  }
  return edits;
}

/** The lines whose width changes, and all that hang on them. No line is read twice. */
function linesBelowEdits(file: Indentable, ordered: readonly Replacement[]): Line[] {
  const { text } = file;
  const pushes = ordered.flatMap((edit) => pushOf(text, edit) ?? []).reverse();
  const isInLiteral = reaches(file.facts?.literalLines ?? []);
  const isPlaced = reaches(ordered.map((edit) => indentationSetBy(text, edit)));
  const lines: Line[] = [];
  const open: Line[] = [];

  for (let next = 0; next < text.length;) {
    const push = pushes.at(-1);
    if (open.length === 0 && !push) break;
    const start = open.length === 0 && push ? lineStart(text, push.start) : next;
    next = nextLineStart(text, start);
    const [end, indent] = [lineEnd(text, start), indentAt(text, start)];
    const code = start + indent.length;
    const own = takePushes(pushes, next);
    if (code === end || isInLiteral(start)) continue;

    // Nothing in the body of a definition is aligned to its header, which spares `nest` the reading of whole files.
    if (open.length === 1 && open[0] && startsBody(text, open[0], indent)) open.pop();
    const depth = countUpTo(open, indent.length - 1, (each) => each.indent.length);
    const parent = open[depth - 1];
    const line: Line = { start, end, indent, parent, pushes: own, isPlaced: isPlaced(code), moved: 0 };
    if (parent) line.drift = driftUnder(file, parent, line) ?? (parent.opener && driftUnder(file, parent.opener, line));
    lines.push(line);
    // A comment may stand at any column in the middle of a statement.
    if (text[code] === "#") continue;

    const above = open[depth];
    if (above?.indent === indent) line.drift ??= above.drift;
    if (above?.indent === indent && CLOSER.test(text.slice(code, code + GLIMPSE))) line.opener = above.opener ?? above;
    // What is deeper than an aligned `else` or `end` is inside it, however it is indented.
    if (above && above.indent !== indent) above.drift ??= line.drift;
    open.length = depth;
    if (parent || line.opener || own.length > 0) open.push(line);
  }
  return lines;
}

/** Whether a line with this indentation, below a `class` or `module` line, is too far left to continue it. */
function startsBody(text: string, above: Line, indent: string): boolean {
  const code = above.start + above.indent.length;
  return (
    indent.length < above.indent.length + "class ".length && /^(class|module) /.test(text.slice(code, code + GLIMPSE))
  );
}

/** How an edit moves the rest of its line, if it stays within one. */
function pushOf(text: string, { start, end, text: written }: Replacement): Push | undefined {
  const columns = written.length - (end - start);
  if (columns === 0 || written.includes("\n") || text.slice(start, end).includes("\n")) return undefined;
  let from = end;
  while (from > start && text[from - 1] === written[written.length - 1 - (end - from)]) from--;
  // A prefix such as `::` becomes the new start of the word, so the column where that word starts has not moved.
  const isPrefix = from === start && /[\w:.]$/.test(written) && !/\w/.test(text[start - 1] ?? "");
  return { start, from: isPrefix ? from + 1 : from, columns };
}

/** Takes the pushes before an offset off a reversed list, and sums them up as it goes. */
function takePushes(reversed: Push[], before: number): Push[] {
  const taken: Push[] = [];
  for (let push = reversed.at(-1); push && push.start < before; push = reversed.at(-1)) {
    taken.push({ ...push, columns: push.columns + (taken.at(-1)?.columns ?? 0) });
    reversed.pop();
  }
  return taken;
}

/** A range that reaches the first character of each line whose indentation an edit writes. */
function indentationSetBy(text: string, { start, end, text: written }: Replacement): Span {
  const isOfWholeLines = text[start - 1] === "\n" && text[end - 1] === "\n" && /(^|\n)$/.test(written);
  if (isOfWholeLines) return { start: start - 1, end: end - 1 };
  let code = end;
  while (text[code] === " " || text[code] === "\t") code++;
  return { start: /^[ \t]/.test(written) ? start - 1 : start, end: code };
}

/** Tells whether a span starts before an offset and goes on at least up to it, for offsets asked in rising order. */
function reaches(ordered: readonly Span[]): (offset: number) => boolean {
  let [passed, furthest] = [0, -1];
  return (offset) => {
    for (let span = ordered[passed]; span && span.start < offset; span = ordered[++passed])
      furthest = Math.max(furthest, span.end);
    return offset <= furthest;
  };
}

/** How far edits move the token of `above` that a line is aligned to, or is indented one level from. */
function driftUnder(file: Indentable, above: Line, line: Line): number | undefined {
  const { text } = file;
  const column = line.indent.length;
  const depth = column - above.indent.length;
  if (depth <= 2 || line.indent.includes("\t", above.indent.length)) return undefined;
  const level = Math.max(2, indentUnit(file).length);
  const ending = text.slice(Math.max(above.start, above.end - GLIMPSE), above.end);
  // Some indent the inside of brackets by two levels.
  if (depth <= (ENDS_WITH_OPENER.test(ending) ? 2 * level : level)) return undefined;

  const head = text.slice(line.start + column, Math.min(line.end, line.start + column + GLIMPSE));
  const anchor = (depth > 2 * level ? [column, column - level] : [column])
    .map((each) => above.start + each)
    .find((offset) => offset < above.end && canAlignTo(text, offset, head, ending));
  if (anchor === undefined) return undefined;
  return above.pushes[countUpTo(above.pushes, anchor, ({ from }) => from) - 1]?.columns ?? 0;
}

/** Whether one would put a line that starts with `head` under this offset, of a line that ends with `ending`. */
function canAlignTo(text: string, offset: number, head: string, ending: string): boolean {
  const [before, token] = [text.charAt(offset - 1), text.slice(offset, offset + 4)];
  if (/^\s/.test(token)) return false;
  if (DOT.test(token)) return DOT.test(head);
  if (OPERATOR.test(token)) return OPERATOR.test(head);
  if (before === ".") return ending.endsWith(".");
  return /[ ([{|,]/.test(before) || (/^[([{]/.test(token) && CLOSER.test(head));
}
