import type { Facts } from "./facts.js";
import { lineAt, lineEnd, lineStart, nextLineStart } from "./lines.js";
import { countUpTo, type Span } from "./syntax.js";

interface CommentedText {
  text: string;
  facts: Facts;
}

const ENCODING = /^\s*#.*coding\s*[:=]\s*[\w.-]+/i;
const FROZEN = /^\s*#\s*(.*-\*-.*)?frozen[_-]string[_-]literal\s*:/i;
const DIRECTIVE =
  /^#!|^\s*#\s*(.*-\*-.*-\*-|(typed|warn[_-]indent|shareable[_-]constant[_-]value|rbs_inline|vim?)\s*:)/i;
const LICENCE =
  /^\W*copyright|copyright\W*(\(c\)|\d|by\b)|\(c\)\s*\d|\u00a9|\blicen[sc]ed (under|to)\b|\b(MIT|BSD|GPL|Apache|public|Ruby's)[ -]licen[sc]e|SPDX-|all rights reserved|\bLICEN[SC]E\b.*\b(file|details)|\bsee\b.*\bLICEN[SC]E/im;
const LEGAL_WORD = /copyright|licen[sc]e|warrant|permission|redistribut|\bauthors?\b/i;
const OPENS_PAIR = /^\s*#\s*(rubocop|standard)\s*:\s*(disable|todo)\b/m;
const CLOSES_PAIR = /^\s*#\s*(rubocop|standard)\s*:\s*enable\b/;

/** Where the comments and blank lines that open a file end. */
export function headerEnd(text: string): number {
  let line = 0;
  while (line < text.length && /^\s*(#|$)/.test(lineAt(text, line))) line = nextLineStart(text, line);
  return line;
}

/** The shebang and the magic comments that are in force. Each span starts at its `#`. */
export function magicComments(text: string): Span[] {
  const comments: Span[] = [];
  const end = headerEnd(text);
  for (let line = 0, number = 1; line < end; line = nextLineStart(text, line), number++) {
    const content = lineAt(text, line);
    const setsEncoding = ENCODING.test(content) && number === (text.startsWith("#!") ? 2 : 1);
    if (setsEncoding || FROZEN.test(content) || (number === 1 && content.startsWith("#!"))) {
      comments.push({ start: line + content.indexOf("#"), end: lineEnd(text, line) });
    }
  }
  return comments;
}

/** The start of the comment lines that describe the code on the line at `offset`, or of that line if there are none. */
export function docStart({ text, facts }: CommentedText, offset: number): number {
  const codeLine = lineStart(text, offset);
  let start = codeLine;
  while (start > 0) {
    const line = lineStart(text, start - 1);
    const literal = facts.literalLines[countUpTo(facts.literalLines, line - 1, (each) => each.start) - 1];
    const content = lineAt(text, line);
    if (literal && line < literal.end) {
      if (!text.startsWith("=begin", literal.start + 1)) break;
      start = literal.start + 1;
    } else if (
      /^\s*#/.test(content) &&
      !FROZEN.test(content) &&
      !DIRECTIVE.test(content) &&
      !CLOSES_PAIR.test(content) &&
      !(line < 200 && ENCODING.test(content))
    ) {
      start = line;
    } else break;
  }
  const doc = text.slice(start, codeLine);
  if (!LICENCE.test(doc) || headerEnd(text) < start) return start;
  // RDoc hides a licence between `#--` and `#++`. What follows it describes the code.
  const resumed = [...doc.matchAll(/^#\+\+.*\n/gm)].at(-1);
  const rest = start + (resumed ? resumed.index + resumed[0].length : descriptionStart(doc, lineAt(text, codeLine)));
  return LICENCE.test(text.slice(rest, codeLine)) ? codeLine : rest;
}

/** Below a licence, the description starts at the first paragraph that names the class and has no legal text after it. */
function descriptionStart(doc: string, code: string): number {
  const name = /^\s*(?:class|module)\s+(?:\w*::)*(\w+)/.exec(code)?.[1];
  for (const gap of name ? doc.matchAll(/^#[ \t]*\r?\n/gm) : []) {
    const start = gap.index + gap[0].length;
    const rest = doc.slice(start);
    if (!LEGAL_WORD.test(rest) && new RegExp(`^.*\\s(\\w+::)*${name}\\b`, "i").test(rest)) return start;
  }
  return doc.length;
}

/** The end of a span's last line, or of the `rubocop:enable` lines below it that answer a comment above it. */
export function endWithDirectives(file: CommentedText, { start, end }: Span): number {
  const { text } = file;
  let last = lineEnd(text, end);
  for (let line = nextLineStart(text, last); line < text.length; line = nextLineStart(text, line)) {
    if (!CLOSES_PAIR.test(lineAt(text, line)) || !OPENS_PAIR.test(text.slice(docStart(file, start), start))) break;
    last = lineEnd(text, line);
  }
  return last;
}

/** Whether a span of code has its lines to itself, but for a comment at the end. */
export function standsAlone(text: string, { start, end }: Span): boolean {
  return (
    text.slice(lineStart(text, start), start).trim() === "" &&
    /^[\s;]*(#.*)?$/.test(text.slice(end, lineEnd(text, end)))
  );
}

/** Whether there is nothing but comments and blanks between two places, the first of them in code. */
export function onlyCommentsBetween(text: string, start: number, end: number): boolean {
  const between = text.slice(start, end).replace(/^=begin\b[\s\S]*?^=end\b.*/gm, "");
  return between.split("\n").every((line) => /^[\s;]*(#|$)/.test(line));
}

/** Whether a `# renest:ignore` comment, on this line or just above, names the code or names none. */
export function isIgnored(text: string, offset: number, code: string): boolean {
  const line = lineStart(text, offset);
  const above = line > 0 ? lineAt(text, line - 1) : "";
  return [lineAt(text, line), /^\s*(<%|-)?\s*#/.test(above) ? above : ""].some((content) => {
    const listed = /#.*?\brenest:ignore\b((?:[ \t,]+[a-z]+(?:-[a-z]+)+)*)(?![\w-])/.exec(content)?.[1];
    return listed !== undefined && (listed === "" || listed.split(/[\s,]+/).includes(code));
  });
}
