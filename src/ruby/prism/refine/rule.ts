import { makeNode, NO_CHILDREN } from "../../tree/build.js";
import type { SyntaxNode } from "../../tree/syntax.js";
import type { Gaps } from "../gaps.js";

/** Gives what must change in a node to make it tree-sitter's. Its children have been refined already. */
export type Rule = (node: SyntaxNode, gaps: Gaps) => Partial<SyntaxNode> | undefined;

/** By the type that a node has before it is refined. */
export type Rules = Record<string, Rule | undefined>;

export function leaf(type: string, start: number, end: number, role: string = ""): SyntaxNode {
  return makeNode(type, start, end, NO_CHILDREN, role);
}

export function present(...nodes: (SyntaxNode | undefined)[]): SyntaxNode[] {
  return nodes.filter((node) => node !== undefined);
}

/** Gives the node another type, and its children these roles in order. */
export function renamed(type: string, ...roles: string[]): Rule {
  return ({ children }) => ({
    type,
    children: children.map((child, at) => ({ ...child, field: roles[at] ?? child.field })),
  });
}
