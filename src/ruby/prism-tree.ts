import type { ParseResult } from "@ruby/prism/src/deserialize.js";
import { lineEnd, lineStart } from "./lines.js";
import type { LiteralValue, PrismReading } from "./prism.js";
import { HOLDS_STATEMENTS, LITERAL_TYPES, SHAPES, TRANSPARENT } from "./prism-shapes.js";
import { field, MAX_DEPTH, type Span, type SyntaxNode } from "./syntax.js";

interface Location {
  startOffset: number;
  length: number;
}

/** The properties read here, of whichever class of Prism node has them. */
interface PrismNode {
  constructor: { name: string };
  location: Location;
  compactChildNodes: () => PrismNode[];
  nameLoc?: Location;
  messageLoc?: Location | null;
  openingLoc?: Location | null;
  contentLoc?: Location | null;
  closingLoc?: Location | null;
  callOperatorLoc?: Location | null;
  equalLoc?: Location | null;
  beginKeywordLoc?: Location | null;
  unescaped?: { value: string };
  parts?: PrismNode[];
  receiver?: PrismNode | null;
  arguments_?: PrismNode | null;
  block?: PrismNode | null;
  target?: PrismNode;
  value?: PrismNode;
  name?: string;
}

/** Gives Prism's tree the shape of tree-sitter's, so that one reader of facts serves both parsers. */
export function convertPrismTree(result: ParseResult, text: string, toOffset: (byte: number) => number): PrismReading {
  const converter = new Converter(text, toOffset);
  const program: unknown = result.value;
  const root = converter.convert(program as PrismNode);
  const comments = result.comments.map(({ location }) => converter.span(location));
  return { tree: { root, comments }, literals: converter.literals };
}

/** What is worked out once for each class of Prism node. */
interface NodeClass {
  kind: string;
  type: string;
  fields: [property: string, role: string][];
  literalType: string | undefined;
  isWrite: boolean;
  isTransparent: boolean;
}

function typeOf(kind: string): string {
  return (
    SHAPES[kind]?.[0] ??
    kind
      .slice(0, -"Node".length)
      .replace(/\B[A-Z]/g, "_$&")
      .toLowerCase()
  );
}

const classes = new Map<unknown, NodeClass>();

function classOf({ constructor }: PrismNode): NodeClass {
  let known = classes.get(constructor);
  if (!known) {
    // A bundler may prefix the name of a class that refers to itself.
    const kind = constructor.name.replace("_", "");
    const fields = Object.entries(SHAPES[kind]?.[1] ?? {});
    known = {
      kind,
      type: typeOf(kind),
      fields,
      literalType: LITERAL_TYPES[kind],
      isWrite: kind.endsWith("WriteNode"),
      isTransparent: TRANSPARENT.has(kind),
    };
    classes.set(constructor, known);
  }
  return known;
}

function make(type: string, span: Span, children: SyntaxNode[] = [], role: string = ""): SyntaxNode {
  return { type, field: role, start: span.start, end: span.end, children };
}

function as(role: string, node: SyntaxNode): SyntaxNode {
  node.field = role;
  return node;
}

function spanning(nodes: SyntaxNode[]): Span {
  return { start: nodes[0]?.start ?? 0, end: nodes.at(-1)?.end ?? 0 };
}

/** Prism hangs each `rescue` clause on the one before it. */
function unchainRescues(node: SyntaxNode): SyntaxNode[] {
  const next = node.type === "rescue" ? node.children.at(-1) : undefined;
  if (next?.type !== "rescue") return [node];
  node.children.pop();
  node.end = next.start;
  return [node, ...unchainRescues(next)];
}

function roleOf(parent: PrismNode, child: PrismNode, fields: NodeClass["fields"]): string {
  for (const entry of fields) {
    const held: unknown = parent[entry[0] as keyof PrismNode];
    if (held === child || (Array.isArray(held) && held.includes(child))) return entry[1];
  }
  return "";
}

