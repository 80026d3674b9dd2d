import type { Tree, TreeCursor } from "web-tree-sitter";
import type { Span } from "../text/spans.js";
import { makeNode } from "../tree/build.js";
import { MAX_DEPTH } from "../tree/problems.js";
import type { SyntaxNode, SyntaxTree } from "../tree/syntax.js";

/** Copies the named nodes of a tree out of tree-sitter, as plain data. Gives nothing if the tree cannot be trusted. */
export function copyTree(tree: Tree): SyntaxTree | undefined {
  const cursor = tree.walk();
  try {
    return new Copier(cursor).copy();
  } finally {
    cursor.delete();
  }
}

class Copier {
  private readonly comments: Span[] = [];
  /** tree-sitter puts a heredoc's body wherever its line ends. These beginnings still wait for theirs, in order. */
  private readonly openHeredocs: SyntaxNode[] = [];
  private isTrusted = true;

  constructor(private readonly cursor: TreeCursor) {}

  copy(): SyntaxTree | undefined {
    const root = this.currentNode("program");
    this.addChildren(root, 1, false);
    return this.isTrusted && this.openHeredocs.length === 0 ? { root, comments: this.comments } : undefined;
  }

  private currentNode(type: string): SyntaxNode {
    const { startIndex, endIndex, currentFieldName } = this.cursor;
    return makeNode(type, startIndex, endIndex, [], currentFieldName ?? "");
  }

  /** The cursor is at `parent`, before and after. */
  private addChildren(parent: SyntaxNode, depth: number, inHeredoc: boolean): void {
    const { cursor } = this;
    if (!cursor.gotoFirstChild()) return;
    if (depth > MAX_DEPTH) this.isTrusted = false;
    for (let more = true; more && this.isTrusted; more = cursor.gotoNextSibling())
      if (cursor.nodeIsNamed) this.addCurrent(parent, depth, inHeredoc);
    cursor.gotoParent();
  }

  private addCurrent(parent: SyntaxNode, depth: number, inHeredoc: boolean): void {
    const type = this.cursor.nodeType;
    // This is the text after `__END__`.
    if (type === "uninterpreted") return;
    const node = this.currentNode(type);
    if (type === "comment") return void this.comments.push({ start: node.start, end: node.end });

    const [opensHeredoc, isBody] = [type === "heredoc_beginning", type === "heredoc_body"];
    const holder = isBody ? this.openHeredocs.shift() : parent;
    // The grammar reads a heredoc inside a heredoc as code, and reports no error.
    if (!holder || (opensHeredoc && inHeredoc)) this.isTrusted = false;
    holder?.children.push(node);
    if (opensHeredoc) this.openHeredocs.push(node);
    this.addChildren(node, depth + 1, inHeredoc || isBody);
  }
}
