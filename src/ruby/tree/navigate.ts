import { countUpTo } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import { contains } from "../text/spans.js";
import type { SyntaxNode } from "./syntax.js";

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
  // Only statements and items come in long lists. Those are in text order, so a binary search finds the child.
  const likely = children.length > 16 ? children[countUpTo(children, offset, ({ start }) => start) - 1] : undefined;
  return likely && contains(likely, offset) ? likely : children.find((child) => contains(child, offset));
}
