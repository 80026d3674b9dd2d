import type { Place } from "../notes.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { field, walk } from "../ruby/tree/navigate.js";
import type { SyntaxNode } from "../ruby/tree/syntax.js";
import { option, readCall, type CallValue, type Value } from "../ruby/tree/values.js";
import { traceFlow, type Flow } from "./flow.js";

/** A call where it is written: its name, receiver and arguments, and what stands around it. */
export class CallSite implements CallValue {
  readonly kind = "call";
  readonly start: number;
  readonly end: number;
  readonly name: string;
  readonly receiver?: Value;
  /** The options, if there are any, are the last of them, as one hash. */
  readonly args: Value[];
  readonly argsEnd: number;
  readonly parenthesized: boolean;

  /** @internal `above` leads from the root of the tree to the node's parent. */
  constructor(
    readonly file: SourceFile,
    private readonly node: SyntaxNode,
    private readonly above: readonly SyntaxNode[],
  ) {
    const call = readCall(node, file.text) as CallValue;
    this.start = call.start;
    this.end = call.end;
    this.name = call.name;
    this.receiver = call.receiver;
    this.args = call.args;
    this.argsEnd = call.argsEnd;
    this.parenthesized = call.parenthesized;
  }

  /** @internal The calls on a way down from the root, innermost first. */
  static among(file: SourceFile, way: readonly SyntaxNode[]): CallSite[] {
    return way
      .flatMap((node, at) => (node.type === "call" ? new CallSite(file, node, way.slice(0, at)) : []))
      .reverse();
  }

  get place(): Place {
    return { path: this.file.path, offset: this.start };
  }

  /** What the call's result is given to. */
  get flow(): Flow {
    return flowOf(this.file, this.node, this.above);
  }

  /** The calls whose blocks hold this one, innermost first. */
  get around(): CallSite[] {
    return CallSite.among(this.file, this.above).filter(({ above }) => this.above[above.length + 1]?.field === "block");
  }

  /** The calls without a receiver in this call's block that no other such call holds. */
  macros(): CallSite[] {
    const block = field(this.node, "block");
    return block ? outermostCalls(this.file, block, [...this.above, this.node]) : [];
  }

  /** The value of a keyword option, whether the call has it or a `with_options` block supplies it. */
  option(key: string): Value | undefined {
    return option(this, key) ?? this.around.find((outer) => outer.suppliesOptionsTo(this))?.option(key);
  }

  /** Active Support yields an object that adds the options. Only a block without a parameter runs on that object. */
  private suppliesOptionsTo({ receiver }: CallSite): boolean {
    const block = this.name === "with_options" ? field(this.node, "block") : undefined;
    if (!block) return false;
    const list = field(block, "parameters");
    const parameter = list?.children[0] && this.file.text.slice(list.children[0].start, list.children[0].end);
    if (receiver?.kind === "name") return (parameter ? [parameter] : ["_1", "it"]).includes(receiver.name);
    return !parameter && (!receiver || receiver.kind === "self");
  }
}

/** @internal */
export function outermostCalls(file: SourceFile, root: SyntaxNode, aboveRoot: SyntaxNode[]): CallSite[] {
  const found: CallSite[] = [];
  const visit = (node: SyntaxNode, above: readonly SyntaxNode[]): boolean => {
    const isMacro = node.type === "call" && !field(node, "receiver");
    if (isMacro) found.push(new CallSite(file, node, [...above]));
    return !isMacro;
  };
  walk(root, visit, aboveRoot);
  return found;
}

/** @internal What the value of a node is given to. */
export function flowOf(file: SourceFile, node: SyntaxNode, above: readonly SyntaxNode[]): Flow {
  return traceFlow(file, node, above, (call, aboveCall) => new CallSite(file, call, aboveCall));
}