class Converter {
  readonly literals: LiteralValue[] = [];
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly toOffset: (byte: number) => number,
  ) {}

  span(location: Location): Span {
    return { start: this.toOffset(location.startOffset), end: this.toOffset(location.startOffset + location.length) };
  }

  convert(node: PrismNode): SyntaxNode {
    if (++this.depth > MAX_DEPTH) throw new RangeError("too deep");
    const nodeClass = classOf(node);
    const { kind, literalType, isWrite } = nodeClass;
    let converted: SyntaxNode;
    if (kind === "CallNode") converted = this.call(node);
    else if (literalType) converted = this.literal(node, literalType);
    else if (isWrite && (node.nameLoc ?? node.target ?? node.messageLoc)) converted = this.write(node, kind);
    else converted = this.reshape(node, this.plain(node, nodeClass));
    this.depth--;
    return converted;
  }

  private plain(node: PrismNode, { type, fields }: NodeClass): SyntaxNode {
    const converted = make(type, this.span(node.location));
    const children = node.compactChildNodes();
    const hasCondition = type === "if" || type === "unless" || type === "while" || type === "until";
    if (hasCondition && children.some((child) => child.location.startOffset === node.location.startOffset)) {
      converted.type = `${type}_modifier`;
    }
    for (const child of children) {
      const { kind: childKind, isTransparent } = classOf(child);
      // In `{ Name: }` tree-sitter has no value.
      if (childKind === "ImplicitNode") continue;
      const inner = as(roleOf(node, child, fields), this.convert(child));
      const isList = childKind === "StatementsNode" && HOLDS_STATEMENTS.has(converted.type);
      if (!isList && !isTransparent) converted.children.push(inner);
      else for (const lifted of inner.children) converted.children.push(inner.field ? as("body", lifted) : lifted);
    }
    return converted;
  }

  /** Adds the nodes that tree-sitter has and Prism does not. */
  private reshape(node: PrismNode, converted: SyntaxNode): SyntaxNode {
    const { children } = converted;
    const body = field(converted, "body");
    switch (converted.type) {
      case "scope_resolution":
        if (node.nameLoc) children.push(make("constant", this.span(node.nameLoc), [], "name"));
        return converted;
      case "assignment": {
        const right = children.splice(-1);
        converted.children = [make("left_assignment_list", spanning(children), children, "left"), ...right];
        return converted;
      }
      case "array":
        if (this.text[converted.start] === "%") {
          converted.type = /[wW]/.test(this.text[converted.start + 1] ?? "") ? "string_array" : "symbol_array";
          for (const word of children) word.type = converted.type === "string_array" ? "bare_string" : "bare_symbol";
        }
        return converted;
      case "block_parameters":
        converted.children = children.flatMap((child) => (child.type === "method_parameters" ? child.children : child));
        return converted;
      case "begin":
        converted.children = children.flatMap(unchainRescues);
        if (!node.beginKeywordLoc) Object.assign(converted, spanning(children), { type: "body_statement" });
        return converted;
      case "method":
        if (node.receiver) converted.type = "singleton_method";
        if (node.nameLoc) children.unshift(make("identifier", this.span(node.nameLoc), [], "name"));
        break;
      case "class": {
        const superclass = children[1];
        if (superclass?.field === "superclass") {
          children[1] = make("superclass", superclass, [as("", superclass)], "superclass");
        }
        break;
      }
      case "block":
        if (this.text[converted.start] === "d") converted.type = "do_block";
        break;
      case "module":
      case "singleton_class":
      case "lambda":
        break;
      default:
        return converted;
    }
    if (body?.type === "then") body.type = converted.type === "block" ? "block_body" : "body_statement";
    return converted;
  }

  private write(node: PrismNode, kind: string): SyntaxNode {
    const left = this.writeTarget(node, kind);
    const right = node.value ? [as("right", this.convert(node.value))] : [];
    const type = /(And|Or|Operator)WriteNode$/.test(kind) ? "operator_assignment" : "assignment";
    return make(type, this.span(node.location), [as("left", left), ...right]);
  }

  private writeTarget(node: PrismNode, kind: string): SyntaxNode {
    if (node.target) return this.convert(node.target);
    if (node.messageLoc) return { ...this.call(node), end: this.span(node.messageLoc).end };
    const type = typeOf(kind.replace(/(And|Or|Operator)?WriteNode$/, "ReadNode"));
    return make(type, this.span(node.nameLoc ?? node.location));
  }

  private call(node: PrismNode): SyntaxNode {
    const span = this.span(node.location);
    const blockArgument = node.block && classOf(node.block).kind === "BlockArgumentNode" ? node.block : undefined;
    const isBare = !node.receiver && !node.arguments_ && !node.block && !node.openingLoc;
    if (isBare) return make("identifier", span);

    const receiver = node.receiver ? [as("receiver", this.convert(node.receiver))] : [];
    const args = node.arguments_ ? this.convert(node.arguments_).children : [];
    if (blockArgument) args.push(this.convert(blockArgument));
    const block = node.block && !blockArgument ? [as("block", this.convert(node.block))] : [];
    const right = node.equalLoc ? args.splice(-1) : [];

    let call: SyntaxNode;
    if (receiver[0] && !node.callOperatorLoc) {
      const type = node.name?.startsWith("[]") ? "element_reference" : args.length > 0 ? "binary" : "unary";
      as({ element_reference: "object", binary: "left", unary: "operand" }[type], receiver[0]);
      if (type === "binary") for (const operand of args) as("right", operand);
      call = make(type, span, [...receiver, ...args, ...block]);
    } else {
      const method = node.messageLoc ? [make("identifier", this.span(node.messageLoc), [], "method")] : [];
      const list = spanning(args);
      if (node.openingLoc && node.closingLoc) {
        list.start = this.span(node.openingLoc).start;
        list.end = this.span(node.closingLoc).end;
      }
      const argumentList = list.end > 0 ? [make("argument_list", list, args, "arguments")] : [];
      call = make("call", span, [...receiver, ...method, ...argumentList, ...block]);
    }
    if (!right[0]) return call;
    call.end = this.span(node.messageLoc ?? node.location).end;
    return make("assignment", span, [as("left", call), as("right", right[0])]);
  }

  private literal(node: PrismNode, type: string): SyntaxNode {
    const span = this.span(node.location);
    const opening = node.openingLoc ? this.span(node.openingLoc) : undefined;
    const parts = node.parts ?? [node];
    if (node.parts && !opening && parts.some((part) => part.openingLoc && classOf(part).literalType)) {
      return make(
        "chained_string",
        span,
        parts.map((part) => this.convert(part)),
      );
    }
    const isHeredoc = opening !== undefined && this.text.startsWith("<<", opening.start);
    const pieces = parts.map((part) => (part.unescaped ? this.content(part, isHeredoc) : this.convert(part)));
    if (isHeredoc && node.closingLoc) {
      const terminator = this.span(node.closingLoc).start;
      const firstLine = lineStart(this.text, Math.min(pieces[0]?.start ?? terminator, terminator));
      const body = { start: firstLine - 1, end: lineEnd(this.text, terminator) };
      return make("heredoc_beginning", span, [make("heredoc_body", body, pieces)]);
    }
    if (type === "delimited_symbol") {
      if (opening && opening.end - opening.start === 1 && !node.closingLoc) return make("simple_symbol", span);
      if (!opening && node.closingLoc) return make("hash_key_symbol", { start: span.start, end: span.end - 1 });
      if (this.text[span.end - 1] === ":") return make("string", { start: span.start, end: span.end - 1 }, pieces);
    }
    return make(opening && this.text[opening.start] === "?" ? "character" : type, span, pieces);
  }

  private content(part: PrismNode, inHeredoc: boolean): SyntaxNode {
    const span = this.span(part.contentLoc ?? part.location);
    if (inHeredoc || this.text.slice(span.start, span.end).includes("\n")) {
      this.literals.push({ ...span, value: part.unescaped?.value ?? "" });
    }
    return make(inHeredoc ? "heredoc_content" : "string_content", span);
  }
}
