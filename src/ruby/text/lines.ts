import { countUpTo } from "../../support/collections.js";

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

/** Converts between offsets and lines and columns, both counted from 1. It reads no further than it is asked about. */
export class LineIndex {
  private readonly starts: number[] = [0];
  private isWhole = false;

  constructor(private readonly text: string) {}

  position(offset: number): { line: number; column: number } {
    this.readUpTo(offset, Infinity);
    const line = countUpTo(this.starts, offset, (start) => start);
    return { line, column: offset - (this.starts[line - 1] ?? 0) + 1 };
  }

  offset(line: number): number | undefined {
    this.readUpTo(Infinity, line);
    return this.starts[line - 1];
  }

  private readUpTo(offset: number, line: number): void {
    const { starts, text } = this;
    for (let start = starts.at(-1) ?? 0; !this.isWhole && start < offset && starts.length < line;) {
      start = text.indexOf("\n", start) + 1;
      if (start === 0) this.isWhole = true;
      else starts.push(start);
    }
  }
}
