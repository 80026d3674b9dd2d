import type { SyntaxNode } from "./syntax.js";

/**
 * The empty array that all leaves share. V8 stores a literal `[]` as an array of integers, and code that meets two
 * kinds of array runs slower. Slicing an array of objects gives an empty one of the kind that all other children have.
 */
export const NO_CHILDREN = [{} as SyntaxNode].slice(1);

export function makeNode(type: string, start: number, end: number, children: SyntaxNode[], role: string): SyntaxNode {
  return { type, field: role, start, end, children };
}

/** Gives a node its role in its parent. */
export function as(role: string, node: SyntaxNode): SyntaxNode {
  node.field = role;
  return node;
}

/**
 * An equal string that compares faster. V8 keeps one copy of each property name, and compares such strings by address,
 * as it does literals. One that was built at run time is compared letter by letter.
 */
export function interned(text: string): string {
  return Object.keys({ [text]: true })[0] ?? text;
}
