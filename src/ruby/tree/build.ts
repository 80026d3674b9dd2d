import type { SyntaxNode } from "./syntax.js";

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
