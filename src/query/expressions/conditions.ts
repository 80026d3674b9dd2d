import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { expressionOf, type Expression } from "./expression.js";

/** A condition, and the answer that it must give for some code to run. */
export interface Guard {
  condition: Expression;
  holds: boolean;
}

export type Logic = { is: "not" | "and" | "or"; operands: Expression[] } | { is: "literal"; holds: boolean };

const BRANCHES = /^(conditional|if|elsif|unless|(if|unless)_modifier)$/;
const ENDS_SEARCH = /^(method|singleton_method|class|module|singleton_class)$/;

/** The conditions in its method that an expression stands under, and those of the early returns above it. */
export function guardsOf({ code, node }: Expression): Guard[] {
  const guards: Guard[] = [];
  const add = (condition: SyntaxNode | undefined, holds: boolean): unknown =>
    condition && guards.push({ condition: expressionOf(code, condition), holds });
  let inner = node;
  for (let outer = code.parentOf(inner); outer && !ENDS_SEARCH.test(inner.type); outer = code.parentOf(inner)) {
    const logic = inner.field === "right" ? logicOf(expressionOf(code, outer)) : undefined;
    if (logic) add(field(outer, "left"), logic.is === "and");
    else if (BRANCHES.test(outer.type) && inner.field !== "condition")
      add(field(outer, "condition"), outer.type.startsWith("unless") === (inner.field === "alternative"));
    for (const earlier of outer.children.slice(0, outer.children.indexOf(inner)))
      if (/^(if|unless)_modifier$/.test(earlier.type) && /^(return|next|raise)\b/.test(code.text(earlier)))
        add(field(earlier, "condition"), earlier.type === "unless_modifier");
    inner = outer;
  }
  return guards;
}

/** How a condition is put together. Nothing, if it is a single question. */
export function logicOf({ code, node }: Expression): Logic | undefined {
  const operands = node.children.map((each) => expressionOf(code, each));
  const [first, second] = operands;
  if (/^(true|false|nil)$/.test(node.type)) return { is: "literal", holds: node.type === "true" };
  if (node.type === "parenthesized_statements") return { is: "and", operands: operands.slice(-1) };
  if (node.type === "unary") return /^(!|not\b)/.test(code.text(node)) ? { is: "not", operands } : undefined;
  const operator =
    node.type === "binary" && first && second ? code.file.text.slice(first.end, second.start).trim() : "";
  if (/^(&&|and)$/.test(operator)) return { is: "and", operands };
  return /^(\|\||or)$/.test(operator) ? { is: "or", operands } : undefined;
}
