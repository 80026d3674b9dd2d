import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Parser } from "web-tree-sitter";
import type { SyntaxTree } from "../tree/syntax.js";
import { copyTree } from "./copy.js";

let loading: Promise<Parser> | undefined;

async function load(): Promise<Parser> {
  const { Parser, Language } = await import("web-tree-sitter");
  const { resolve } = createRequire(import.meta.url);
  await Parser.init({ wasmBinary: readFileSync(resolve("web-tree-sitter/web-tree-sitter.wasm")) });
  const grammar = new WebAssembly.Module(readFileSync(resolve("tree-sitter-ruby/tree-sitter-ruby.wasm")));
  return new Parser().setLanguage(Language.loadSync(grammar));
}

/** The tree of `text`, or nothing where the grammar rejects it or is known to misread it. */
export async function parseWithTreeSitter(text: string): Promise<SyntaxTree | undefined> {
  const parser = await (loading ??= load());
  // Recovering from an error can take minutes, and the recovered tree is of no use here.
  const tree = parser.parse(text, null, { progressCallback: (state) => state.hasError });
  if (!tree) {
    parser.reset();
    return undefined;
  }
  try {
    return tree.rootNode.hasError ? undefined : copyTree(tree);
  } finally {
    tree.delete();
  }
}
