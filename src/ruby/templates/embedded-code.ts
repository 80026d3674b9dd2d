import { countUpTo, walk, type SyntaxTree } from "../syntax.js";

/** A Ruby program put together from the code in a template, which remembers where each piece came from. */
export class EmbeddedCode {
  code = "";
  private readonly pieces: { at: number; from: number; length: number }[] = [];

  constructor(private readonly template: string) {}

  copy(start: number, end: number): void {
    this.pieces.push({ at: this.code.length, from: start, length: end - start });
    this.code += this.template.slice(start, end);
  }

  /** Adds Ruby that the template only implies. */
  add(glue: string): void {
    this.code += glue;
  }

  templateOffset(offset: number): number {
    const piece = this.pieces[countUpTo(this.pieces, offset, ({ at }) => at) - 1];
    return piece ? piece.from + Math.min(offset - piece.at, piece.length) : 0;
  }

  /** Moves a tree of the program onto the template's text. */
  relocate(tree: SyntaxTree): SyntaxTree {
    const spans = [...tree.comments];
    walk(tree.root, (node) => spans.push(node));
    for (const span of spans) {
      span.start = this.templateOffset(span.start);
      span.end = this.templateOffset(span.end);
    }
    return tree;
  }
}
