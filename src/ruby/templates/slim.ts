import { lineEnd } from "../lines.js";
import type { EmbeddedCode } from "./embedded-code.js";
import { IndentedTemplate } from "./indented.js";

/** The Ruby in a Slim template. */
export function slimCode(template: string): EmbeddedCode {
  return new Slim(template).read();
}

const FILTER =
  /(?:ruby|erb|javascript|css|s[ac]ss|less|styl|coffee|markdown|textile|rdoc|creole|wiki|asciidoc|builder|nokogiri)(?=[ \t:])/y;
/** What an attribute's value follows: its name and `=`, or the `*` of a splat. */
const BEFORE_VALUE = /[ \t]*(?:\*|[^\s"'<>/=()[\]{}]+[ \t]*==?[ \t]*)(?=\S)/y;
const TAG = /(?:[\p{L}\p{M}\p{N}_.#-]|:(?=\w)|(?<=\d)\/(?=\d))*[<>']*/uy;

class Slim extends IndentedTemplate {
  protected impliesBlock(code: string): boolean {
    return /\s\|[\w\s,]+\|\s*$/.test(code);
  }

  protected readLine(start: number): number {
    const first = this.text[start];
    if (this.match(/\/!|[|']/y, start)) return this.prose(start, this.nestedEnd(start));
    if (this.match(/\/\[|</y, start)) return this.prose(start);
    if (first === "/") return this.nestedEnd(start);
    if (first === "-") return this.statement(start + 1);
    return this.tag(start);
  }

  protected interpolation(start: number, close: number): void {
    if (this.text[start - 1] === "\\") return;
    // A second pair of braces turns HTML escaping off.
    const isRaw = this.text[start + 2] === "{" && this.text[close - 1] === "}";
    this.expression(start + 2 + Number(isRaw), close - Number(isRaw));
  }

  /** Ruby up to the next blank outside brackets. A comma or backslash at the end of a line carries it on. */
  protected bareValue(start: number, limit: number): number {
    const { text } = this;
    let end = start;
    while (end < limit && !/\s/.test(text[end] ?? "")) {
      const close = /[([{"']/.test(text[end] ?? "") ? this.closing(end, limit) : undefined;
      end = close === undefined ? end + (this.match(/[,\\]\r?\n\s*/y, end).length || 1) : close + 1;
    }
    end = Math.min(end, limit);
    // Values with commas between them make a list.
    this.expression(start, end, "[", "]");
    return end;
  }

  private tag(first: number): number {
    let at = first;
    for (let inline = " "; inline; at += inline.length) {
      const filter = this.match(FILTER, at);
      const options = filter && this.match(/(?:[ \t].*)?:/y, at + filter.length);
      if (options) {
        this.attributes(at + filter.length);
        return this.filter(filter, at + filter.length + options.length);
      }
      at += this.match(TAG, at).length;
      at = this.attributes(at);
      inline = this.match(/[ \t]*:[ \t]*(?=[\p{L}\w.#*])/uy, at);
    }
    const output = this.match(/[ \t]*==?[<>']*/y, at);
    if (output) return this.statement(at + output.length);
    const hasText = this.text.slice(at, lineEnd(this.text, at)).trim() !== "";
    return this.prose(at, hasText ? this.nestedEnd(first) : at);
  }

  private attributes(start: number): number {
    const open = start + this.match(/[ \t]*/y, start).length;
    const close = /[{([]/.test(this.text[open] ?? "") ? this.closing(open) : undefined;
    if (close !== undefined) {
      this.attributeList(open, close);
      return close + 1;
    }
    for (let at = start; ;) {
      const name = this.match(BEFORE_VALUE, at);
      if (!name) return at;
      at = this.attributeValue(at + name.length, this.text.length);
    }
  }
}
