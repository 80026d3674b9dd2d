import { indentAt, lineStart } from "../../text/lines.js";
import type { Span } from "../../text/spans.js";
import { makeNode } from "../../tree/build.js";
import type { SyntaxNode } from "../../tree/syntax.js";
import { leaf, renamed, type Rule, type Rules } from "./rule.js";

const ESCAPE = /\\(?:x\p{AHex}{1,2}|[0-7]{1,3}|u\p{AHex}{4}|u\{[\p{AHex} ]+\}|[^ux])/gu;
const OPENING = /^(?:%[a-zA-Z]?|:)?[^]/;
const TAKES_NO_ESCAPES = /^(?::?'|%[qswi]|<<[-~]?')/;

/** What lies between a literal's delimiters: its interpolations, its escapes, and pieces of `type` for the rest. */
function pieces(type: string, inner: Span, given: SyntaxNode[], opening: string, text: string): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  let at = inner.start;
  const add = (piece: SyntaxNode): void => {
    if (at < piece.start) found.push(leaf(type, at, piece.start));
    if (piece.start < piece.end) found.push(piece);
    at = piece.end;
  };
  const interpolations = given.filter((child) => child.type === "interpolation");
  for (const next of [...interpolations, leaf(type, inner.end, inner.end)]) {
    const from = at;
    const escapes = TAKES_NO_ESCAPES.test(opening) ? [] : text.slice(from, next.start).matchAll(ESCAPE);
    for (const { index, 0: escape } of escapes)
      add(leaf("escape_sequence", from + index, from + index + escape.length));
    add(next);
  }
  return found;
}

const quoted: Rule = ({ type, start, end, children }, { text }) => {
  // A bare name after `alias` or `undef` has no delimiters.
  if (children[0]?.start === start) return undefined;
  const source = text.slice(start, end);
  const opening = OPENING.exec(source)?.[0] ?? "";
  const closing = type === "regex" ? source.search(/[^a-z][a-z]*$/) : source.length - 1;
  const inner = { start: start + opening.length, end: start + closing };
  return { children: pieces("string_content", inner, children, opening, text) };
};

const words: Rule = ({ start, children }, { text }) => ({
  children: children.map((word) => ({
    ...word,
    children: pieces("string_content", word, word.children, text.slice(start, start + 2), text),
  })),
});

const heredoc: Rule = ({ start, end, children }, { text }) => {
  const body = children[0] as SyntaxNode;
  const bodyStart = text[body.start - 1] === "\r" ? body.start - 1 : body.start;
  const opening = text.slice(start, end);
  const terminator = lineStart(text, body.end) + (/^<<[-~]/.test(opening) ? indentAt(text, body.end).length : 0);
  const content = pieces("heredoc_content", { start: bodyStart, end: terminator }, body.children, opening, text);
  return {
    children: [{ ...body, start: bodyStart, children: [...content, leaf("heredoc_end", terminator, body.end)] }],
  };
};

/** To tree-sitter a sign is an operator, and a suffix wraps the digits. */
function number(start: number, end: number, role: string, text: string): SyntaxNode {
  const source = text.slice(start, end);
  if (/^[-+]/.test(source)) return makeNode("unary", start, end, [number(start + 1, end, "operand", text)], role);
  if (source.endsWith("ri")) {
    const rational = makeNode("rational", start, end - 2, [number(start, end - 2, "", text)], "");
    return makeNode("complex", start, end, [rational], role);
  }
  const wrapper = source.endsWith("i") ? "complex" : source.endsWith("r") ? "rational" : undefined;
  if (wrapper) return makeNode(wrapper, start, end, [number(start, end - 1, "", text)], role);
  return leaf(/^[\d_]+[.e]/i.test(source) ? "float" : "integer", start, end, role);
}

const numeric: Rule = ({ start, end }, { text }) => number(start, end, "", text);

/** Strings, symbols, regexps and numbers. */
export const LITERAL_RULES: Rules = {
  string: quoted,
  subshell: quoted,
  regex: quoted,
  delimited_symbol: quoted,
  string_array: words,
  symbol_array: words,
  heredoc_beginning: heredoc,
  character: () => ({ children: [] }),
  integer: numeric,
  float: numeric,
  rational: numeric,
  imaginary: numeric,
  source_line: renamed("identifier"),
  source_encoding: renamed("identifier"),
};
