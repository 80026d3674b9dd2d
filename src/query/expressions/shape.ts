import type { Binding, Code } from "../../project/loading/code.js";
import { contains } from "../../ruby/text/spans.js";
import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { constantPath, isText, readValue, type TextValue } from "../../ruby/tree/values.js";
import { memoized } from "../../support/memo.js";
import { expressionOf, type Expression } from "./expression.js";

/** A call. Operators count too: `a == b` calls `==`, `a[b] = c` calls `[]=`, and `a.b = c` calls `b=`. */
export interface CallShape {
  is: "call";
  name: string;
  receiver?: Expression;
  /** The options, if there are any, are not among them. */
  args: Expression[];
  options: Entry[];
  /** The `name` in `map(&:name)`. */
  blockMethod?: string;
}

export interface Entry {
  key: Expression;
  value: Expression;
}

/** Where a variable gets its first value, other than by an assignment. */
export type Receipt =
  | { from: "method"; method: string; position: number; fallback?: Expression }
  | { from: "block"; call: Expression; position: number }
  | { from: "rescue" };

export interface VariableShape {
  is: "variable";
  name: string;
  assigned: Expression[];
  /** What `<<` and its kin put into it. */
  added: Expression[];
  receipt?: Receipt;
  /** Every place that reads the variable. */
  reads: Expression[];
}

/** What an expression is made of. */
export type Shape =
  | CallShape
  | VariableShape
  | { is: "text"; value: TextValue }
  | { is: "template"; parts: (TextValue | Expression)[] }
  | { is: "pattern"; source: string }
  | { is: "constant"; path: string }
  | { is: "list"; items: Expression[] }
  | { is: "hash"; entries: Entry[] }
  /** One of several values, as with `? :`, `||` and `if`. */
  | { is: "choice"; options: Expression[] }
  | { is: "self" | "nil" | "other" };

const OTHER: Shape = { is: "other" };
const ADDS = /^(<<|push|append|unshift|prepend|concat)$/;

export const shapeOf = memoized((expression: Expression): Shape => {
  const { code, node } = expression;
  const all = (nodes: readonly (SyntaxNode | undefined)[]): Expression[] =>
    nodes.flatMap((each) => (each ? expressionOf(code, each) : []));
  const choice = (...nodes: (SyntaxNode | undefined)[]): Shape => ({ is: "choice", options: all(nodes) });
  const [left, right] = [field(node, "left"), field(node, "right")];
  switch (node.type) {
    case "string":
    case "bare_string":
    case "simple_symbol":
    case "hash_key_symbol":
    case "delimited_symbol":
    case "bare_symbol":
    case "heredoc_beginning":
      return textShape(expression);
    case "regex":
      return node.children.some(({ type }) => type === "interpolation")
        ? OTHER
        : { is: "pattern", source: code.text(node) };
    case "constant":
    case "scope_resolution": {
      const path = constantPath(node, code.file.text);
      return path === undefined ? OTHER : { is: "constant", path };
    }
    case "self":
    case "nil":
      return { is: node.type };
    case "array":
    case "string_array":
    case "symbol_array":
      return { is: "list", items: all(node.children) };
    case "hash":
      return { is: "hash", entries: entriesOf(code, node.children) };
    case "identifier":
    case "instance_variable":
    case "class_variable":
      return variableShape(expression) ?? { is: "call", name: code.text(node), args: [], options: [] };
    case "call":
    case "element_reference":
      return callShape(code, node);
    case "binary": {
      const name = left && right ? code.file.text.slice(left.end, right.start).trim() : "";
      if (/^(\|\||or)$/.test(name)) return choice(left, right);
      if (/^(&&|and)$/.test(name)) return choice(right);
      return { is: "call", name, receiver: all([left])[0], args: all([right]), options: [] };
    }
    case "assignment":
    case "operator_assignment": {
      if (!left || !/^(call|element_reference)$/.test(left.type)) return choice(right);
      const target = callShape(code, left);
      return { ...target, name: `${target.name}=`, args: [...target.args, ...all([right])] };
    }
    case "conditional":
    case "if":
    case "unless":
    case "elsif":
      return choice(field(node, "consequence"), field(node, "alternative"));
    case "if_modifier":
    case "unless_modifier":
    case "when":
      return choice(field(node, "body"));
    case "case":
      return choice(...node.children.filter((child) => child.field !== "value"));
    case "then":
    case "else":
    case "begin":
    case "parenthesized_statements":
    case "splat_argument":
      return choice(node.children.findLast(({ type }) => type !== "rescue" && type !== "ensure"));
    default:
      return OTHER;
  }
});

