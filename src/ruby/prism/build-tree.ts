import { as, makeNode, NO_CHILDREN } from "../tree/build.js";
import { field } from "../tree/navigate.js";
import { MAX_DEPTH } from "../tree/problems.js";
import type { SyntaxNode, SyntaxTree } from "../tree/syntax.js";
import { PrismLiterals, type LiteralValue } from "./literals.js";
import { Part, type PrismRecords, type RecordLayout } from "./records.js";
import { HOLDS_STATEMENTS, shapeOf, TRANSPARENT, type Shape } from "./shapes.js";

export interface PrismReading {
  tree: SyntaxTree;
  literals: LiteralValue[];
}

/**
 * Gives Prism's records the shape of tree-sitter's tree, so that one reader of facts serves both parsers.
 * Gives nothing if the tree is too deep.
 */
export function buildPrismTree(records: PrismRecords, text: string): PrismReading | undefined {
  const builder = new TreeBuilder(records, text);
  const root = builder.build();
  return root && { tree: { root, comments: records.comments }, literals: builder.literals.values };
}

/** A node that covers its children and no more. */
function around(type: string, children: SyntaxNode[], role: string): SyntaxNode {
  return makeNode(type, children[0]?.start ?? 0, children[children.length - 1]?.end ?? 0, children, role);
}

/** Prism hangs each `rescue` clause on the one before it. */
function unchainRescues(node: SyntaxNode): SyntaxNode[] {
  const next = node.type === "rescue" ? node.children.at(-1) : undefined;
  if (next?.type !== "rescue") return [node];
  node.children.pop();
  node.end = next.start;
  return [node, ...unchainRescues(next)];
}

class TreeBuilder {
  readonly literals: PrismLiterals;
  /** The finished nodes that wait for their parent. Those of the current record start at `base`. */
  private readonly stack: (SyntaxNode | undefined)[] = [undefined];
  private base = 0;
  /**
   * A reused buffer for the children of the node being built, from which `finish` copies an array of the exact size. To
   * push onto a new array would waste memory: V8 reserves 17 slots at the first push, and most nodes have one or two
   * children.
   */
  private readonly gathered = NO_CHILDREN.slice();
  private gatheredCount = 0;

  constructor(
    private readonly records: PrismRecords,
    private readonly text: string,
  ) {
    this.literals = new PrismLiterals(records, text);
  }

  build(): SyntaxNode | undefined {
    const { records, stack } = this;
    const heights = [0];
    let size = 0;
    for (let layout = records.next(); layout !== undefined; layout = records.next()) {
      const base = (this.base = layout === null ? size : size - records.childCount);
      let height = 0;
      for (let at = base; at < size; at++) height = Math.max(height, heights[at] as number);
      if (height >= MAX_DEPTH) return undefined;
      stack[base] = layout === null ? undefined : this.node(layout, size);
      heights[base] = layout === null ? 0 : height + 1;
      size = base + 1;
    }
    return stack[0];
  }

  private node(layout: RecordLayout, top: number): SyntaxNode {
    const { records, stack, base } = this;
    const shape = shapeOf(layout);
    switch (shape.build) {
      case "leaf":
        return makeNode(shape.type, records.start, records.end, NO_CHILDREN, "");
      case "call":
        return this.call(stack[base], stack[base + 1], stack[base + 2]);
      case "literal":
        return this.literals.node(shape.type, layout, stack, base, top);
      case "write":
        return this.write(shape, stack[top - 1] as SyntaxNode);
      case "plain":
        return this.reshape(this.plain(shape, layout));
    }
  }

  private gather(node: SyntaxNode): void {
    this.gathered[this.gatheredCount++] = node;
  }

  /** A node for the current record, with the children that were gathered. */
  private finish(type: string): SyntaxNode {
    const { gathered, gatheredCount: count } = this;
    const first = gathered[0] as SyntaxNode;
    const children =
      count === 1 ? [first] : count === 2 ? [first, gathered[1] as SyntaxNode] : gathered.slice(0, count);
    this.gatheredCount = 0;
    return makeNode(type, this.records.start, this.records.end, children, "");
  }

  private part(type: string, part: Part, role: string): SyntaxNode {
    return makeNode(type, this.records.startOf(part), this.records.endOf(part), NO_CHILDREN, role);
  }

  private plain(shape: Shape, layout: RecordLayout): SyntaxNode {
    const { records, stack } = this;
    let at = this.base;
    // A node that starts with one of its children does not start with its keyword, so it is a modifier: `a if b`.
    const isModifier =
      shape.modifier !== "" && (stack[at]?.start === records.start || stack[at + 1]?.start === records.start);
    const type = isModifier ? shape.modifier : shape.type;
    if (type === "method") this.gather(this.part("identifier", Part.nameLoc, "name"));
    for (let slot = 0, list = 0; slot < shape.roles.length; slot++) {
      const role = shape.roles[slot] as string;
      const end = at + (layout.children[slot]?.isList ? (records.listLengths[list++] as number) : 1);
      for (; at < end; at++) {
        const child = stack[at];
        // In `{ Name: }` tree-sitter has no value.
        if (child === undefined || child.type === "implicit") continue;
        const isLifted = child.type === "then" ? HOLDS_STATEMENTS.has(type) : TRANSPARENT.has(child.type);
        if (!isLifted) this.gather(as(role, child));
        else for (const lifted of child.children) this.gather(role === "" ? lifted : as("body", lifted));
      }
    }
    if (type === "scope_resolution") this.gather(this.part("constant", Part.nameLoc, "name"));
    return this.finish(type);
  }

