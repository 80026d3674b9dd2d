import { field } from "../tree/navigate.js";
import type { SyntaxNode } from "../tree/syntax.js";
import { marked, type Context } from "./context.js";

const RESCUES_NAME_ERROR = /^rescue\b(?:\s*(?:=>|#|;|\r?\n|then\b|$)|[^\n]*\b(?:NameError|StandardError|Exception)\b)/;
/**
 * Nodes whose value is that of a branch. In the tree of facts, `a ? X : Y` is an `if_modifier`, and `elsif` an `if`.
 */
const HOLDS_BRANCHES = /^(conditional|if|if_modifier|elsif|then|else|parenthesized_statements)$/;

/** Notes when the code below a node may not run, or allows for a constant that does not exist. */
export function guardedContext(node: SyntaxNode, outer: Context, text: string): Context {
  switch (node.type) {
    case "binary":
      return tested(node.children[0], branching(outer), text);
    case "if":
    case "unless":
    case "if_modifier":
    case "unless_modifier":
    case "conditional":
    case "case":
    case "case_match":
      return tested(field(node, "condition"), branching(outer), text);
    case "elsif":
    case "while":
    case "until":
    case "while_modifier":
    case "until_modifier":
    case "if_guard":
    case "unless_guard":
      return tested(field(node, "condition"), outer, text);
    case "unary":
      return text.startsWith("defined?", node.start) ? marked(outer, "guarded") : outer;
    case "begin":
    case "body_statement":
      return rescuesNameError(node, text) ? marked(marked(outer, "guarded"), "rescued") : outer;
    case "rescue_modifier":
      return marked(marked(outer, "guarded"), "rescued");
    default:
      return outer;
  }
}

function branching(outer: Context): Context {
  return outer.method ? outer : marked(outer, "conditional");
}

function tested(test: SyntaxNode | undefined, outer: Context, text: string): Context {
  const isShort = test !== undefined && test.end - test.start < 300;
  return isShort && text.slice(test.start, test.end).includes("defined?") ? marked(outer, "guarded") : outer;
}

function rescuesNameError({ children }: SyntaxNode, text: string): boolean {
  for (const { type, start, end } of children)
    if (type === "rescue" && RESCUES_NAME_ERROR.test(text.slice(start, end))) return true;
  return false;
}

/** The expressions that a node may come to: `X` and `Y` for `a ? X : Y`. */
export function branchesOf(node: SyntaxNode): SyntaxNode[] {
  if (!HOLDS_BRANCHES.test(node.type)) return [node];
  return node.children.filter((child) => child.field !== "condition").flatMap(branchesOf);
}
