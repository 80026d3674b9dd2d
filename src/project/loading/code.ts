import type { Place } from "../../notes.js";
import { contains, type Span } from "../../ruby/text/spans.js";
import { field, nodesAt, statementsOf, walk } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { methodName } from "../../ruby/tree/values.js";
import { pushTo } from "../../support/collections.js";
import { cached, memoized } from "../../support/memo.js";
import type { SourceFile } from "../reading/source-file.js";
import { treeOf } from "../reading/trees.js";

/** What gives a local variable its value. */
export interface Binding {
  /** The method, block, loop or other scope that it belongs to. */
  owner: SyntaxNode;
  /** Set if it may still hold what it was given as one of the owner's parameters. */
  parameter?: Parameter;
  /** What may have been assigned to it. */
  values: SyntaxNode[];
  reads: () => Place[];
}

export interface Parameter {
  name: string;
  position: number;
  kind: "plain" | "rest" | "keyword";
  fallback?: SyntaxNode;
}

const WORD = /^(identifier|(instance|class)_variable)$/;
const UNPACKS =
  /^(left_assignment_list|destructured_\w+|rest_assignment|exception_variable|\w+_pattern|in_clause|(block|hash_splat)_parameter)$/;
const HAS_OWN_LOCALS = /^(program|class|module|singleton_class|method|singleton_method)$/;
const TAKES_PARAMETERS = /^(block|do_block|lambda|for|method|singleton_method)$/;

/** A file's tree, with the ways from a name to what it stands for. */
export class Code {
  private readonly parents = new Map<SyntaxNode, SyntaxNode>();
  /** Identifiers, instance variables and class variables, by their text. */
  private readonly words = new Map<string, SyntaxNode[]>();
  private readonly wordsByScope = new Map<string, Map<SyntaxNode, SyntaxNode[]>>();

  private constructor(
    readonly file: SourceFile,
    readonly root: SyntaxNode,
  ) {
    walk(root, (node, above) => {
      const parent = above.at(-1);
      if (parent) this.parents.set(node, parent);
      if (WORD.test(node.type)) pushTo(this.words, this.text(node), node);
    });
  }

  static readonly of = memoized((file: SourceFile): Code | undefined => {
    const tree = treeOf(file);
    return tree && new Code(file, tree.root);
  });

  text({ start, end }: Span): string {
    return this.file.text.slice(start, end);
  }

  place({ start }: Span): Place {
    return { path: this.file.path, offset: start };
  }

  parentOf(node: SyntaxNode): SyntaxNode | undefined {
    return this.parents.get(node);
  }

  /** The nearest node above this one whose type matches. */
  around(node: SyntaxNode, types: RegExp): SyntaxNode | undefined {
    let outer = this.parentOf(node);
    while (outer && !types.test(outer.type)) outer = this.parentOf(outer);
    return outer;
  }

  /** The innermost node with exactly this span. */
  nodeAt({ start, end }: Span): SyntaxNode | undefined {
    return nodesAt(this.root, start).findLast((node) => node.start === start && node.end === end);
  }

  /** The arguments of a call, or the operands of `x[...]`, without a block argument. */
  argumentsOf(call: SyntaxNode): SyntaxNode[] {
    const given = call.type === "element_reference" ? call.children.slice(1) : field(call, "arguments")?.children;
    return (given ?? []).filter(({ type }) => type !== "block_argument");
  }

  /** Each identifier, instance variable or class variable that is spelled like this. */
  occurrencesOf(word: string): readonly SyntaxNode[] {
    return this.words.get(word) ?? [];
  }

  callsOf(name: string): SyntaxNode[] {
    return this.parentsOfWord(name, "method", /^call$/);
  }

  definitionsOf(name: string): SyntaxNode[] {
    return this.parentsOfWord(name, "name", /^(singleton_)?method$/);
  }

  /** What the file assigns to `@name` or `self.name`. */
  attributeValues(name: string): SyntaxNode[] {
    const writers = this.callsOf(name).filter((call) => field(call, "receiver")?.type === "self");
    return [...(this.words.get(`@${name}`) ?? []), ...writers].flatMap((target) => this.assignedTo(target) ?? []);
  }

