import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Parser } from "web-tree-sitter";
import type { SyntaxTree } from "./syntax.js";
import { TreeCopier } from "./tree-sitter-copy.js";

let loaded: { parser: Parser; copier: TreeCopier } | undefined;
let loading: Promise<void> | undefined;

export function loadTreeSitter(): Promise<void> {
  return (loading ??= load());
}

/** V8 compiles a wasm module once for all the threads that load the same bytes. */
async function load(): Promise<void> {
  const { Parser, Language } = await import("web-tree-sitter");
  const { resolve } = createRequire(import.meta.url);
  const wasmMemory = new WebAssembly.Memory({ initial: 512, maximum: 32768 });
  await Parser.init({ wasmMemory, wasmBinary: readFileSync(resolve("web-tree-sitter/web-tree-sitter.wasm")) });
  const language = Language.loadSync(
    new WebAssembly.Module(readFileSync(resolve("tree-sitter-ruby/tree-sitter-ruby.wasm"))),
  );
  loaded = { parser: new Parser().setLanguage(language), copier: new TreeCopier(wasmMemory, language) };
}

/** The tree of `text`, or nothing where the grammar rejects it or is known to misread it. */
export function parseWithTreeSitter(text: string): SyntaxTree | undefined {
  if (!loaded) throw new Error("tree-sitter is not loaded");
  // Recovering from an error can take minutes, and the recovered tree is of no use here.
  const tree = loaded.parser.parse(text, null, { progressCallback: (state) => state.hasError });
  if (!tree) {
    loaded.parser.reset();
    return undefined;
  }
  try {
    return tree.rootNode.hasError ? undefined : loaded.copier.copy(tree.rootNode);
  } finally {
    tree.delete();
  }
}
