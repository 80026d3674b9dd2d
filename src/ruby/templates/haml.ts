import type { EmbeddedCode } from "./embedded-code.js";
import { IndentedTemplate } from "./indented.js";

/** The Ruby in a Haml template. */
export function hamlCode(template: string): EmbeddedCode {
  return new Haml(template).read();
}

class Haml extends IndentedTemplate {
  protected impliesBlock(): boolean {
    return false;
  }

  protected readLine(start: number): number {
    if (this.text.startsWith("-#", start)) return this.nestedEnd(start);
    if (this.text[start] === "-") return this.statement(start + 1);
    const filter = this.match(/:\w+/y, start);
    if (filter) return this.filter(filter.slice(1), start);
    const tag = this.match(/(?:%[\w:-]+|[.#][\w:@-]+)+/y, start);
    return this.content(tag ? this.attributes(start + tag.length) : start);
  }

  private attributes(start: number): number {
    let at = start;
    while (/[{([]/.test(this.text[at] ?? "")) {
      const close = this.closing(at);
      if (close === undefined) break;
      if (this.text[at] === "(") this.attributeList(at, close);
      else this.expression(at + 1, close, "tag(");
      at = close + 1;
    }
    return at + this.match(/[<>/]*/y, at).length;
  }

  private content(start: number): number {
    const script = this.match(/[&!]?[=~](?!=)/y, start);
    return script ? this.statement(start + script.length) : this.prose(start);
  }
}