  /** The last expression of a method or block, which is its result. */
  resultOf(owner: SyntaxNode): SyntaxNode | undefined {
    return statementsOf(owner).at(-1);
  }

  parametersOf(owner: SyntaxNode): Parameter[] {
    const list = field(owner, owner.type === "for" ? "pattern" : "parameters");
    if (!list || /^(it|numbered)_parameters$/.test(list.type)) {
      const implicit = /block$/.test(owner.type) ? ["it", "_1"] : [];
      return implicit.map((name) => ({ name, position: 0, kind: "plain" }));
    }
    return (list.type === "identifier" ? [list] : list.children).map((node, position) => {
      const text = this.text(node);
      const kind = text.startsWith("*") ? "rest" : /^\w+:/.test(text) ? "keyword" : "plain";
      const name = /^\*?(\w+)/.exec(text)?.[1] ?? "";
      return { name, position, kind, fallback: node.children.find(({ start }) => start > node.start + name.length) };
    });
  }

  /** What a local variable stands for. Nothing, if the identifier is a method's call. */
  bindingOf(identifier: SyntaxNode): Binding | undefined {
    const name = this.text(identifier);
    const uses = this.usesInScope(identifier);
    for (let owner = this.parentOf(identifier); owner; owner = this.parentOf(owner)) {
      const isScope = HAS_OWN_LOCALS.test(owner.type);
      const parameter = TAKES_PARAMETERS.test(owner.type)
        ? this.parametersOf(owner).find((each) => each.name === name)
        : undefined;
      if (!parameter && !isScope) continue;
      const within = owner;
      const inside = uses.filter((use) => contains(within, use.start));
      const reads = (): Place[] => inside.filter((use) => this.isRead(use)).map((use) => this.place(use));
      const values = inside.flatMap((use) => this.assignedTo(use) ?? []).filter(({ end }) => end <= identifier.start);
      const last = values.at(-1);
      if (last && this.alwaysRunsBefore(last, identifier)) return { owner, values: [last], reads };
      return (last ?? parameter) && { owner, parameter, values, reads };
    }
    return undefined;
  }

  /** Whether the identifier is a local variable that gets its value by destructuring, by a pattern or from a `rescue`. */
  isUnpacked(identifier: SyntaxNode): boolean {
    return this.usesInScope(identifier).some(
      (use) => use.start <= identifier.start && UNPACKS.test(this.parentOf(use)?.type ?? ""),
    );
  }

  methodName(call: SyntaxNode): string {
    return call.type === "element_reference" ? "[]" : methodName(call, this.file.text);
  }

  private parentsOfWord(name: string, role: string, types: RegExp): SyntaxNode[] {
    return (this.words.get(name) ?? [])
      .flatMap((word) => (word.field === role ? (this.parentOf(word) ?? []) : []))
      .filter(({ type }) => types.test(type));
  }

  private usesInScope(identifier: SyntaxNode): SyntaxNode[] {
    const scopeOf = (node: SyntaxNode): SyntaxNode => this.around(node, HAS_OWN_LOCALS) ?? this.root;
    const byScope = cached(this.wordsByScope, this.text(identifier), (name) => {
      const groups = new Map<SyntaxNode, SyntaxNode[]>();
      for (const word of this.words.get(name) ?? []) if (word.field !== "method") pushTo(groups, scopeOf(word), word);
      return groups;
    });
    return byScope.get(scopeOf(identifier)) ?? [];
  }

  isRead(use: SyntaxNode): boolean {
    const isDeclared = /parameters?$/.test(this.parentOf(use)?.type ?? "") || /^(name|pattern)$/.test(use.field);
    return !isDeclared && !this.assignedTo(use);
  }

  assignedTo(target: SyntaxNode): SyntaxNode | undefined {
    const parent = target.field === "left" ? this.parentOf(target) : undefined;
    return parent?.type.endsWith("assignment") ? field(parent, "right") : undefined;
  }

  private alwaysRunsBefore(value: SyntaxNode, read: SyntaxNode): boolean {
    const assignment = this.parentOf(value);
    const statements = assignment?.type === "assignment" ? this.parentOf(assignment) : undefined;
    return statements !== undefined && contains(statements, read.start);
  }
}
