import { field } from "../tree/navigate.js";
import type { SyntaxNode } from "../tree/syntax.js";
import { constantPath, methodName, readCall, readValue } from "../tree/values.js";
import { isCallOfInterest, recordBinding, recordCall } from "./call-facts.js";
import { marked, type Context } from "./context.js";
import { TOP_LEVEL, type Facts } from "./facts.js";
import { branchesOf } from "./guards.js";
import type { Variables } from "./variables.js";

const MIXES_IN = /^(include|prepend|extend)$/;
/** `config.autoload_paths << x`, `paths.add x, eager_load: true` and their kin. */
const ADDS_AUTOLOAD_PATH =
  /^[\w:.]*(?:(?:autoload|eager_load|autoload_once)_paths\s*(?:<<|\.(?:push|concat|unshift|append)\b)|paths\.add\b.*load: true)/;

/** Picks the calls that matter to constants out of a tree, and reads them as values. */
export class CallReader {
  private readonly mentionsPaths: boolean;

  constructor(
    private readonly facts: Facts,
    private readonly text: string,
    private readonly variables: Variables,
  ) {
    this.mentionsPaths = text.includes("paths") && /load_paths|once_paths|paths\.add/.test(text);
  }

  call(node: SyntaxNode, name: string, context: Context): void {
    if (isCallOfInterest(name) || (name === "new" && this.isOnStruct(node))) this.record(node, name, context);
    else if (!context.deferred && context.scope !== TOP_LEVEL) this.macro(node, context);
    this.autoloadPath(node, context);
  }

  attributeWrite(node: SyntaxNode, attribute: SyntaxNode, context: Context): void {
    const name = `${methodName(attribute, this.text)}=`;
    if (isCallOfInterest(name)) this.record(node, name, context);
  }

  autoloadPath(node: SyntaxNode, context: Context): void {
    if (this.mentionsPaths && ADDS_AUTOLOAD_PATH.test(this.text.slice(node.start, node.end)))
      this.record(node, "autoload_paths=", context);
  }

  binding(node: SyntaxNode, context: Context): void {
    const isDebuggerOrLocals = /^\.(irb|pry|break|b\b|local_variable)/.test(this.text.slice(node.end, node.end + 16));
    if (!isDebuggerOrLocals) recordBinding(this.facts, node.start, context);
  }

  /** Of all the calls of `new`, only Struct's can name a constant. */
  private isOnStruct({ start }: SyntaxNode): boolean {
    return this.text.startsWith("Struct", start) || this.text.startsWith("::Struct", start);
  }

  private macro(call: SyntaxNode, { scope }: Context): void {
    const receiver = field(call, "receiver");
    if (receiver && receiver.type !== "self") return;
    for (const argument of field(call, "arguments")?.children ?? []) {
      const path = constantPath(argument, this.text);
      if (path !== undefined) this.facts.macroArguments.push({ scope, path });
    }
  }

  private record(node: SyntaxNode, name: string, context: Context): void {
    const call = readCall(node, this.text);
    if (!call) return;
    const argument = call.args.length === 1 && MIXES_IN.test(name) ? field(node, "arguments")?.children[0] : undefined;
    const branches = argument ? branchesOf(argument) : [];
    const isChoice = branches.length > 1;
    const args = isChoice ? branches.map((branch) => readValue(branch, this.text)) : call.args;
    recordCall(
      this.facts,
      { ...call, name, args },
      isChoice ? marked(context, "conditional") : context,
      this.variables,
    );
  }
}
