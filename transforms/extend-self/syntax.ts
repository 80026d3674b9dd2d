import {
  field,
  nodesAt,
  statementsOf,
  walk,
  type Project,
  type SourceFile,
  type Span,
  type SyntaxNode,
} from "../../src/toolkit.js";

export const ACCESSOR = /^attr(_reader|_writer|_accessor)?$/;
export const DELEGATOR = /^(def_(instance_)?delegators?|(instance_)?delegate|delegate_missing_to)$/;
export const VISIBILITY = /^(public|private|protected)$/;

export const METHOD_HOOK = /^(?:singleton_)?method_(added|removed|undefined)$/;
const INSPECTS =
  /^((public_|private_|protected_)?(instance_methods?|method_defined\?)|singleton_methods?|included_modules|ancestors)$/;

/** A place that stands for the module. `nodes` lead from the root to the constant, variable or `self`. */
export interface Use {
  file: SourceFile;
  nodes: SyntaxNode[];
}

export async function useAt(project: Project, file: SourceFile, span: Span): Promise<Use> {
  const nodes = nodesAt((await project.tree(file)).root, span.start);
  const last = nodes.findLastIndex(({ start, end }) => start === span.start && end === span.end);
  return { file, nodes: nodes.slice(0, last + 1) };
}

export function source(file: SourceFile, node: SyntaxNode | undefined): string {
  return node ? file.text.slice(node.start, node.end) : "";
}

export function argumentsOf(call: SyntaxNode): SyntaxNode[] {
  return field(call, "arguments")?.children ?? [];
}

/** The name of the method that a node calls on `self`, or the empty string if it calls none. */
export function selfCall(file: SourceFile, node: SyntaxNode): string {
  if (node.type === "identifier") return node.field === "method" || node.field === "name" ? "" : source(file, node);
  const receiver = field(node, "receiver");
  return node.type === "call" && (!receiver || receiver.type === "self") ? source(file, field(node, "method")) : "";
}

/** The method that a call reaches and its arguments, seen through `send`. The name is empty if it is no call. */
export function messageOf(file: SourceFile, node: SyntaxNode): { name: string; given: SyntaxNode[] } {
  const name = node.type === "call" ? source(file, field(node, "method")) : selfCall(file, node);
  const given = argumentsOf(node);
  const [sent] = /^(send|__send__|public_send)$/.test(name) ? namesIn(file, given.slice(0, 1)) : [];
  return sent ? { name: sent, given: given.slice(1) } : { name, given };
}

/** Whether a call tells instance methods from singleton methods. `methods(false)` lists the latter alone. */
export function inspects(name: string, given: SyntaxNode[]): boolean {
  return INSPECTS.test(name) || (/^(public_|private_|protected_)?methods$/.test(name) && given.length > 0);
}

/** The names that symbols and plain strings in a list give. */
export function namesIn(file: SourceFile, nodes: SyntaxNode[]): string[] {
  return nodes.flatMap((node) => {
    if (/^(array|symbol_array|string_array|splat_argument)$/.test(node.type)) return namesIn(file, node.children);
    return /^(simple_symbol|delimited_symbol|bare_symbol|bare_string|string)$/.test(node.type)
      ? source(file, node).replace(/^:?["']?|["']$/g, "")
      : [];
  });
}

/** Visits what a statement runs at once, and neither the methods nor the inner classes that it defines. */
export function walkLoadTime(statement: SyntaxNode, visit: (node: SyntaxNode) => unknown): void {
  walk(
    statement,
    (node) => visit(node) !== false && !/^(method|singleton_method|class|module|singleton_class)$/.test(node.type),
  );
}

/** The methods that statements define on the scope that they stand in. */
export function definedNames(file: SourceFile, statements: SyntaxNode[]): string[] {
  const names: string[] = [];
  for (const statement of statements) {
    walkLoadTime(statement, (node) => {
      const macro = node.type === "call" ? selfCall(file, node) : "";
      const given = namesIn(file, argumentsOf(node));
      if (node.type === "method" || node.type === "alias")
        names.push(source(file, field(node, "name")).replace(/^:/, ""));
      if (ACCESSOR.test(macro))
        names.push(
          ...(macro === "attr_writer" ? [] : given),
          ...(/writer|accessor/.test(macro) ? given.map((name) => `${name}=`) : []),
        );
      if (macro === "alias_method" || macro === "define_method") names.push(...given.slice(0, 1));
      if (DELEGATOR.test(macro))
        names.push(
          ...(macro.endsWith("delegator") ? given.slice(-1) : macro.endsWith("delegators") ? given.slice(1) : given),
        );
      return (
        !/^(do_)?block$/.test(node.type) ||
        !/(Class|Module|Struct)\.new[^\n]*$/.test(file.text.slice(Math.max(0, node.start - 80), node.start))
      );
    });
  }
  return names;
}

/** The methods that statements define on the module itself, with `def self.` or in `class << self`. */
export function singletonNames(file: SourceFile, statements: SyntaxNode[]): string[] {
  const names: string[] = [];
  for (const statement of statements) {
    walkLoadTime(statement, (node) => {
      if (node.type === "singleton_method") names.push(source(file, field(node, "name")));
      if (node.type === "singleton_class") names.push(...definedNames(file, statementsOf(node)));
      if (selfCall(file, node) === "define_singleton_method")
        names.push(...namesIn(file, argumentsOf(node)).slice(0, 1));
    });
  }
  return names;
}

/** The first node at or below `root` that passes the test. */
export function findNode(root: SyntaxNode, test: (node: SyntaxNode) => boolean): SyntaxNode | undefined {
  let found: SyntaxNode | undefined;
  walk(root, (node) => !(found ??= test(node) ? node : undefined));
  return found;
}
