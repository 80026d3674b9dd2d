import { indentAt, lineEnd, lineStart } from "../lines.js";
import type { EmbeddedCode } from "./embedded-code.js";
import { IndentedTemplate } from "./indented.js";

/** The Ruby in a Haml template. */
export function hamlCode(template: string): EmbeddedCode {
  // Unlike Ruby, Haml takes a lone carriage return for a line end.
  return new Haml(joinedLines(template.replace(/\r(?!\n)/g, "\n"))).read();
}

/** Lines that each end in ` |` are one, even across blank lines. Marks and line ends become blanks, so offsets stay. */
function joinedLines(template: string): string {
  const lines = template.split(/(?<=\n)(?![ \t]*\r?\n)/);
  const mark = / \|(?=\s*$)/;
  const isMarked = lines.map((line) => mark.test(line) && !/\bdo\s*\|[^|]*\|\s*$/.test(line));
  return lines
    .map((line, at) => {
      const unmarked = isMarked[at] ? line.replace(mark, "  ") : line;
      return isMarked[at] && isMarked[at + 1] ? unmarked.replace(/[\r\n]/g, " ") : unmarked;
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
    if (filter) return this.filter(filter.slice(1), lineEnd(this.text, start));
    const tag = this.match(/(?:%[\w:-]+|[.#][\w:@-]+)+/y, start);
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

  /** Haml takes one word there. With a path it fails, so the code is made to fail too. */
  protected bareValue(start: number, limit: number): number {
    const end = Math.min(limit, start + this.match(/\S*/y, start).length);
    this.expression(start, end, this.text.slice(start, end).includes("::") ? "(def " : "(");
    return end;
  }

  private attributes(start: number): number {
    let at = start;
    while (/[{([]/.test(this.text[at] ?? "")) {
      const close = this.closing(at);
      if (close === undefined) {
        // A quote in a regexp can hide the bracket. Ruby's parser finds it, or reports that it is missing.
        this.expression(at, lineEnd(this.text, at));
        return lineEnd(this.text, at);
      }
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
