import { lineEnd, lineStart } from "../text/lines.js";
import { makeNode, NO_CHILDREN } from "../tree/build.js";
import type { SyntaxNode } from "../tree/syntax.js";
import { Part, type PrismRecords, type RecordLayout } from "./records.js";

/** The value of a literal, or of one piece of an interpolated literal, that touches a line end. */
export interface LiteralValue {
  start: number;
  end: number;
  /** Its bytes, one to a character. */
  value: string;
}

/** A literal as Prism gave it, in case it turns out to be a part of a larger one. */
interface Finished {
  node: SyntaxNode;
  isQuoted: boolean;
  /** Its text, if it has no parts of its own. */
  content: SyntaxNode | undefined;
  valueStart: number;
  valueEnd: number;
  isNoted: boolean;
}

/** Builds the nodes of strings, symbols and regexps, and notes the values that re-indenting could change. */
export class PrismLiterals {
  readonly values: LiteralValue[] = [];
  /** By position on the builder's stack. */
  private readonly finished: (Finished | undefined)[] = [];
  private nextNewline = -1;
  private searchedFrom = 0;

  constructor(
    private readonly records: PrismRecords,
    private readonly text: string,
  ) {}

  /** The node for the current record, whose parts are on `stack` from `base` up to `top`. */
  node(type: string, layout: RecordLayout, stack: (SyntaxNode | undefined)[], base: number, top: number): SyntaxNode {
    const { records } = this;
    const { start, end, valueStart, valueEnd } = records;
    const plain = type === "delimited_symbol" ? this.plainSymbol() : undefined;
    if (plain) return plain;
    const isQuoted = records.has(Part.openingLoc);
    const isHeredoc = isQuoted && this.text.startsWith("<<", records.startOf(Part.openingLoc));
    const node = makeNode(type, start, end, NO_CHILDREN, "");
    const literal: Finished = { node, isQuoted, content: undefined, valueStart, valueEnd, isNoted: false };

    if (layout.children.length === 0) {
      const [from, to] = [records.startOf(Part.contentLoc), records.endOf(Part.contentLoc)];
      literal.content = makeNode("string_content", from, to, NO_CHILDREN, "");
      node.children = [this.piece(literal, isHeredoc, isQuoted)];
    } else {
      const parts = stack.slice(base, top) as SyntaxNode[];
      const known = parts.map((part, at) =>
        this.finished[base + at]?.node === part ? this.finished[base + at] : undefined,
      );
      const isChain = !isQuoted && known.some((part) => part?.isQuoted);
      node.children = isChain
        ? parts
        : parts.map((part, at) => (known[at] ? this.piece(known[at], isHeredoc, isQuoted) : part));
      if (isChain) node.type = "chained_string";
    }
    if (isHeredoc) this.shapeHeredoc(node);
    else if (node.type === "delimited_symbol" && this.text[end - 1] === ":") this.shapeQuotedKey(node);
    else if (isQuoted && this.text[records.startOf(Part.openingLoc)] === "?") node.type = "character";
    while (this.finished.length < base) this.finished.push(undefined);
    this.finished[base] = literal;
    return node;
  }

  private piece(literal: Finished, inHeredoc: boolean, inQuotes: boolean): SyntaxNode {
    const { content, valueStart, valueEnd } = literal;
    if (!content) return literal.node;
    const { start, end } = content;
    if (inHeredoc) content.type = "heredoc_content";
    if (!literal.isNoted && (inHeredoc || this.hasLineEnd(content) || (inQuotes && this.text[start - 1] === "\n"))) {
      this.values.push({ start, end, value: this.records.bytes.toString("latin1", valueStart, valueEnd) });
      literal.isNoted = true;
    }
    return content;
  }

  /**
   * Whether a line ends inside the node. The last line end found is kept, or a very long line would be searched anew
   * for each literal on it.
   */
  private hasLineEnd({ start, end }: SyntaxNode): boolean {
    if (start < this.searchedFrom || start > this.nextNewline) {
      const found = this.text.indexOf("\n", start);
      this.searchedFrom = start;
      this.nextNewline = found < 0 ? this.text.length : found;
    }
    return this.nextNewline < end;
  }

  private shapeHeredoc(node: SyntaxNode): void {
    const terminator = this.records.startOf(Part.closingLoc);
    const firstLine = lineStart(this.text, Math.min(node.children[0]?.start ?? terminator, terminator));
    node.type = "heredoc_beginning";
    node.children = [makeNode("heredoc_body", firstLine - 1, lineEnd(this.text, terminator), node.children, "")];
  }

  private shapeQuotedKey(node: SyntaxNode): void {
    node.type = "string";
    node.end--;
  }

  /** `:name` or `name:`, which have no pieces. */
  private plainSymbol(): SyntaxNode | undefined {
    const { records } = this;
    const { start, end } = records;
    const isClosed = records.has(Part.closingLoc);
    if (!records.has(Part.openingLoc))
      return isClosed ? makeNode("hash_key_symbol", start, end - 1, NO_CHILDREN, "") : undefined;
    const isSimple = !isClosed && records.endOf(Part.openingLoc) - records.startOf(Part.openingLoc) === 1;
    return isSimple ? makeNode("simple_symbol", start, end, NO_CHILDREN, "") : undefined;
  }
}
