import { lineStart } from "../text/lines.js";
import type { SyntaxNode } from "../tree/syntax.js";
import type { LiteralLines } from "./facts.js";

/** The lines of a heredoc that must keep their indentation. */
export function heredocLines(opener: SyntaxNode, text: string): LiteralLines | undefined {
  const body = opener.children[0];
  if (!body) return undefined;
  const style = text[opener.start + 2];
  // tree-sitter starts the body on the line before, Prism at that line's last character.
  const start = text.indexOf("\n", body.start);
  const terminator = lineStart(text, body.end - 1);
  if (style !== "~" && style !== "-") return { start, end: terminator + 1 };
  const content = text.slice(start, terminator);
  // Ruby strips nothing from a continued line, nor from a heredoc that is all blanks.
  const stripsEveryLine = style === "~" && /\S/.test(content) && !/\\\r?\n/.test(content);
  return stripsEveryLine ? { start, end: terminator, squiggly: true } : { start, end: terminator };
}

/** The lines of a quoted literal after its first, if it has any. */
export function quotedLines(literal: SyntaxNode, text: string): LiteralLines | undefined {
  // The slice bounds the search. Without it, each literal on a very long line would scan the rest of that line.
  const newline = text.slice(literal.start, literal.end).indexOf("\n");
  if (newline < 0) return undefined;
  const breaksInText = (piece: SyntaxNode): boolean =>
    piece.type !== "interpolation" && text.slice(piece.start, piece.end).includes("\n");
  // Ruby allows a newline as the delimiter of a `%` literal.
  const opensWithLineEnd = text[literal.start] === "%" && newline <= 2;
  if (!opensWithLineEnd && literal.children.length > 0 && !literal.children.some(breaksInText)) return undefined;
  // An escaped line end may be the literal's last character, as in `%w[a\` + newline.
  return { start: literal.start, end: text[literal.end - 1] === "\n" ? literal.end + 1 : literal.end };
}

/**
 * The lines of a `%w[]` list that a heredoc's body interrupts. A word may go on after the body, and indenting would cut
 * it in two.
 */
export function wordListLines(list: SyntaxNode, text: string): LiteralLines | undefined {
  const { start, end } = list;
  const spansHeredoc =
    text.slice(start, end).includes("\n") && /<<[~-]?[\w"'`]/.test(text.slice(lineStart(text, start), end));
  return spansHeredoc ? { start, end } : undefined;
}