  /** Adds the nodes that tree-sitter has and Prism does not. */
  private reshape(node: SyntaxNode): SyntaxNode {
    const { children } = node;
    switch (node.type) {
      case "assignment": {
        const right = children.splice(-1);
        node.children = [around("left_assignment_list", children, "left"), ...right];
        return node;
      }
      case "array":
        if (this.text[node.start] === "%") {
          node.type = /[wW]/.test(this.text[node.start + 1] ?? "") ? "string_array" : "symbol_array";
          for (const word of children) word.type = node.type === "string_array" ? "bare_string" : "bare_symbol";
        }
        return node;
      case "block_parameters":
        node.children = children.flatMap((child) => (child.type === "method_parameters" ? child.children : child));
        return node;
      case "begin":
        node.children = children.flatMap(unchainRescues);
        if (this.records.has(Part.beginKeywordLoc)) return node;
        return { ...around("body_statement", children, ""), children: node.children };
      case "method":
        if (children[1]?.field === "object") node.type = "singleton_method";
        break;
      case "class": {
        const superclass = children[1];
        if (superclass?.field === "superclass") children[1] = around("superclass", [as("", superclass)], "superclass");
        break;
      }
      case "block":
        if (this.text[node.start] === "d") node.type = "do_block";
        break;
      case "module":
      case "singleton_class":
      case "lambda":
        break;
      default:
        return node;
    }
    const body = field(node, "body");
    if (body?.type === "then") body.type = node.type === "block" ? "block_body" : "body_statement";
    return node;
  }

  private write({ type, targetType }: Shape, value: SyntaxNode): SyntaxNode {
    const { records } = this;
    let target: SyntaxNode;
    if (records.has(Part.nameLoc)) target = this.part(targetType, Part.nameLoc, "");
    else if (records.has(Part.callOperatorLoc)) target = this.attribute(this.call(this.stack[this.base]));
    else target = this.stack[this.base] as SyntaxNode;
    return makeNode(type, records.start, records.end, [as("left", target), as("right", value)], "");
  }

  /** The target `a.b` of an assignment such as `a.b = 1`, which to Prism is one call that includes the value. */
  private attribute(call: SyntaxNode): SyntaxNode {
    if (this.records.has(Part.messageLoc)) call.end = this.records.endOf(Part.messageLoc);
    return call;
  }

  private call(receiver: SyntaxNode | undefined, list?: SyntaxNode, given?: SyntaxNode): SyntaxNode {
    const { records } = this;
    const { start, end } = records;
    if (!receiver && !list && !given && !records.has(Part.openingLoc))
      return makeNode("identifier", start, end, NO_CHILDREN, "");

    const block = given?.type === "block_argument" ? undefined : given;
    let args = list ? list.children : NO_CHILDREN;
    if (given && !block) args = args.concat(given);
    const right = records.has(Part.equalLoc) ? args.pop() : undefined;
    const isOperation = receiver !== undefined && !records.has(Part.callOperatorLoc);
    const type = isOperation ? this.gatherOperands(receiver, args) : this.gatherMessage(receiver, args);
    if (block) this.gather(as("block", block));
    const call = this.finish(type);
    return right
      ? makeNode("assignment", start, end, [as("left", this.attribute(call)), as("right", right)], "")
      : call;
  }

  /** Gathers the operands of an operator or an index, and returns tree-sitter's type for that expression. */
  private gatherOperands(receiver: SyntaxNode, args: SyntaxNode[]): string {
    const isIndex = this.text[this.records.startOf(Part.messageLoc)] === "[";
    this.gather(as(isIndex ? "object" : args.length > 0 ? "left" : "operand", receiver));
    for (const operand of args) this.gather(isIndex ? operand : as("right", operand));
    return isIndex ? "element_reference" : args.length > 0 ? "binary" : "unary";
  }

  private gatherMessage(receiver: SyntaxNode | undefined, args: SyntaxNode[]): string {
    const { records } = this;
    if (receiver) this.gather(as("receiver", receiver));
    if (records.has(Part.messageLoc)) this.gather(this.part("identifier", Part.messageLoc, "method"));
    if (records.has(Part.openingLoc) && records.has(Part.closingLoc)) {
      const start = records.startOf(Part.openingLoc);
      this.gather(makeNode("argument_list", start, records.endOf(Part.closingLoc), args, "arguments"));
    } else if (args.length > 0) {
      this.gather(around("argument_list", args, "arguments"));
    }
    return "call";
  }
}
