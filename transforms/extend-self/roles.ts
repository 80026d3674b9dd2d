import { field, walk, type SourceFile, type SyntaxNode } from "../../src/toolkit.js";
import { isSignature, signedKind } from "./signatures.js";
import { BY_HAND, Skip } from "./skip.js";
import { ACCESSOR, argumentsOf, DELEGATOR, namesIn, selfCall, source, VISIBILITY, walkLoadTime } from "./syntax.js";

/**
 * What a statement of the module is, which decides whether it moves. `methods` defines or adjusts instance methods, and
 * moves. `visibility` is a bare `private` or its kin. `branches` is a condition that holds both methods and other code,
 * and stays, as `other` does.
 */
export type Role = "methods" | "branches" | "visibility" | "singleton" | "other";

const METHOD_MACRO =
  /^(alias_method|define_method|remove_method|undef_method|ruby2_keywords|public|private|protected)$/;
const HOLDS_STATEMENTS =
  /^(if|unless|elsif|else|then|case|when|begin|if_modifier|unless_modifier|body_statement|block_body|do_block|block)$/;

/** `names` are the module's instance methods. The local variables that the statement sets are added to `locals`. */
export function roleOf(file: SourceFile, node: SyntaxNode, names: Set<string>, locals: Set<string>): Role {
  const macro = selfCall(file, node);
  if (VISIBILITY.test(macro) && argumentsOf(node).length === 0) return "visibility";
  if (node.type === "singleton_class" && field(node, "value")?.type === "self") return "singleton";
  const inBranches = methodsInBranches(file, node);
  if (definesOnlyMethods(file, node) && (inBranches.length === 0 || !contextReadIn(file, node, locals))) {
    checkSelfContained(file, node, locals);
    return "methods";
  }
  walkLoadTime(node, (inner) => {
    if (inBranches.includes(inner)) {
      checkSelfContained(file, inner, locals);
      return false;
    }
    if (signedKind(file, inner) === "singleton") return false;
    const name = selfCall(file, inner);
    const left = inner.type === "assignment" ? field(inner, "left") : undefined;
    if (left?.type === "identifier") locals.add(source(file, left));
    if (/^(::)?(Class|Module|Struct|Data)\.(new|define)\b/.test(inner.type === "call" ? source(file, inner) : ""))
      return false;
    if (name === "module_function")
      throw new Skip(
        "dynamic-methods",
        file,
        inner,
        "the module uses `module_function` as well",
        "Settle on one of the two by hand.",
      );
    const isEvaluated = /^(class|module)_(eval|exec)$/.test(name);
    const wrapsMethod =
      inner.type === "call" &&
      name !== "" &&
      !names.has(name) &&
      !/^(private|public)_(constant|class_method)$|^[mc]attr_|^((public_|singleton_)?method|(public_)?send|respond_to\?)$/.test(
        name,
      ) &&
      namesIn(file, argumentsOf(inner)).some((each) => names.has(each));
    if (isMethodStatement(file, inner) || isEvaluated || wrapsMethod || isSignature(file, inner)) {
      throw new Skip(
        "dynamic-methods",
        file,
        inner,
        "instance methods are defined or changed by code that cannot move with them",
        BY_HAND,
      );
    }
    return true;
  });
  return inBranches.length > 0 ? "branches" : "other";
}

/** The method definitions that are statements in the branches of a condition or a `begin`. */
export function methodsInBranches(file: SourceFile, node: SyntaxNode): SyntaxNode[] {
  if (!/^(if|unless|elsif|else|then|case|when|begin|rescue)$/.test(node.type)) return [];
  return node.children.flatMap((child) => {
    const isStatement =
      /^(then|else|begin)$/.test(node.type) && isMethodStatement(file, child) && child.type !== "identifier";
    return isStatement ? child : methodsInBranches(file, child);
  });
}

function isMethodStatement(file: SourceFile, node: SyntaxNode): boolean {
  const macro = selfCall(file, node);
  return (
    /^(method|alias|undef)$/.test(node.type) ||
    VISIBILITY.test(macro) ||
    signedKind(file, node) === "instance" ||
    (node.type === "call" && [ACCESSOR, DELEGATOR, METHOD_MACRO].some((pattern) => pattern.test(macro)))
  );
}

/** Whether a statement is a method's definition, or a condition or loop that holds nothing else. */
function definesOnlyMethods(file: SourceFile, statement: SyntaxNode): boolean {
  let count = 0;
  const holds = (node: SyntaxNode): boolean => {
    if (isMethodStatement(file, node))
      return !(VISIBILITY.test(selfCall(file, node)) && argumentsOf(node).length === 0) && ++count > 0;
    const isLoop = node.type === "call" && /^(each\w*|times)$/.test(source(file, field(node, "method")));
    const inner = isLoop
      ? [field(node, "block") ?? node.children[0] ?? node]
      : node.children.filter((child) => !/^(condition|value|pattern|parameters)$/.test(child.field));
    return (isLoop || HOLDS_STATEMENTS.test(node.type)) && inner.every((child) => child !== node && holds(child));
  };
  return holds(statement) && count > 0;
}

function checkSelfContained(file: SourceFile, statement: SyntaxNode, locals: Set<string>): void {
  const node = contextReadIn(file, statement, locals);
  if (!node) return;
  const cause = `a method's definition depends on \`${selfCall(file, node) || source(file, node)}\`, which means something else in another scope`;
  throw new Skip("reads-context", file, node, cause, "Put that value in a constant first.");
}

/** In `class << self`, the module's local and instance variables are out of reach, and `self` is something else. */
function contextReadIn(file: SourceFile, statement: SyntaxNode, locals: Set<string>): SyntaxNode | undefined {
  const parameters = new Set<string>();
  let found: SyntaxNode | undefined;
  walk(statement, (node, parents) => {
    if (found || node.type === "method" || node.type === "alias" || node.type === "undef") return false;
    if (node.type === "block_parameters")
      for (const name of source(file, node).match(/\w+/g) ?? []) parameters.add(name);
    const name = parameters.has(selfCall(file, node)) ? "" : selfCall(file, node);
    // Such a block runs later, with a `self` of its own.
    const hasOwnSelf = parents.some(
      (call, at) =>
        parents[at + 1]?.field === "block" && (selfCall(file, call) === "define_method" || isSignature(file, call)),
    );
    const isOwnReceiver = isMethodStatement(file, parents.at(-1) ?? node) && node.field === "receiver";
    const callsSelf =
      name !== "" && !isMethodStatement(file, node) && !/^(_\d|it|__FILE__|__LINE__|lambda|proc)$/.test(name);
    const usesSelf = node.type === "instance_variable" || (node.type === "self" && !isOwnReceiver) || callsSelf;
    if (locals.has(name) || (usesSelf && !hasOwnSelf)) found = node;
    return true;
  });
  return found;
}
