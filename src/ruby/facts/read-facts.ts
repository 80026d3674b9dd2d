import { isConstantPath } from "../names.js";
import type { Span } from "../text/spans.js";
import { field, statementsOf } from "../tree/navigate.js";
import type { SyntaxNode, SyntaxTree } from "../tree/syntax.js";
import { constantPath, readValue } from "../tree/values.js";
import {
  blockContext,
  copyOf,
  FILE_CONTEXT,
  marked,
  methodContext,
  OBJECT,
  subjectOf,
  UNKNOWN,
  type Context,
} from "./context.js";
import { contextRead, creationOf, superclassPath } from "./expressions.js";
import {
  emptyFacts,
  ReferenceFlag,
  TOP_LEVEL,
  type Definition,
  type Facts,
  type LiteralLines,
  type Subject,
} from "./facts.js";
import { guardedContext } from "./guards.js";
import { heredocLines, quotedLines, wordListLines } from "./literal-lines.js";
import { CallReader } from "./read-calls.js";
import { Variables } from "./variables.js";

type Position = Definition["position"];

const TARGET_LISTS = new Set([
  "left_assignment_list",
  "destructured_left_assignment",
  "rest_assignment",
  "splat_argument",
  "exception_variable",
]);
const LITERAL_VALUE = /^(integer|float|rational|complex|regex|range|lambda|character|subshell)$/;

function isStatementList(type: string): boolean {
  return (
    type === "body_statement" ||
    type === "block_body" ||
    type === "then" ||
    type === "else" ||
    type === "do" ||
    type === "begin" ||
    type === "ensure"
  );
}

/** Reduces a file's tree to its facts. */
export function readFacts(tree: SyntaxTree, text: string): Facts {
  const reader = new FactReader(text);
  reader.body(tree.root.children, FILE_CONTEXT);
  const { facts } = reader;
  for (const { start } of tree.comments) {
    if (text[start] !== "=") continue;
    const closing = text.indexOf("\n=end", start);
    facts.literalLines.push({ start: start - 1, end: closing < 0 ? text.length : closing + 2 });
  }
  const byPosition = (a: Span, b: Span): number => a.start - b.start;
  facts.references.sort(byPosition);
  facts.calls.sort(byPosition);
  facts.literalLines.sort(byPosition);
  return facts;
}

class FactReader {
  readonly facts = emptyFacts();

  private readonly variables: Variables;
  private readonly calls: CallReader;

  constructor(private readonly text: string) {
    this.variables = new Variables(text);
    this.calls = new CallReader(this.facts, text, this.variables);
  }

  body(statements: SyntaxNode[], context: Context): void {
    for (const statement of statements) this.visit(statement, context, "body");
  }

  private visit(node: SyntaxNode, context: Context, position: Position = "expression"): void {
    switch (node.type) {
      case "identifier":
        if (node.end - node.start === 7 && this.text.startsWith("binding", node.start))
          this.calls.binding(node, context);
        return;
      case "string_content":
      case "simple_symbol":
      case "instance_variable":
      case "integer":
        return;
      case "call":
        return this.call(node, context);
      case "argument_list":
        break;
      case "constant":
      case "scope_resolution":
        return this.reference(node, context, 0);
      case "class":
      case "module":
        return this.namespace(node, context, position);
      case "singleton_class":
        return this.singletonClass(node, context, position);
      case "method":
      case "singleton_method":
        return this.method(node, context);
      case "assignment":
      case "operator_assignment":
        return this.assignment(node, context, position);
      case "alias":
      case "undef":
        return;
      case "lambda":
        return this.children(node, marked(context, "deferred"));
      case "binary":
        this.calls.autoloadPath(node, context);
        return this.children(node, guardedContext(node, context, this.text));
      case "pair":
        this.shorthand(node, context);
        break;
      case "heredoc_beginning":
        this.keepLines(heredocLines(node, this.text));
        break;
      case "string":
      case "regex":
      case "subshell":
      case "delimited_symbol":
      case "bare_string":
      case "bare_symbol":
        this.keepLines(quotedLines(node, this.text));
        break;
      case "string_array":
      case "symbol_array":
        this.keepLines(wordListLines(node, this.text));
        break;
      case "for":
      case "rescue":
        for (const child of node.children) {
          if (child.field === "pattern" || child.field === "variable") this.target(child, context);
          else this.visit(child, context);
        }
        return;
      default:
        if (node.children.length > 0) return this.children(node, guardedContext(node, context, this.text));
    }
    this.children(node, context);
  }

