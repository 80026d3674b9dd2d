import { countUpTo } from "./syntax.js";

/** Where the line around `offset` starts. */
export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** Where the line's content ends, before `\n` or `\r\n`. */
export function lineEnd(text: string, offset: number): number {
  const newline = text.indexOf("\n", offset);
  if (newline < 0) return text.length;
  return newline > offset && text[newline - 1] === "\r" ? newline - 1 : newline;
}

/** Where the next line starts, or the text ends. */
export function nextLineStart(text: string, offset: number): number {
  const newline = text.indexOf("\n", offset);
  return newline < 0 ? text.length : newline + 1;
}

export function lineAt(text: string, offset: number): string {
  const start = lineStart(text, offset);
  return text.slice(start, lineEnd(text, start));
}

/** The blanks that open the line around `offset`. */
export function indentAt(text: string, offset: number): string {
  const start = lineStart(text, offset);
  let end = start;
  while (text[end] === " " || text[end] === "\t") end++;
  return text.slice(start, end);
}

/** The line end in use around `offset`: files may mix them. */
export function newlineAt(text: string, offset: number): string {
  const following = text.indexOf("\n", offset);
  const newline = following < 0 ? text.lastIndexOf("\n") : following;
  return text[newline - 1] === "\r" ? "\r\n" : "\n";
}

/** Converts between offsets and lines and columns, both counted from 1. */
export class LineIndex {
  private readonly starts: number[] = [0];

  constructor(text: string) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.starts.push(at + 1);
  }

  position(offset: number): { line: number; column: number } {
    const line = countUpTo(this.starts, offset, (start) => start);
    return { line, column: offset - (this.starts[line - 1] ?? 0) + 1 };
  }

  offset(line: number): number | undefined {
    return this.starts[line - 1];
  }
}
