import { parseWithPrism } from "../prism/parse.js";
import { indentAt, lineEnd, lineStart } from "../text/lines.js";
import type { EmbeddedCode } from "./embedded-code.js";
import { CLOSERS, IndentedTemplate } from "./indented.js";

/** How many `}` are tried as the end of one hash of attributes, so that a broken template is not parsed without end. */
const BRACES_TRIED = 50;

/**
 * Two readings of the Ruby in a Haml template. The first finds the end of an attribute hash by counting quotes and
 * braces. The second, for when that does not parse, asks Ruby's parser and is slower.
 */
export function* hamlCode(template: string): Generator<EmbeddedCode> {
  // Unlike Ruby, Haml takes a lone carriage return for a line end.
  const text = joinedLines(template.replace(/\r(?!\n)/g, "\n"));
  yield new Haml(text, closingByQuotes).read();
  yield new Haml(text, closingByParsing).read();
}

/** The `}` that closes a hash, passing over quoted text and comments. A quote in a regexp misleads it. */
function closingByQuotes(text: string, open: number): number | undefined {
  const expected: string[] = [];
  for (let at = open; at < text.length; at++) {
    const char = text[at] ?? "";
    const quote = expected.at(-1) === '"' || expected.at(-1) === "'" ? expected.at(-1) : undefined;
    if (char === "\\") at++;
    else if (char === expected.at(-1)) expected.pop();
    else if (quote === '"' && char === "{" && text[at - 1] === "#") expected.push("}");
    else if (!quote && (char === '"' || char === "'")) expected.push(char);
    else if (!quote && char === "#" && /^\s#\s$/.test(text.slice(at - 1, at + 2))) at = lineEnd(text, at);
    else if (!quote && CLOSERS[char]) expected.push(CLOSERS[char]);
    if (expected.length === 0) return at;
  }
  return undefined;
}

function closingByParsing(text: string, open: number): number | undefined {
  let close = text.indexOf("}", open);
  for (let tried = 0; close >= 0 && tried < BRACES_TRIED; tried++, close = text.indexOf("}", close + 1))
    if ("tree" in parseWithPrism(`tag(${text.slice(open + 1, close)})`)) return close;
  return undefined;
}

/**
 * Haml joins lines that each end in ` |`, even across blank lines. Each `|` and line end becomes a blank, which keeps
 * the offsets. A `|` that is alone on its line is text.
 */
function joinedLines(template: string): string {
  const lines = template.split(/(?<=\n)(?![ \t]*\r?\n)/);
  const mark = / \|(?=\s*$)/;
  const isMarked = lines.map((line) => mark.test(line.trim()) && !/\bdo\s*\|[^|]*\|\s*$/.test(line));
  return lines
    .map((line, at) => {
      const unmarked = isMarked[at] ? line.replace(mark, "  ") : line;
      return isMarked[at] && isMarked[at + 1] ? unmarked.replace(/[\r\n]/g, " ") : unmarked;
    })
    .join("");
}

class Haml extends IndentedTemplate {
  constructor(
    text: string,
    private readonly closingBrace: typeof closingByQuotes,
  ) {
    super(text);
  }

  protected isComment(start: number): boolean {
    return this.text.startsWith("-#", start);
  }

  protected readLine(start: number): number {
    if (this.text[start] === "-") return this.statement(start + 1);
    const filter = this.match(/:\w+/y, start);
    if (filter) return this.filter(filter.slice(1).toLowerCase(), lineEnd(this.text, start));
    const tag = this.match(/(?!#@)(?:%[\w:-]+|[.#][\w:@-]+)+/y, start);
    return this.content(tag ? this.attributes(start + tag.length) : start);
  }

  protected interpolation(start: number, close: number): void {
    const { text } = this;
    let first = start;
    while (text[first - 1] === "\\") first--;
    // A backslash that opens a line only marks it as plain text.
    const opensLine = first < start && lineStart(text, first) + indentAt(text, first).length === first;
    if ((start - first - Number(opensLine)) % 2 === 0) this.expression(start + 2, close);
  }

  /** Ruby up to the end of the line. A final comma joins the next line to it, even in a comment. */
  private statement(start: number): number {
    const { text, embedded } = this;
    let end = start;
    for (let from = start; from < text.length; from = end + this.match(/\s*/y, end).length) {
      embedded.copy(from, (end = lineEnd(text, from)));
      if (!/(?<!\W\?|\?\\),$/.test(text.slice(from, end).trimEnd().slice(-3))) break;
      embedded.add(" ");
    }
    embedded.add("\n;");
    const keyword = this.continuation(start - 1);
    // Whatever has a line nested in it gets an `end`, even if that line is a comment.
    const hasNested = this.isNested(end + this.match(/\s*/y, end).length, start);
    // Only a branch may be empty. A `- rescue` after a line with nothing in it belongs to the block around both.
    const isBranch = /^(else|elsif|when|in|end)$/.test(this.continuationAfter(start, end) ?? "");
    if ((keyword ?? "end") === "end" && (hasNested || isBranch)) this.openBlock(start);
    return end;
  }

  /** A tag has at most one list in each kind of bracket. Another is text. */
  private attributes(start: number): number {
    const { text } = this;
    let at = start;
    for (let unused = "{(["; unused.includes(text[at] ?? " "); at++) {
      unused = unused.replace(text[at] ?? "", "");
      const close = text[at] === "(" ? this.pairs(at + 1) : this.rubyList(at);
      if (close === undefined) {
        // A bracket is missing. `(def ` never parses, so the template is reported as a syntax error.
        this.expression(at, lineEnd(text, at), "(def ");
        return lineEnd(text, at);
      }
      at = close;
    }
    return at + this.match(/[<>/]*/y, at).length;
  }

  private rubyList(open: number): number | undefined {
    const close = this.text[open] === "{" ? this.closingBrace(this.text, open) : this.balanced(open);
    if (close !== undefined) this.expression(open + 1, close, "tag(");
    return close;
  }

  /** Reads `name=value` pairs, and gives the place of the `)` after them. */
  private pairs(start: number): number | undefined {
    const { text } = this;
    for (let at = start; at < text.length;) {
      at += this.match(/[^=)]*/y, at).length;
      if (text[at] === ")") return at;
      at += this.match(/=\s*/y, at).length;
      at = /["']/.test(text[at] ?? "") ? this.quotedValue(at) : this.bareValue(at);
    }
    return undefined;
  }

  private quotedValue(open: number): number {
    const { text } = this;
    let at = open + 1;
    for (; at < text.length && text[at] !== text[open]; at++) {
      if (text[at] === "\\") at++;
      else if (text.startsWith("#{", at)) at = this.balanced(at + 1) ?? text.length;
    }
    return this.prose(open, at + 1);
  }

  /** An unquoted value, as in `%a(href=url)`. Haml rejects `A::B` there, so that gets `(def `, which never parses. */
  private bareValue(start: number): number {
    const word = this.match(/[^\s)]*/y, start);
    this.expression(start, start + word.length, word.includes("::") ? "(def " : "(");
    return start + word.length;
  }

  private content(start: number): number {
    const script = this.match(/[&!]?[=~](?!=)/y, start);
    return script ? this.statement(start + script.length) : this.prose(start);
  }
}