  private children(node: SyntaxNode, context: Context): void {
    const position = isStatementList(node.type) ? "statement" : "expression";
    const { children } = node;
    for (let at = 0; at < children.length; at++) this.visit(children[at] as SyntaxNode, context, position);
  }

  private keepLines(lines: LiteralLines | undefined): void {
    if (lines) this.facts.literalLines.push(lines);
  }

  private addReference(span: Span, path: string, context: Context, given: number): void {
    const flags =
      given | (context.deferred ? ReferenceFlag.deferred : 0) | (context.guarded ? ReferenceFlag.guarded : 0);
    this.facts.references.push({ path, start: span.start, end: span.end, scope: context.scope, flags });
  }

  private reference(node: SyntaxNode, context: Context, flags: number): void {
    const path = constantPath(node, this.text);
    if (path !== undefined) return this.addReference(node, path, context, flags);
    const names: SyntaxNode[] = [];
    let base: SyntaxNode | undefined = node;
    for (; base?.type === "scope_resolution"; base = field(base, "scope")) names.unshift(field(base, "name") ?? base);
    if (!base) return;
    this.visit(base, context);
    if (!names[0]) return;
    const ownClass = context.method === "instance" ? "self.class" : "self";
    const viaSelf = context.self.is === "definition" && this.text.slice(base.start, base.end) === ownClass;
    const tail = names.map((name) => this.text.slice(name.start, name.end)).join("::");
    const via = viaSelf ? ReferenceFlag.viaSelf : ReferenceFlag.viaExpression;
    this.addReference({ start: names[0].start, end: node.end }, tail, context, flags | via);
  }

  private shorthand(pair: SyntaxNode, context: Context): void {
    const key = pair.children.length === 1 ? pair.children[0] : undefined;
    const name = key?.type === "hash_key_symbol" ? this.text.slice(key.start, key.end) : "";
    if (key && isConstantPath(name)) this.addReference(key, name, context, ReferenceFlag.shorthand);
  }

  /** Adds the definition that `path` names, and the reference to its namespace. */
  private define(
    whole: Span,
    path: SyntaxNode,
    form: Definition["form"],
    context: Context,
    position: Position,
  ): Definition {
    const name = field(path, "name") ?? path;
    const namespace = field(path, "scope");
    const definition: Definition = {
      form,
      scope: context.scope,
      start: whole.start,
      end: whole.end,
      name: this.text.slice(name.start, name.end),
      nameStart: name.start,
      pathStart: path.start,
      headerEnd: path.end,
      creates: form === "class" || form === "module" ? form : "unknown",
      statements: 0,
      position,
    };
    if (namespace) {
      this.reference(namespace, context, ReferenceFlag.namespace);
      const owner = subjectOf(readValue(namespace, this.text), context);
      definition.owner = owner.is === "definition" && owner.index < 0 ? UNKNOWN : owner;
    } else if (path.type === "scope_resolution") {
      definition.owner = OBJECT;
    }
    if (context.rescued) definition.rescued = true;
    if (context.conditional) definition.conditional = true;
    if (context.builder) definition.inBuilder = context.builder;
    return definition;
  }

  private namespace(node: SyntaxNode, context: Context, position: Position): void {
    const path = field(node, "name");
    if (!path) return;
    const definition = this.define(node, path, node.type === "class" ? "class" : "module", context, position);
    const superclass = field(node, "superclass")?.children[0];
    if (superclass) {
      definition.superclassStart = superclass.start;
      definition.headerEnd = superclass.end;
      definition.base = superclassPath(readValue(superclass, this.text));
      this.noteContextRead(definition, superclass);
      this.reference(superclass, context, ReferenceFlag.superclass);
    }
    this.openScope(node, definition, context);
  }

  private singletonClass(node: SyntaxNode, context: Context, position: Position): void {
    const object = field(node, "value");
    if (!object) return;
    this.visit(object, context);
    const owner = subjectOf(readValue(object, this.text), context);
    const isMain = owner.is === "definition" && owner.index < 0;
    const definition = this.define(node, { ...object, type: "self", children: [] }, "singleton", context, position);
    this.openScope(node, { ...definition, name: "", creates: "class", owner: isMain ? UNKNOWN : owner }, context);
  }

