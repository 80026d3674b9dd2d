import type { Span } from "../text/spans.js";

/**
 * A named node, as plain data. Types and field names are those of tree-sitter-ruby. Unlike there, a
 * `heredoc_body` is the child of its `heredoc_beginning`, and comments are listed on the tree.
 */
export interface SyntaxNode extends Span {
  type: string;
  /** The role of this node in its parent, such as `receiver`. Empty if it has none. */
  field: string;
  children: SyntaxNode[];
  /** The source from `start` to `end`. Each node of a tree from `project.tree` has it. */
  readonly text?: string;
}

/** The syntax of one file. */
export interface SyntaxTree {
  root: SyntaxNode;
  comments: (Span & { readonly text?: string })[];
}