export function callOf(expression: Expression | undefined): CallShape | undefined {
  const shape = expression && shapeOf(expression);
  return shape?.is === "call" ? shape : undefined;
}

/** The text of a string or symbol without interpolation. */
export function plainText(expression: Expression | undefined): string | undefined {
  const shape = expression && shapeOf(expression);
  return shape?.is === "text" ? shape.value.text : undefined;
}

function textShape({ code, node }: Expression): Shape {
  const value = readValue(node, code.file.text);
  if (isText(value)) return { is: "text", value };
  if (value.kind !== "template") return OTHER;
  const pieces = (node.type === "heredoc_beginning" ? node.children[0] : node)?.children ?? [];
  const holes = pieces.filter(({ type }) => type === "interpolation");
  const parts = value.parts.map((part) => {
    const hole = isText(part) ? undefined : holes.shift();
    return hole ? expressionOf(code, hole.children.at(-1) ?? hole) : (part as TextValue);
  });
  return { is: "template", parts };
}

function entriesOf(code: Code, pairs: readonly SyntaxNode[]): Entry[] {
  return pairs.flatMap((pair) => {
    const key = pair.type === "pair" ? field(pair, "key") : undefined;
    return key ? { key: expressionOf(code, key), value: expressionOf(code, field(pair, "value") ?? pair) } : [];
  });
}

function callShape(code: Code, node: SyntaxNode): CallShape {
  const receiver = node.type === "call" ? field(node, "receiver") : node.children[0];
  const given = code.argumentsOf(node);
  const block = field(node, "arguments")?.children.find(({ type }) => type === "block_argument");
  return {
    is: "call",
    name: code.methodName(node),
    receiver: receiver && expressionOf(code, receiver),
    args: given.filter(({ type }) => type !== "pair").map((each) => expressionOf(code, each)),
    options: entriesOf(code, given),
    blockMethod: block && /^&:(\w+[?!]?)$/.exec(code.text(block))?.[1],
  };
}

/** Nothing, if the word is the call of a method. */
function variableShape({ code, node }: Expression): VariableShape | undefined {
  const name = code.text(node);
  const isLocal = node.type === "identifier";
  const binding = isLocal ? code.bindingOf(node) : undefined;
  const receipt = binding
    ? receiptOf(code, binding)
    : isRescued(code, node)
      ? ({ from: "rescue" } as const)
      : undefined;
  if (isLocal && !binding && !code.isUnpacked(node)) return undefined;
  const words = code.occurrencesOf(name).filter((word) => !binding || contains(binding.owner, word.start));
  const assigned = isLocal ? (binding?.values ?? []) : words.flatMap((word) => code.assignedTo(word) ?? []);
  const reads = words.filter((word) => word.field !== "method" && code.isRead(word));
  const added = reads.flatMap((read) => {
    const user = read.field === "left" || read.field === "receiver" ? code.parentOf(read) : undefined;
    const call = user && /^(call|binary)$/.test(user.type) ? callOf(expressionOf(code, user)) : undefined;
    return call && ADDS.test(call.name) ? call.args : [];
  });
  const all = (nodes: SyntaxNode[]): Expression[] => nodes.map((each) => expressionOf(code, each));
  return { is: "variable", name, assigned: all(assigned), added, receipt, reads: all(reads) };
}

function isRescued(code: Code, word: SyntaxNode): boolean {
  const clause = code.around(word, /^rescue$/);
  const variable = clause && field(clause, "variable")?.children[0];
  return variable !== undefined && code.text(variable) === code.text(word);
}

function receiptOf(code: Code, { owner, parameter }: Binding): Receipt | undefined {
  if (!parameter) return undefined;
  const { position } = parameter;
  const name = field(owner, "name");
  const fallback = parameter.fallback && expressionOf(code, parameter.fallback);
  if (name) return { from: "method", method: code.text(name), position, fallback };
  return { from: "block", call: expressionOf(code, code.parentOf(owner) ?? owner), position };
}