  private openScope(node: SyntaxNode, definition: Definition, outer: Context): void {
    const scope = this.facts.definitions.push(definition) - 1;
    const statements = statementsOf(node);
    definition.statements = statements.length;
    const { deferred, guarded, rescued } = outer;
    const self: Subject = { is: "definition", index: scope };
    const context = Object.assign(copyOf(FILE_CONTEXT), { scope, self, deferred, guarded, rescued });
    const body = field(node, "body");
    if (body) this.body(statements, guardedContext(body, context, this.text));
  }

  private method(node: SyntaxNode, context: Context): void {
    const scope = this.facts.definitions[context.scope];
    const attached = scope?.form === "singleton" && !context.method ? scope.owner : undefined;
    const inner = methodContext(node, context, attached, this.text);
    if (inner.method === "class" && this.text.startsWith("const_missing", field(node, "name")?.start)) {
      this.facts.computedNames.push({ scope: context.scope, owner: inner.self, pieces: ["", ""], lastResort: true });
    }
    for (const child of node.children) {
      if (child.field !== "name") this.visit(child, child.field === "object" ? context : inner);
    }
  }

  private call(node: SyntaxNode, context: Context, built?: Subject): void {
    let name = "";
    for (let at = 0; at < node.children.length; at++) {
      const child = node.children[at] as SyntaxNode;
      if (child.field === "method") name = this.text.slice(child.start, child.end);
      else if (child.field === "block") this.visit(child, blockContext(node, child, context, this.text, built));
      else this.visit(child, context);
    }
    this.calls.call(node, name, context);
  }

  private assignment(node: SyntaxNode, context: Context, position: Position): void {
    const left = field(node, "left");
    const right = field(node, "right");
    if (!left || !right) return;
    if (left.type === "identifier" || left.type === "constant" || left.type === "instance_variable")
      this.variables.assign(left, right);
    if (left.type !== "constant" && left.type !== "scope_resolution") {
      this.target(left, context, node, right);
      this.visit(right, context);
      if (left.type === "call") this.calls.attributeWrite(node, left, context);
      return;
    }
    const definition = this.define(node, left, "assignment", context, position);
    const index = this.facts.definitions.push(definition) - 1;
    this.giveValue(definition, right);
    if (node.type === "operator_assignment" && left.type === "constant") {
      this.addReference(left, definition.name, context, ReferenceFlag.assigned | ReferenceFlag.guarded);
    }
    if (right.type === "call") this.call(right, context, { is: "definition", index });
    else this.visit(right, context);
  }

  private giveValue(definition: Definition, value: SyntaxNode): void {
    const chained = value.type === "assignment" ? field(value, "right") : undefined;
    if (chained) return this.giveValue(definition, chained);
    const creation =
      LITERAL_VALUE.test(value.type) || /^-\d/.test(this.text.slice(value.start, value.start + 2))
        ? { creates: "value" }
        : creationOf(readValue(value, this.text));
    Object.assign(definition, creation, { headerEnd: definition.end });
    this.noteContextRead(definition, value);
  }

  private noteContextRead(definition: Definition, expression: SyntaxNode): void {
    const offset = contextRead(expression, this.text, definition.scope === TOP_LEVEL);
    if (offset !== undefined) definition.readsContext = offset;
  }

  /** Visits what is assigned to: a list of targets, a loop variable, or the variable of a `rescue`. */
  private target(node: SyntaxNode, context: Context, whole: Span = node, value?: SyntaxNode): void {
    if (node.type === "constant" || node.type === "scope_resolution") {
      const definition = this.define(whole, node, "assignment", context, "expression");
      this.facts.definitions.push(definition);
      if (value) this.giveValue(definition, value);
    } else if (TARGET_LISTS.has(node.type)) {
      const values = value?.type === "array" || value?.type === "right_assignment_list" ? value.children : [];
      const pairsUp = ![...node.children, ...values].some(({ type }) => /^(splat|rest)_/.test(type));
      node.children.forEach((child, at) => this.target(child, context, whole, pairsUp ? values[at] : undefined));
    } else if (node.type === "call") {
      for (const child of node.children) if (child.field !== "method") this.visit(child, context);
    } else if (node.type !== "identifier") {
      this.visit(node, context);
    }
  }
}
