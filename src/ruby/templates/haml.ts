import type { EmbeddedCode } from "./embedded-code.js";
import { IndentedTemplate } from "./indented.js";

/** The Ruby in a Haml template. */
export function hamlCode(template: string): EmbeddedCode {
  return new Haml(joinedLines(template)).read();
}

/** Lines that each end in ` |` are one line. Their marks and line ends become blanks, so that offsets stay. */
function joinedLines(template: string): string {
  const lines = template.split(/(?<=\n)/);
  const mark = / \|[ \t]*(?=\r?\n|$)/;
  const isMarked = lines.map((line) => mark.test(line) && !/\bdo\s*\|[^|]*\|\s*$/.test(line));
  const blank = (text: string): string => " ".repeat(text.length);
  return lines
    .map((line, at) => {
      const unmarked = isMarked[at] ? line.replace(mark, blank) : line;
      return isMarked[at] && isMarked[at + 1] ? unmarked.replace(/\r?\n/, blank) : unmarked;
    })
    .join("");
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
