import { memoized } from "../memo.js";

/** A range of a file's text, in UTF-16 units. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/**
 * A named node, as plain data. Types and field names are those of tree-sitter-ruby. Unlike there, a
 * `heredoc_body` is the child of its `heredoc_beginning`, and comments are listed on the tree.
 */
export interface SyntaxNode extends Span {
  type: string;
  /** The role of this node in its parent, such as `receiver`. Empty if it has none. */
  field: string;
  children: SyntaxNode[];
}

/** The syntax of one file. */
export interface SyntaxTree {
  root: SyntaxNode;
  comments: Span[];
}

/** Why a file's text cannot be read as Ruby. */
export interface SyntaxProblem {
  code: "syntax-error" | "too-deep";
  offset: number;
  message: string;
}

/** Far above real code, and low enough that recursion over a tree cannot exhaust the stack. */
export const MAX_DEPTH = 1000;

export const TOO_DEEP: SyntaxProblem = {
  code: "too-deep",
  offset: 0,
  message: `its syntax nests more than ${MAX_DEPTH} levels deep`,
};

/** Shared by the nodes that have no children. V8 takes a plain `[]` for a list of numbers, unlike all other children. */
export const NO_CHILDREN = [{} as SyntaxNode].slice(1);

export function makeNode(type: string, start: number, end: number, children: SyntaxNode[], role: string): SyntaxNode {
  return { type, field: role, start, end, children };
}

/** Gives a node its role in its parent. */
export function as(role: string, node: SyntaxNode): SyntaxNode {
  node.field = role;
  return node;
}

/** The same text, as V8 keeps a property's name: it is then compared by address and not letter by letter. */
export function interned(text: string): string {
  return Object.keys({ [text]: true })[0] ?? text;
}

/** The child of `node` that has this role. */
export function field(node: SyntaxNode, name: string): SyntaxNode | undefined {
  const { children } = node;
  for (let at = 0; at < children.length; at++) if (children[at]?.field === name) return children[at];
  return undefined;
}

/** The statements in the body of a program, class, module, method or block. */
export function statementsOf(node: SyntaxNode): SyntaxNode[] {
  const body = node.type === "program" ? node : field(node, "body");
  if (!body) return [];
  const isList = body === node || body.type === "body_statement" || body.type === "block_body";
  return isList ? body.children.filter((child) => child.type !== "empty_statement") : [body];
}

/** Calls `visit` on `node` and all below it, with the nodes above. Returning `false` skips a node's children. */
export function walk(
  node: SyntaxNode,
  visit: (node: SyntaxNode, parents: readonly SyntaxNode[]) => unknown,
  parents: SyntaxNode[] = [],
): void {
  if (visit(node, parents) === false) return;
  parents.push(node);
  for (const child of node.children) walk(child, visit, parents);
  parents.pop();
}

export function contains(span: Span, offset: number): boolean {
  return span.start <= offset && offset < span.end;
}

/** How many of the sorted `items` have a position at or before `offset`. */
export function countUpTo<T>(items: ArrayLike<T>, offset: number, position: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (position(items[middle] as T) <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The nodes from the root down to the innermost one that holds an offset, heredoc bodies included. */
export function nodesAt(root: SyntaxNode, offset: number): SyntaxNode[] {
  const path = descend([root], offset);
  if (path.at(-1)?.children.length === 0) return path;
  // A heredoc's body lies outside the nodes above it, so no descent finds it.
  const heredoc = heredocsIn(root).findLast(({ body }) => contains(body, offset));
  return heredoc ? descend([...heredoc.parents, heredoc.body], offset) : path;
}

const heredocsIn = memoized((root: SyntaxNode) => {
  const found: { body: SyntaxNode; parents: SyntaxNode[] }[] = [];
  walk(root, (body, parents) => {
    if (body.type === "heredoc_body") found.push({ body, parents: [...parents] });
  });
  return found;
});

function descend(path: SyntaxNode[], offset: number): SyntaxNode[] {
  for (let node = path.at(-1); node && (node = childAt(node, offset));) path.push(node);
  return path;
}

function childAt({ children }: SyntaxNode, offset: number): SyntaxNode | undefined {
  // A long list is of statements or items, which are in order.
  const likely = children.length > 16 ? children[countUpTo(children, offset, ({ start }) => start) - 1] : undefined;
  return likely && contains(likely, offset) ? likely : children.find((child) => contains(child, offset));
}
