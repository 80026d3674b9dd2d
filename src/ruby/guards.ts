import type { Context } from "./context.js";
import { field, type SyntaxNode } from "./syntax.js";

const TESTS_EXISTENCE = /defined\?/;
const RESCUES_NAME_ERROR = /^rescue\b(?:\s*(?:=>|#|;|\r?\n|then\b|$)|[^\n]*\b(?:NameError|StandardError|Exception)\b)/;
const BRANCHING = new Set("if unless if_modifier unless_modifier conditional case case_match binary".split(" "));
/** Prism's tree has `a ? X : Y` as an `if_modifier`. */
const HOLDS_BRANCHES = /^(conditional|if|if_modifier|then|else|parenthesized_statements)$/;

/** Notes when the code below a node may not run, or allows for a constant that does not exist. */
export function guardedContext(node: SyntaxNode, outer: Context, text: string): Context {
  const { type, children } = node;
  const context = outer.conditional || outer.method || !BRANCHING.has(type) ? outer : { ...outer, conditional: true };
  const rescues = (clause: SyntaxNode): boolean =>
    clause.type === "rescue" && RESCUES_NAME_ERROR.test(text.slice(clause.start, clause.end));
  if (type === "rescue_modifier" || ((type === "begin" || type === "body_statement") && children.some(rescues))) {
    return { ...context, guarded: true, rescued: true };
  }
  if (context.guarded) return context;
  if (type === "unary") return text.startsWith("defined?", node.start) ? { ...context, guarded: true } : context;
  const test = type === "binary" ? children[0] : field(node, "condition");
  const isShort = test !== undefined && test.end - test.start < 300;
  return isShort && TESTS_EXISTENCE.test(text.slice(test.start, test.end)) ? { ...context, guarded: true } : context;
}

/** The expressions that a node may come to: `X` and `Y` for `a ? X : Y`. */
export function branchesOf(node: SyntaxNode): SyntaxNode[] {
  if (!HOLDS_BRANCHES.test(node.type)) return [node];
  return node.children.filter((child) => child.field !== "condition").flatMap(branchesOf);
}
