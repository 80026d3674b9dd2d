import { lineEnd } from "../lines.js";
import type { EmbeddedCode } from "./embedded-code.js";
import { IndentedTemplate } from "./indented.js";

/** The Ruby in a Slim template. */
export function slimCode(template: string): EmbeddedCode {
  return new Slim(template).read();
}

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
    const filter = this.match(/\w+(?=:[ \t]*\r?$)/my, start);
    if (filter) return this.filter(filter, start);
    return this.tag(start);
  }

  private tag(first: number): number {
    let at = first;
    for (let inline = " "; inline; at += inline.length) {
      at += this.match(/(?:[\w.#-]|:(?=\w)|(?<=\d)\/(?=\d))*[<>']*/y, at).length;
      at = this.attributes(at);
      inline = this.match(/[ \t]*:[ \t]*(?=[\w.#])/y, at);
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
      const name = this.match(/[ \t]+(?:[\w:@.-]+[ \t]*==?[ \t]*|\*)(?=\S)/y, at);
      if (!name) return at;
      at = this.attributeValue(at + name.length, lineEnd(this.text, at));
    }
  }
}
