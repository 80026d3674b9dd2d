import { as, makeNode } from "../../tree/build.js";
import { field } from "../../tree/navigate.js";
import type { SyntaxNode } from "../../tree/syntax.js";
import type { Gaps } from "../gaps.js";
import { leaf, present, renamed, type Rule, type Rules } from "./rule.js";

/** A method's name in a call, `def`, `alias` or `undef`, with the type that its spelling gives it. */
export function methodNameNode({ start, end, field: role }: SyntaxNode, text: string): SyntaxNode {
  const name = text.slice(start, end);
  if (!/^[\w\P{ASCII}]/u.test(name)) return leaf("operator", start, end, role);
  if (name.endsWith("=")) return makeNode("setter", start, end, [leaf("identifier", start, end - 1, "name")], role);
  return leaf(/^[A-Z]/.test(name) ? "constant" : "identifier", start, end, role);
}

const bareNames: Rule = ({ children }, { text }) => ({
  children: children.map((name) =>
    /^(:|\$|%s)/.test(text.slice(name.start, name.start + 2)) ? name : methodNameNode(name, text),
  ),
});

const call: Rule = (node, gaps) => {
  const { text } = gaps;
  const children = node.children.map((child) => (child.field === "method" ? methodNameNode(child, text) : child));
  const receiver = field(node, "receiver");
  // In `a.b, c = list`, Prism's node for `a.b` has no child for the name `b`.
  if (receiver && children.length === 1) {
    const start = gaps.token(gaps.after(".", receiver.end) ?? gaps.token(receiver.end) + "::".length);
    children.push(methodNameNode(leaf("", start, node.end, "method"), text));
  }
  return { children };
};

/** The arguments after a keyword that ends at `from`, which Prism gives without their parentheses and `&block`. */
function keywordArguments(given: SyntaxNode[], from: number, gaps: Gaps): SyntaxNode | undefined {
  const items = given.flatMap((child) => (child.type === "argument_list" ? child.children : child));
  const last = items.at(-1)?.end;
  if (gaps.text[from] === "(") return makeNode("argument_list", from, gaps.listEnd(last ?? from + 1), items, "");
  return items[0] && makeNode("argument_list", items[0].start, last ?? from, items, "");
}

/** Prism takes the parentheses of `return(a)` for part of the value. */
const jump: Rule = ({ type, start, children: [list] }) => {
  const value = list?.children.length === 1 ? list.children[0] : undefined;
  const isList = value?.type === "parenthesized_statements" && value.start === start + type.length;
  return isList ? { children: [{ ...value, type: "argument_list" }] } : undefined;
};

function indexed(start: number, [receiver, ...given]: SyntaxNode[], gaps: Gaps): SyntaxNode {
  const object = as("object", receiver as SyntaxNode);
  const items = given.flatMap((child) => (child.type === "argument_list" ? child.children : child));
  const end = gaps.listEnd(items.at(-1)?.end ?? gaps.token(object.end) + 1);
  return makeNode("element_reference", start, end, [object, ...items], "left");
}

const indexWrite: Rule = ({ start, children }, gaps) => ({
  type: "operator_assignment",
  children: [indexed(start, children.slice(0, -1), gaps), as("right", children.at(-1) as SyntaxNode)],
});

function targets({ children }: SyntaxNode): SyntaxNode[] {
  return children.map((child) => (child.type === "splat_argument" ? { ...child, type: "rest_assignment" } : child));
}

const range: Rule = ({ start, children }) => ({
  type: "range",
  children: children.map((side) => as(side.start === start ? "begin" : "end", side)),
});

/** Calls, operators and assignments. */
export const CALL_RULES: Rules = {
  call,
  // A bare word that ends in `?` or `!` cannot be a variable, so tree-sitter makes a call of it.
  identifier: (node, { text }) =>
    node.field !== "method" && node.field !== "name" && /[?!]/.test(text[node.end - 1] ?? "")
      ? { type: "call", children: [as("method", methodNameNode(node, text))] }
      : undefined,
  alias: bareNames,
  undef: bareNames,
  super: ({ start, end, children }, gaps) => {
    const keyword = leaf("super", start, start + "super".length, "method");
    if (end === keyword.end) return undefined;
    const block = children.find(({ type }) => type === "block" || type === "do_block");
    const list = keywordArguments(
      children.filter((child) => child !== block),
      keyword.end,
      gaps,
    );
    return { type: "call", children: present(keyword, list && as("arguments", list), block && as("block", block)) };
  },
  yield: ({ start, children }, gaps) => ({
    children: present(keywordArguments(children, start + "yield".length, gaps)),
  }),
  return: jump,
  break: jump,
  next: jump,
  forwarding_arguments: renamed("forward_argument"),
  // Prism has no node for the parentheses of `defined?(a)` and `not(a)`, and tree-sitter has one.
  unary: ({ start, end, children: [operand] }, gaps) => {
    if (!operand || operand.end === end) return undefined;
    const open = gaps.text.indexOf("(", start);
    return { children: [makeNode("parenthesized_statements", open, end, [as("", operand)], "operand")] };
  },
  match_write: ({ children }) => children[0],
  range,
  flip_flop: range,
  index_target: ({ start, children }, gaps) => indexed(start, children, gaps),
  index_and_write: indexWrite,
  index_or_write: indexWrite,
  index_operator_write: indexWrite,
  destructured_left_assignment: (node) => ({ children: targets(node) }),
  left_assignment_list: (node, gaps) => ({ children: targets(node), end: gaps.after(",", node.end) ?? node.end }),
  assignment: ({ start, children }, gaps) => {
    const [left, right] = children as [SyntaxNode, SyntaxNode];
    if (left.start === start) return undefined;
    const inner = makeNode("destructured_left_assignment", start, gaps.listEnd(left.end), left.children, "");
    return { children: [makeNode(left.type, start, inner.end, [inner], "left"), right] };
  },
  array: ({ start, children }) => {
    if (children[0]?.start !== start) return undefined;
    return children.length === 1 ? children[0] : { type: "right_assignment_list" };
  },
};
