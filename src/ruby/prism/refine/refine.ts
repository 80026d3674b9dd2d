import type { SyntaxNode, SyntaxTree } from "../../tree/syntax.js";
import { Gaps } from "../gaps.js";
import { BODY_RULES } from "./bodies.js";
import { CALL_RULES } from "./calls.js";
import { LITERAL_RULES } from "./literals.js";
import { PARAMETER_RULES } from "./parameters.js";
import { PATTERN_RULES } from "./patterns.js";
import type { Rules } from "./rule.js";

const RULES: Rules = { ...BODY_RULES, ...CALL_RULES, ...LITERAL_RULES, ...PARAMETER_RULES, ...PATTERN_RULES };

/**
 * The tree that facts are read from has only as much of tree-sitter's shape as they need, since it is built for
 * every file. This gives it the rest, in place, for a transform that may match any node.
 */
export function refinePrismTree(tree: SyntaxTree, text: string): SyntaxTree {
  const gaps = new Gaps(text, tree);
  const refine = (node: SyntaxNode): void => {
    for (const child of node.children) refine(child);
    const role = node.field;
    const changes = RULES[node.type]?.(node, gaps);
    if (changes) Object.assign(node, changes).field = role;
  };
  refine(tree.root);
  // Prism counts the line end after `=end` as part of the comment.
  for (const comment of tree.comments) if (text[comment.end - 1] === "\n") comment.end--;
  return tree;
}
