import { field, type SourceFile, type SyntaxNode } from "../../src/toolkit.js";
import { findNode, inspects, messageOf, METHOD_HOOK, namesIn, source } from "./syntax.js";

const CHANGES_METHODS =
  /^(define_method|attr_\w+|alias_method|(remove|undef)_method|include|prepend|def_delegators?|delegate|private|public|protected|module_function)$/;
const EVALUATES = /^(class|module|instance)_(eval|exec)$/;
const BUILDS_CLASS = /^(::)?(Class|Module|Struct|Data)$/;

/** The module, its singleton class, or neither. */
type Target = "module" | "singleton" | undefined;

/** A piece of code, and how it reaches the module. */
export interface Reach {
  file: SourceFile;
  nodes: SyntaxNode[];
  self?: Target;
  /** Where a bare `def` puts its method. */
  definee?: Target;
  /** Whether a node other than `self` stands for the module, as a hook's parameter does. */
  isModule?: (node: SyntaxNode) => boolean;
}

/**
 * What code does to the module that depends on where its methods are. It `changes` or `inspects` instance methods,
 * `extends` the module with the node, or `overrides` a method with a singleton method.
 */
export interface Effect {
  kind: "changes" | "inspects" | "extends" | "overrides";
  file: SourceFile;
  node: SyntaxNode;
  name: string;
}

/** The effects of a piece of code. `own` are the module's methods, which hide Ruby's of the same name. */
export function effectsOf({ file, nodes, self, definee, isModule }: Reach, own: ReadonlySet<string>): Effect[] {
  const effects: Effect[] = [];
  const add = (kind: Effect["kind"], node: SyntaxNode, name: string): void =>
    void effects.push({ kind, file, node, name });

  const targetOf = (node: SyntaxNode | undefined, current: Target): Target => {
    if (!node || node.type === "self") return current;
    if (isModule?.(node)) return "module";
    const isSingleton = messageOf(file, node).name === "singleton_class";
    return isSingleton && targetOf(field(node, "receiver"), current) === "module" ? "singleton" : undefined;
  };

  /** Today a singleton method hides the module's method of the same name. After the rewrite it would replace it. */
  const addSingletonMethod = (node: SyntaxNode, name: string | undefined): void => {
    if (name && METHOD_HOOK.test(name)) return add("inspects", node, name);
    const overrides = name === undefined ? findNode(node, ({ type }) => type === "super") : own.has(name);
    if (overrides) add("overrides", node, name ?? "");
  };

  const visitCall = (node: SyntaxNode, target: Target): void => {
    const { name, given } = messageOf(file, node);
    if (!target || (target === "module" && own.has(name))) return;
    const evaluatesUnseenCode = /^(class|module)_(eval|exec)$/.test(name) && !field(node, "block");
    const isMaybeVariable = node.type === "identifier" && name === "ancestors";
    if (name === (target === "module" ? "extend" : "include")) for (const each of given) add("extends", each, name);
    else if (name === (target === "module" ? "define_singleton_method" : "define_method"))
      addSingletonMethod(node, namesIn(file, given.slice(0, 1)).find(isPlainName));
    else if ((inspects(name, given) && !isMaybeVariable) || (target === "singleton" && name === "include?"))
      add("inspects", node, name);
    else if (target === "module" && given.length > 0 && (CHANGES_METHODS.test(name) || evaluatesUnseenCode))
      add("changes", node, name);
  };

  const visit = (node: SyntaxNode, current: Target, owner: Target): void => {
    if (/^(class|module)$/.test(node.type)) return;
    if (/^(method|singleton_method|alias|undef)$/.test(node.type)) {
      const target = node.type === "singleton_method" ? targetOf(field(node, "object"), current) && "singleton" : owner;
      if (target === "module") add("changes", node, node.type === "method" ? "def" : node.type);
      else if (target && node.type.endsWith("method")) addSingletonMethod(node, source(file, field(node, "name")));
      return;
    }
    let [inner, innerOwner] = [current, owner];
    if (node.type === "singleton_class") {
      inner = innerOwner = targetOf(field(node, "value"), current) === "module" ? "singleton" : undefined;
    } else if (node.type === "call" || node.type === "identifier") {
      const receiver = field(node, "receiver");
      const target = targetOf(receiver, current);
      const { name } = messageOf(file, node);
      visitCall(node, target);
      if (EVALUATES.test(name))
        [inner, innerOwner] = [target, name.startsWith("instance") ? target && "singleton" : target];
      else if (BUILDS_CLASS.test(source(file, receiver))) inner = innerOwner = undefined;
    }
    for (const child of node.children) {
      if (child.field === "block" || child.field === "body") visit(child, inner, innerOwner);
      else visit(child, current, owner);
    }
  };

  for (const node of nodes) visit(node, self, definee);
  return effects;
}

function isPlainName(name: string): boolean {
  return !name.includes("#{");
}
