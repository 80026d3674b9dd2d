import { indentAt, lineEnd, nextLineStart } from "../text/lines.js";
import { EmbeddedCode } from "./embedded-code.js";
import { addRailsTags } from "./erb.js";

export const CLOSERS: Record<string, string | undefined> = { "(": ")", "[": "]", "{": "}" };
/** A line of code that belongs to the block before it. */
const CONTINUES_BLOCK = /-[ \t]*(else|elsif|when|in|rescue|ensure|end)\b/y;

/** Reads a template whose blocks end by indentation, as Haml's and Slim's do. */
export abstract class IndentedTemplate {
  protected readonly embedded: EmbeddedCode;
  /** The indentation of each Ruby block that is still open. */
  private readonly openBlocks: number[] = [];

  constructor(protected readonly text: string) {
    this.embedded = new EmbeddedCode(text);
  }

  /** Reads the construct that starts at `start`, and returns an offset on its last line. */
  protected abstract readLine(start: number): number;

  protected abstract isComment(start: number): boolean;

  read(): EmbeddedCode {
    const { text } = this;
    for (let start = this.nextContent(0); start < text.length;) {
      const indent = indentAt(text, start).length;
      const keyword = this.continuation(start);
      this.closeBlocks(keyword ? indent + 1 : indent);
      if (keyword === "end") this.openBlocks.pop();
      start = this.nextContent(nextLineStart(text, Math.max(start, this.readLine(start))));
    }
    this.closeBlocks(0);
    return this.embedded;
  }

  /** Where the first line from `line` on has its content, passing over blank lines and comments. */
  protected nextContent(line: number): number {
    let start = line + this.match(/\s*/y, line).length;
    while (this.isComment(start)) {
      const end = this.nestedEnd(start);
      start = end + this.match(/\s*/y, end).length;
    }
    return start;
  }

  /** The keyword of a line such as `- else`. */
  protected continuation(start: number): string | undefined {
    CONTINUES_BLOCK.lastIndex = start;
    return CONTINUES_BLOCK.exec(this.text)?.[1];
  }

  /** Whether the line at `next` is nested in the one at `start`. */
  protected isNested(next: number, start: number): boolean {
    const { text } = this;
    return next < text.length && indentAt(text, next).length > indentAt(text, start).length;
  }

  /** The keyword of a line such as `- else` that follows the code between these offsets, at its indentation. */
  protected continuationAfter(start: number, end: number): string | undefined {
    const next = this.nextContent(end);
    return indentAt(this.text, next) === indentAt(this.text, start) ? this.continuation(next) : undefined;
  }

  /** Notes that the line at `start` opens a block. */
  protected openBlock(start: number): void {
    this.openBlocks.push(indentAt(this.text, start).length);
  }

  private closeBlocks(indent: number): void {
    while ((this.openBlocks.at(-1) ?? -1) >= indent) {
      this.openBlocks.pop();
      this.embedded.add("end\n");
    }
  }

  protected match(pattern: RegExp, at: number): string {
    pattern.lastIndex = at;
    return pattern.exec(this.text)?.[0] ?? "";
  }

  protected expression(start: number, end: number, open: string = "(", close: string = ")"): void {
    this.embedded.add(open);
    this.embedded.copy(start, end);
    this.embedded.add(`\n${close};\n`);
  }

  /** Prose, of which only `#{…}` is Ruby. */
  protected prose(start: number, end: number = lineEnd(this.text, start)): number {
    const prose = this.text.slice(start, end);
    for (let at = prose.indexOf("#{"); at >= 0;) {
      const close = this.balanced(start + at + 1, end);
      if (close === undefined) break;
      this.interpolation(start + at, close);
      at = prose.indexOf("#{", close - start);
    }
    return end;
  }

  /** Reads the `#{…}` that starts and closes at these offsets, unless it is escaped. */
  protected abstract interpolation(start: number, close: number): void;

  /** The end of the last line that is indented below the line at `start`, which runs on to `from`. */
  protected nestedEnd(start: number, from: number = start): number {
    const { text } = this;
    const indent = indentAt(text, start).length;
    let end = lineEnd(text, from);
    for (let line = nextLineStart(text, end); line < text.length; line = nextLineStart(text, line)) {
      const isBlank = text.slice(line, lineEnd(text, line)).trim() === "";
      if (!isBlank && indentAt(text, line).length <= indent) break;
      if (!isBlank) end = lineEnd(text, line);
    }
    return end;
  }

  /**
   * The code of a filter such as `:ruby`. Its lines lose their indentation, as the terminator of a heredoc must start a line.
   */
  private script(from: number, end: number): void {
    const { text, embedded } = this;
    const second = nextLineStart(text, from);
    const margin = indentAt(text, second + this.match(/\s*/y, second).length).length;
    embedded.add("(");
    for (let line = from; line < end; line = nextLineStart(text, line)) {
      const cut = line === from ? 0 : Math.min(margin, indentAt(text, line).length);
      embedded.copy(line + cut, Math.min(end, nextLineStart(text, line)));
    }
    embedded.add("\n);\n");
  }

  /** The text of a filter such as `:javascript`: from `from` on, and the lines indented below. */
  protected filter(name: string, from: number): number {
    const end = this.nestedEnd(from);
    if (/^(ruby|builder|nokogiri)$/.test(name)) this.script(from, end);
    else if (name === "erb") addRailsTags(this.embedded, this.text.slice(0, end), from);
    else this.prose(from, end);
    return end;
  }

  /** The bracket that closes the one at `open`. As in both engines, only its own kind counts, and quotes do not. */
  protected balanced(open: number, limit: number = this.text.length): number | undefined {
    const { text } = this;
    const [opener, closer] = [text[open], CLOSERS[text[open] ?? ""]];
    for (let at = open, depth = 0; at < limit; at++) {
      if (text[at] === opener) depth++;
      else if (text[at] === closer && --depth === 0) return at;
    }
    return undefined;
  }
}
