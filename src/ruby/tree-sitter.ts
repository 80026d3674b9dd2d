import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Parser, TreeCursor } from "web-tree-sitter";
import { MAX_DEPTH, type Span, type SyntaxNode, type SyntaxTree } from "./syntax.js";

const NO_CHILDREN: SyntaxNode[] = [];

interface Grammar {
  parser: Parser;
  /** By type id. Empty for punctuation and keywords. */
  types: string[];
  fields: string[];
}

let grammar: Grammar | undefined;
let loading: Promise<void> | undefined;

export function loadTreeSitter(): Promise<void> {
  return (loading ??= load());
}

async function load(): Promise<void> {
  const { Parser, Language } = await import("web-tree-sitter");
  const { resolve } = createRequire(import.meta.url);
  await Parser.init({ wasmBinary: readFileSync(resolve("web-tree-sitter/web-tree-sitter.wasm")) });
  const language = await Language.load(readFileSync(resolve("tree-sitter-ruby/tree-sitter-ruby.wasm")));
  grammar = {
    parser: new Parser().setLanguage(language),
    types: Array.from(language.types, (type, id) => (language.nodeTypeIsNamed(id) ? type : "")),
    fields: Array.from(language.fields, (name) => name ?? ""),
  };
}

/** The tree of `text`, or nothing where the grammar rejects it or is known to misread it. */
export function parseWithTreeSitter(text: string): SyntaxTree | undefined {
  if (!grammar) throw new Error("tree-sitter is not loaded");
  // Recovering from an error can take minutes, and the recovered tree is of no use here.
  const tree = grammar.parser.parse(text, null, { progressCallback: (state) => state.hasError });
  if (!tree) {
    grammar.parser.reset();
    return undefined;
  }
  const cursor = tree.walk();
  try {
    return tree.rootNode.hasError ? undefined : new TreeCopy(grammar, cursor).copy();
  } finally {
    cursor.delete();
    tree.delete();
  }
}

/** Copies a tree out of wasm memory. */
class TreeCopy {
  private readonly comments: Span[] = [];
  private readonly openHeredocs: SyntaxNode[] = [];
  private inHeredoc = false;
  private trusted = true;

  constructor(
    private readonly grammar: Grammar,
    private readonly cursor: TreeCursor,
  ) {}

  copy(): SyntaxTree | undefined {
    const root = this.node("program", 0);
    return this.trusted && this.openHeredocs.length === 0 ? { root, comments: this.comments } : undefined;
  }

  private node(type: string, depth: number): SyntaxNode {
    const { cursor, grammar } = this;
    const field = grammar.fields[cursor.currentFieldId] ?? "";
    const node: SyntaxNode = { type, field, start: cursor.startIndex, end: cursor.endIndex, children: NO_CHILDREN };
    if (depth > MAX_DEPTH) this.trusted = false;
    if (!this.trusted || !cursor.gotoFirstChild()) return node;
    node.children = [];
    do {
      const childType = grammar.types[cursor.nodeTypeId];
      if (childType) this.addChild(node, childType, depth + 1);
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
    return node;
  }

  private addChild(parent: SyntaxNode, type: string, depth: number): void {
    if (type === "heredoc_body") {
      const opener = this.openHeredocs.shift();
      this.inHeredoc = true;
      if (opener) opener.children = [this.node(type, depth)];
      else this.trusted = false;
      this.inHeredoc = false;
      return;
    }
    const child = this.node(type, depth);
    if (type === "comment") this.comments.push({ start: child.start, end: child.end });
    else if (type !== "uninterpreted") parent.children.push(child);
    if (type === "heredoc_beginning") {
      // The grammar reads a heredoc inside a heredoc as code, and reports no error.
      if (this.inHeredoc) this.trusted = false;
      this.openHeredocs.push(child);
    }
  }
}
