import { indentAt, lineEnd, nextLineStart } from "../lines.js";
import { EmbeddedCode } from "./embedded-code.js";
import { addErbTags } from "./erb.js";

const OPENS_BLOCK = /^\s*(?:[\w@]+\s*=\s*)?(if|unless|case|while|until|for|begin)\b|\bdo\s*(\|[^|]*\|)?\s*(#.*)?$/;
const CONTINUES_BLOCK = /^\s*(else|elsif|when|in|rescue|ensure)\b/;
const CLOSERS: Record<string, string | undefined> = { "(": ")", "[": "]", "{": "}" };

/** Reads a template whose blocks end by indentation, as Haml's and Slim's do. */
export abstract class IndentedTemplate {
  private readonly embedded: EmbeddedCode;
  /** The indentation of each Ruby block that is still open. */
  private readonly openBlocks: number[] = [];

  constructor(protected readonly text: string) {
    this.embedded = new EmbeddedCode(text);
  }

  /** Reads the construct that starts at `start`, and returns an offset on its last line. */
  protected abstract readLine(start: number): number;

  read(): EmbeddedCode {
    const { text } = this;
    for (let line = 0; line < text.length;) {
      const indent = indentAt(text, line).length;
      const content = text.slice(line + indent, lineEnd(text, line));
      let last = line;
      if (content.trim() !== "") {
        const continues = content.startsWith("-") && CONTINUES_BLOCK.test(content.slice(1));
        this.closeBlocks(continues ? indent + 1 : indent);
        last = Math.max(line, this.readLine(line + indent));
      }
      line = nextLineStart(text, last);
    }
    this.closeBlocks(0);
    return this.embedded;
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

  /** Ruby up to the end of the line, and of the lines that a final comma or backslash joins to it. */
  protected statement(start: number): number {
    const { text } = this;
    let end = lineEnd(text, start);
    const joins = (from: number): boolean => /(?<!\W\?|\?\\)[,\\]$/.test(text.slice(from, end).trimEnd().slice(-3));
    for (let from = start; joins(from) && nextLineStart(text, end) < text.length; end = lineEnd(text, from)) {
      from = nextLineStart(text, end) + this.match(/\s*/y, nextLineStart(text, end)).length;
    }
    const code = text.slice(start, end);
    const isBlock = OPENS_BLOCK.test(code) && !/\bend\s*$/.test(code);
    const impliesDo = !isBlock && !CONTINUES_BLOCK.test(code) && this.impliesBlock(code);
    if (impliesDo) this.embedded.copy(start, start + code.search(/\s*\|[^|]*\|\s*$/));
    else this.embedded.copy(start, end);
    this.embedded.add(impliesDo ? " do\n" : "\n;");
    if (impliesDo || (isBlock && !CONTINUES_BLOCK.test(code))) this.openBlocks.push(indentAt(text, start).length);
    return end;
  }

  /** Whether the language lets this code open a block without `do`. */
  protected abstract impliesBlock(code: string): boolean;

  /** Prose, of which only `#{…}` is Ruby. */
  protected prose(start: number, end: number = lineEnd(this.text, start)): number {
    const prose = this.text.slice(start, end);
    for (let at = prose.indexOf("#{"); at >= 0;) {
      const close = this.closing(start + at + 1, end);
      if (close === undefined) break;
      this.interpolation(start + at, close);
      at = prose.indexOf("#{", close - start);
    }
    return end;
  }

  /** Reads the `#{…}` that starts and closes at these offsets, unless it is escaped. */
  protected abstract interpolation(start: number, close: number): void;

  /** The end of the last line that is indented below the line at `start`. */
  protected nestedEnd(start: number): number {
    const { text } = this;
    const indent = indentAt(text, start).length;
    let end = lineEnd(text, start);
    for (let line = nextLineStart(text, end); line < text.length; line = nextLineStart(text, line)) {
      const isBlank = text.slice(line, lineEnd(text, line)).trim() === "";
      if (!isBlank && indentAt(text, line).length <= indent) break;
      if (!isBlank) end = lineEnd(text, line);
    }
    return end;
  }

  /** The text of a filter such as `:javascript`: from `from` on, and the lines indented below. */
  protected filter(name: string, from: number): number {
    const end = this.nestedEnd(from);
    if (/^(ruby|builder|nokogiri)$/.test(name)) this.expression(from, end);
    else if (name === "erb") addErbTags(this.embedded, this.text.slice(0, end), from);
    else this.prose(from, end);
    return end;
  }

  /** The bracket that closes the one at `open`, passing over quoted text. */
  protected closing(open: number, limit: number = this.text.length): number | undefined {
    const expected: string[] = [];
    for (let at = open; at < limit; at++) {
      const char = this.text[at] ?? "";
      const quote = expected.at(-1) === '"' || expected.at(-1) === "'" ? expected.at(-1) : undefined;
      if (char === "\\") at++;
      else if (char === expected.at(-1)) expected.pop();
      else if (quote === '"' && char === "{" && this.text[at - 1] === "#") expected.push("}");
      else if (!quote && (char === '"' || char === "'")) expected.push(char);
      else if (!quote && expected[0] === "}" && char === "#" && this.match(/(?<=\s)#\s/y, at))
        at = lineEnd(this.text, at);
      else if (!quote && CLOSERS[char]) expected.push(CLOSERS[char]);
      if (expected.length === 0) return at;
    }
    return undefined;
  }

  /** Reads an attribute's value that is not in quotes, and returns where it ends. */
  protected abstract bareValue(start: number, limit: number): number;

  protected attributeValue(start: number, limit: number): number {
    if (!/["']/.test(this.text[start] ?? "")) return this.bareValue(start, limit);
    const close = this.closing(start, limit);
    return this.prose(start, close === undefined ? Math.min(limit, lineEnd(this.text, start)) : close + 1);
  }

  /** `name=value` pairs between brackets. */
  protected attributeList(open: number, close: number): void {
    for (let at = open + 1; at < close;) {
      const name = this.match(/[^=*]*(?:=+\s*|\*)/y, at);
      if (name === "" || at + name.length >= close) return;
      at = this.attributeValue(at + name.length, close);
    }
  }
}
