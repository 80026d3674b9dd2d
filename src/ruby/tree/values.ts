import { withoutRoot } from "../names.js";
import type { Span } from "../text/spans.js";
import { field } from "./navigate.js";
import type { SyntaxNode } from "./syntax.js";

/** A string or symbol without interpolation. `textStart` is where `text` stands in the file. */
export interface TextValue extends Span {
  kind: "string" | "symbol";
  text: string;
  textStart: number;
}

export interface CallValue extends Span {
  kind: "call";
  name: string;
  receiver?: Value;
  args: Value[];
  /** Where a further argument would be written. */
  argsEnd: number;
  parenthesized: boolean;
}

export interface Pair {
  key: Value;
  value: Value;
}

/** An expression, as far as it can be read without running it. */
export type Value =
  | TextValue
  | CallValue
  | (Span & { kind: "template"; parts: Value[] })
  | (Span & { kind: "constant"; path: string })
  | (Span & { kind: "array"; items: Value[] })
  | (Span & { kind: "hash"; pairs: Pair[] })
  | (Span & { kind: "name"; name: string })
  | (Span & { kind: "self" | "true" | "false" | "nil" | "other" });

const CONTENT = new Set(["string_content", "heredoc_content", "escape_sequence"]);

export function isText(value: Value | undefined): value is TextValue {
  return value?.kind === "string" || value?.kind === "symbol";
}

export function textOf(value: Value | undefined): string | undefined {
  return isText(value) ? value.text : undefined;
}

/** The path of a constant, without a leading `::`. */
export function constantNameOf(value: Value | undefined): string | undefined {
  return value?.kind === "constant" ? withoutRoot(value.path) : undefined;
}

/** The values themselves, with arrays opened. */
export function flatten(values: Value[]): Value[] {
  return values.flatMap((value) => (value.kind === "array" ? flatten(value.items) : value));
}

/** The pairs of a call's trailing hash. */
export function optionsOf(call: CallValue): Pair[] {
  const last = call.args.at(-1);
  return last?.kind === "hash" ? last.pairs : [];
}

export function option(call: CallValue, key: string): Value | undefined {
  return optionsOf(call).find((pair) => textOf(pair.key) === key)?.value;
}

/** `A::B` or `::A` if the node is made of constant names alone. */
export function constantPath(node: SyntaxNode, text: string): string | undefined {
  if (node.type === "constant") return text.slice(node.start, node.end);
  const name = node.type === "scope_resolution" ? field(node, "name") : undefined;
  if (!name) return undefined;
  const scope = field(node, "scope");
  const prefix = scope ? constantPath(scope, text) : "";
  return prefix === undefined ? undefined : `${prefix}::${text.slice(name.start, name.end)}`;
}

export function methodName(call: SyntaxNode, text: string): string {
  const method = field(call, "method");
  return method ? text.slice(method.start, method.end) : "";
}

/** Reads a `call` node, or an assignment to one (`a.b = 1`, `a.b += [1]`), which has the name `b=`. */
export function readCall(node: SyntaxNode, text: string): CallValue | undefined {
  const value = readValue(node, text);
  return value.kind === "call" ? value : undefined;
}

