import { lineEnd, lineStart, nextLineStart } from "../text/lines.js";
import type { EmbeddedCode } from "./embedded-code.js";
import { CLOSERS, IndentedTemplate } from "./indented.js";

/** The Ruby in a Slim template. */
export function slimCode(template: string): EmbeddedCode {
  return new Slim(template).read();
}

const FILTER =
  /(?:ruby|erb|javascript|css|s[ac]ss|less|styl|coffee|markdown|textile|rdoc|creole|wiki|asciidoc|builder|nokogiri)(?=[ \t:])/y;
/** These engines get their text as it stands, and `#{…}` is their own syntax. */
const NOT_INTERPOLATED = /^(?:s[ac]ss|less|styl|coffee)$/;
/** Code that opens a block by itself. Slim adds `do` to any other that has lines nested in it. */
const OPENS_BLOCK = /^\s*(?:if|unless|case|begin)\b|\bdo\s*(?:\|[^|]*\|\s*)?$/;
/** What an attribute's value follows: its name and `=`, or the `*` of a splat. */
const BEFORE_VALUE = /[ \t]*(?:\*|[^\s"'<>/=()[\]{}]+[ \t]*==?[ \t]*)(?=\S)/y;
const TAG = /(?:[\p{L}\p{M}\p{N}_.#-]|:(?=\w)|(?<=\d)\/(?=\d))*[<>']*/uy;

class Slim extends IndentedTemplate {
  protected isComment(start: number): boolean {
    return this.match(/\/(?![![])/y, start) !== "";
  }

  protected readLine(start: number): number {
    const first = this.text[start];
    if (this.match(/\/!|[|']/y, start)) return this.prose(start, this.nestedEnd(start));
    if (this.match(/\/\[|</y, start)) return this.prose(start);
    if (first === "-") return this.statement(start + 1);
    return this.tag(start);
  }

  protected interpolation(start: number, close: number): void {
    if (this.text[start - 1] === "\\") return;
    // A second pair of braces turns HTML escaping off.
    const isRaw = this.text[start + 2] === "{" && this.text[close - 1] === "}";
    this.expression(start + 2 + Number(isRaw), close - Number(isRaw));
  }

  /** Ruby up to the end of the line, and of the lines that a final comma or backslash joins to it. */
  private statement(start: number): number {
    const { text, embedded } = this;
    let end = lineEnd(text, start);
    for (let from = start; /[,\\]$/.test(text.slice(from, end).trimEnd()) && nextLineStart(text, end) < text.length;) {
      embedded.copy(from, from + text.slice(from, end).trimEnd().length);
      embedded.add("\n");
      from = nextLineStart(text, end);
      end = lineEnd(text, from);
    }
    embedded.copy(Math.max(start, lineStart(text, end)), end);
    const continues = this.continuation(start - 1) !== undefined;
    const opens = !continues && OPENS_BLOCK.test(text.slice(start, end));
    const impliesDo = !continues && !opens && this.isNested(this.nextContent(end), start);
    embedded.add(impliesDo ? " do\n;" : "\n;");
    if (opens || impliesDo || (!continues && this.continuationAfter(start, end))) this.openBlock(start);
    return end;
  }

  /** Ruby up to a blank or `closer` outside brackets. A comma or backslash at the end of a line carries it on. */
  private bareValue(start: number, closer: string | undefined): number {
    const { text } = this;
    let end = start;
    while (end < text.length && text[end] !== closer && !/\s/.test(text[end] ?? "")) {
      const close = CLOSERS[text[end] ?? ""] ? this.balanced(end) : undefined;
      end = close === undefined ? end + (this.match(/[,\\]\r?\n\s*/y, end).length || 1) : close + 1;
    }
    // Values with commas between them make a list.
    this.expression(start, end, "[", "]");
    return end;
  }

  /** A quote ends the value unless it is within braces. A backslash escapes nothing. */
  private quotedValue(open: number): number {
    const { text } = this;
    let at = open + 1;
    for (let depth = 0; at < text.length && (depth !== 0 || text[at] !== text[open]); at++)
      depth += Number(text[at] === "{") - Number(text[at] === "}");
    return this.prose(open, at < text.length ? at + 1 : lineEnd(text, open));
  }

  private tag(first: number): number {
    let at = first;
    for (let inline = " "; inline; at += inline.length) {
      const filter = this.match(FILTER, at);
      const options = filter && this.match(/(?:[ \t].*)?:/y, at + filter.length);
      if (options) {
        this.attributes(at + filter.length);
        if (NOT_INTERPOLATED.test(filter)) return this.nestedEnd(at);
        return this.filter(filter, at + filter.length + options.length);
      }
      at += this.match(TAG, at).length;
      at = this.attributes(at);
      inline = this.match(/[ \t]*:[ \t]*(?=[\p{L}\w.#*])/uy, at);
    }
    const output = this.match(/[ \t]*==?[<>']*/y, at);
    if (output) return this.statement(at + output.length);
    const hasText = this.text.slice(at, lineEnd(this.text, at)).trim() !== "";
    return this.prose(at, hasText ? this.nestedEnd(first, at) : at);
  }

  private attributes(start: number): number {
    const { text } = this;
    const open = start + this.match(/[ \t]*/y, start).length;
    const closer = CLOSERS[text[open] ?? ""];
    for (let at = closer ? open + 1 : start; ;) {
      const name = this.match(BEFORE_VALUE, at);
      if (name) {
        at += name.length;
        at = /["']/.test(text[at] ?? "") ? this.quotedValue(at) : this.bareValue(at, closer);
        continue;
      }
      // Between brackets there may be line ends, and names without values.
      const passed = closer ? this.match(/\s+|[^\s"'<>/=()[\]{}]+/y, at) : "";
      if (!passed) return text[at] === closer ? at + 1 : at;
      at += passed.length;
    }
  }
}
