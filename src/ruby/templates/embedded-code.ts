import { countUpTo } from "../../support/collections.js";
import { as } from "../tree/build.js";
import { walk } from "../tree/navigate.js";
import type { SyntaxNode, SyntaxTree } from "../tree/syntax.js";

/** A Ruby program put together from the code in a template, which remembers where each piece came from. */
export class EmbeddedCode {
  code = "";
  private readonly pieces: { at: number; from: number; length: number }[] = [];
  /**
   * The offsets of the placeholders: strings and parentheses added where the template engine would put its own code.
   */
  private readonly standIns = new Set<number>();

  constructor(private readonly template: string) {}

  copy(start: number, end: number): void {
    this.pieces.push({ at: this.code.length, from: start, length: end - start });
    this.code += this.template.slice(start, end);
  }

  /** Adds Ruby that the template only implies. */
  add(glue: string): void {
    this.code += glue;
  }

  /** Adds a statement that stands for printing text. */
  addText(content: string): void {
    this.standIns.add(this.code.length);
    this.add(`'${content}';`);
  }

  /** Adds a statement that stands for printing the value of some code. */
  addOutput(start: number, end: number): void {
    this.standIns.add(this.code.length);
    this.add("(");
    this.copy(start, end);
    this.add(");");
  }

  templateOffset(offset: number): number {
    const piece = this.pieces[countUpTo(this.pieces, offset, ({ at }) => at) - 1];
    return piece ? piece.from + Math.min(offset - piece.at, piece.length) : 0;
  }

  /** Gives a tree of the program the offsets of the template's text, and takes the placeholders out. */
  relocate(tree: SyntaxTree): SyntaxTree {
    const spans = [...tree.comments];
    const isStandIn = ({ type, field, start }: SyntaxNode): boolean =>
      (type === "string" || type === "parenthesized_statements") && field === "" && this.standIns.has(start);
    const written = (node: SyntaxNode): SyntaxNode[] =>
      !isStandIn(node) ? [node] : node.type === "string" ? [] : node.children.map((child) => as("", child));
    walk(tree.root, (node) => {
      spans.push(node);
      if (this.standIns.size > 0 && node.children.some(isStandIn)) node.children = node.children.flatMap(written);
    });
    for (const span of spans) {
      span.start = this.templateOffset(span.start);
      span.end = this.templateOffset(span.end);
    }
    return tree;
  }
}
