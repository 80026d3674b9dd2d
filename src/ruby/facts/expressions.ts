import { withoutRoot } from "../names.js";
import { field, walk } from "../tree/navigate.js";
import type { SyntaxNode } from "../tree/syntax.js";
import { methodName, type Value } from "../tree/values.js";
import { COMPUTED, type Definition } from "./facts.js";

type Creation = Pick<Definition, "creates" | "base">;

/** What kind of thing a constant holds when it is given this value. */
export function creationOf(value: Value | undefined): Creation {
  if (!value) return { creates: "unknown" };
  if (value.kind === "constant") return { creates: "alias", base: value.path };
  if (value.kind === "name" || value.kind === "other" || value.kind === "self") return { creates: "unknown" };
  if (value.kind !== "call") return { creates: "value" };
  if (value.name === "freeze") return creationOf(value.receiver);
  if (value.name === "DelegateClass") return { creates: "class", base: "::Delegator" };
  if (value.receiver?.kind !== "constant") return { creates: "unknown" };
  // Sequel makes a superclass for one table.
  if (value.name === "Model")
    return { creates: "class", base: value.receiver.path.replace(/^((::)?Sequel)$/, "$1::Model") };
  switch (`${withoutRoot(value.receiver.path)}.${value.name}`) {
    case "Module.new":
      return { creates: "module" };
    case "Class.new":
      return value.args[0] ? { creates: "class", base: superclassPath(value.args[0]) } : { creates: "class" };
    case "Struct.new":
      return { creates: "class", base: "::Struct" };
    case "Data.define":
      return { creates: "class", base: "::Data" };
    case "ActiveRecord::Migration.[]":
      return { creates: "class", base: value.receiver.path };
    default:
      return { creates: "unknown" };
  }
}

/** The nearest named class among the ancestors that this superclass expression gives. */
export function superclassPath(value: Value): string {
  const { creates, base } = creationOf(value);
  return base ?? (creates === "class" ? "::Object" : COMPUTED);
}

const READS_NOTHING = new Set(["method", "singleton_method", "alias", "integer", "simple_symbol", "string_content"]);
const BINDS_NAMES = new Set(["block_parameters", "lambda_parameters"]);
const READS_SELF = new Set(["self", "instance_variable", "class_variable", "yield", "super"]);
const SAME_EVERYWHERE =
  /^(__dir__|__FILE__|__LINE__|lambda|proc|raise|require|require_relative|DelegateClass|Array|Hash|String|Integer|Float|Rational|Complex|BigDecimal|Pathname|URI)$/;
const IMPLICIT_PARAMETER = /^(it|_\d)$/;
/** `$1` and `$~` look like global variables, but each class body has its own. */
const MATCH_VARIABLE = /^\$([1-9]\d*|[~&`'+_])$/;
const BLOCKS = new Set(["block", "do_block", "lambda"]);

/** Where an expression depends on the local variables or the `self` around it, if it does. */
export function contextRead(expression: SyntaxNode, text: string, isTopLevel: boolean = true): number | undefined {
  const bound = new Set<string>();
  const ownSelfBlocks = new Set<SyntaxNode>();
  let found: number | undefined;
  walk(expression, (node, parents) => {
    if (found !== undefined || READS_NOTHING.has(node.type)) return false;
    const source = (): string => text.slice(node.start, node.end);
    const hasOwnSelf = (): boolean => parents.some((parent) => ownSelfBlocks.has(parent));
    if (BINDS_NAMES.has(node.type)) {
      for (const name of source().match(/\w+/g) ?? []) bound.add(name);
    } else if (node.type === "call") {
      const block = field(node, "block");
      const name = methodName(node, text);
      if (block && /^(::)?(Class|Module|Struct|Data)\./.test(source())) ownSelfBlocks.add(block);
      // A capitalised method that the top level can call, such as `DelegateClass()`, can be called from every scope.
      const isFunction = SAME_EVERYWHERE.test(name) || (isTopLevel && /^\p{Lu}/u.test(name));
      if (!field(node, "receiver") && !isFunction && !hasOwnSelf()) found = node.start;
    } else if (node.type === "pair" && node.children.length === 1) {
      const name = source().replace(/:\s*$/, "");
      if (!bound.has(name) && !/^\p{Lu}/u.test(name)) found = node.start;
    } else if (node.type === "global_variable") {
      if (MATCH_VARIABLE.test(source())) found = node.start;
    } else if (node.type === "identifier" && node.field !== "method") {
      const isVisibility = /^(private|protected|public)$/.test(source()) && hasOwnSelf();
      const isParameter = IMPLICIT_PARAMETER.test(source()) && parents.some(({ type }) => BLOCKS.has(type));
      if (!bound.has(source()) && !isParameter && !SAME_EVERYWHERE.test(source()) && !isVisibility) found = node.start;
    } else if (READS_SELF.has(node.type) && (node.type === "class_variable" || !hasOwnSelf())) {
      found = node.start;
    }
    return true;
  });
  return found;
}
