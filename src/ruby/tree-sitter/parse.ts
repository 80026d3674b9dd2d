import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Parser } from "web-tree-sitter";
import { isAllocationFailure, OutOfMemory } from "../../support/memory-cap.js";
import type { SyntaxTree } from "../tree/syntax.js";
import { copyTree } from "./copy.js";

let loading: Promise<Parser> | undefined;

async function load(): Promise<Parser> {
  const { Parser, Language } = await import("web-tree-sitter");
  const { resolve } = createRequire(import.meta.url);
  await Parser.init({
    wasmBinary: readFileSync(resolve("web-tree-sitter/web-tree-sitter.wasm")),
    printErr: () => undefined,
  });
  const grammar = new WebAssembly.Module(readFileSync(resolve("tree-sitter-ruby/tree-sitter-ruby.wasm")));
  return new Parser().setLanguage(Language.loadSync(grammar));
}

/** The tree of `text`, or nothing where the grammar rejects it or is known to misread it. */
export async function parseWithTreeSitter(text: string): Promise<SyntaxTree | undefined> {
  try {
    return parseWith(await (loading ??= load()), text);
  } catch (error) {
    // tree-sitter aborts when it gets no memory.
    const hasAborted = error instanceof WebAssembly.RuntimeError && error.message.startsWith("Aborted");
    if (!hasAborted && !isAllocationFailure(error)) throw error;
    loading = undefined;
    throw new OutOfMemory();
  }
}

function parseWith(parser: Parser, text: string): SyntaxTree | undefined {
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