export function readValue(node: SyntaxNode, text: string): Value {
  const { start, end } = node;
  const read = (child: SyntaxNode): Value => readValue(child, text);
  switch (node.type) {
    case "simple_symbol":
      return { kind: "symbol", start, end, text: text.slice(start + 1, end), textStart: start + 1 };
    case "hash_key_symbol":
      return { kind: "symbol", start, end, text: text.slice(start, end), textStart: start };
    case "string":
    case "bare_string":
      return readText(node, node.children, "string", text);
    case "delimited_symbol":
    case "bare_symbol":
      return readText(node, node.children, "symbol", text);
    case "heredoc_beginning":
      return readText(node, node.children[0]?.children ?? [], "string", text);
    case "chained_string":
      return { kind: "template", start, end, parts: node.children.map(read) };
    case "constant":
    case "scope_resolution": {
      const path = constantPath(node, text);
      return path === undefined ? { kind: "other", start, end } : { kind: "constant", start, end, path };
    }
    case "array":
    case "string_array":
    case "symbol_array":
    case "right_assignment_list":
      return { kind: "array", start, end, items: node.children.map(read) };
    case "hash":
      return { kind: "hash", start, end, pairs: node.children.map((pair) => readPair(pair, text)) };
    case "identifier":
    case "global_variable":
      return { kind: "name", start, end, name: text.slice(start, end) };
    case "self":
    case "true":
    case "false":
    case "nil":
      return { kind: node.type, start, end };
    case "parenthesized_statements":
    case "interpolation":
      if (node.children.length === 1 && node.children[0]) return read(node.children[0]);
      break;
    case "call":
      return callValue(node, methodName(node, text), field(node, "receiver"), field(node, "arguments"), text);
    case "element_reference":
      return operatorCall(node, "[]", node.children[0], node.children.slice(1), text);
    case "binary":
    case "assignment":
    case "operator_assignment": {
      const left = field(node, "left");
      const right = field(node, "right");
      if (!left || !right) break;
      if (node.type === "binary")
        return operatorCall(node, text.slice(left.end, right.start).trim(), left, [right], text);
      if (left.type === "call")
        return operatorCall(node, `${methodName(left, text)}=`, field(left, "receiver"), [right], text);
    }
  }
  return { kind: "other", start, end };
}

function operatorCall(
  node: SyntaxNode,
  name: string,
  receiver: SyntaxNode | undefined,
  operands: SyntaxNode[],
  text: string,
): CallValue {
  return callValue(node, name, receiver, { ...node, children: operands }, text);
}

function callValue(
  node: SyntaxNode,
  name: string,
  receiver: SyntaxNode | undefined,
  list: SyntaxNode | undefined,
  text: string,
): CallValue {
  const args: Value[] = [];
  let keywords: (Span & { kind: "hash"; pairs: Pair[] }) | undefined;
  for (const argument of list?.children ?? []) {
    if (argument.type === "pair" || argument.type === "hash_splat_argument") {
      if (!keywords) args.push((keywords = { kind: "hash", start: argument.start, end: argument.end, pairs: [] }));
      keywords.pairs.push(readPair(argument, text));
      keywords.end = argument.end;
    } else if (argument.type !== "block_argument") {
      const value = readValue(argument, text);
      // Keep the parentheses of `(x)` inside the argument's range.
      args.push(argument.type === "parenthesized_statements" ? { ...value, end: argument.end } : value);
    }
  }
  const parenthesized =
    list?.type === "argument_list" && text[list.start] === "(" && list.start !== list.children[0]?.start;
  const argsEnd = args.at(-1)?.end ?? (parenthesized ? list.start + 1 : (field(node, "method")?.end ?? node.end));
  const call: CallValue = { kind: "call", start: node.start, end: node.end, name, args, argsEnd, parenthesized };
  if (receiver) call.receiver = readValue(receiver, text);
  return call;
}

function readPair(pair: SyntaxNode, text: string): Pair {
  const other: Value = { kind: "other", start: pair.start, end: pair.end };
  const key = field(pair, "key");
  const value = field(pair, "value");
  return { key: key ? readValue(key, text) : other, value: value ? readValue(value, text) : other };
}

function readText(node: SyntaxNode, pieces: SyntaxNode[], kind: TextValue["kind"], text: string): Value {
  const parts: Value[] = [];
  let open: TextValue | undefined;
  for (const piece of pieces) {
    if (piece.type === "interpolation") {
      const inner = readValue(piece, text);
      parts.push(isText(inner) ? { kind: "other", start: piece.start, end: piece.end } : inner);
      open = undefined;
    } else if (CONTENT.has(piece.type)) {
      if (!open) parts.push((open = { kind, start: piece.start, end: piece.end, text: "", textStart: piece.start }));
      open.end = piece.end;
      open.text = text.slice(open.start, open.end);
    }
  }
  const { start, end } = node;
  if (parts.length === 0) return { kind, start, end, text: "", textStart: end - 1 };
  return open && parts.length === 1 ? { ...open, start, end } : { kind: "template", start, end, parts };
}
