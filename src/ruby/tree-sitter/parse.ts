import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as WebTreeSitter from "web-tree-sitter";
import { importPackage } from "../../support/import-package.js";
import type { SyntaxTree } from "../tree/syntax.js";
import { TreeCopier } from "./copy.js";

interface TreeSitter {
  parser: WebTreeSitter.Parser;
  copier: TreeCopier;
}

let loading: Promise<TreeSitter> | undefined;

/** V8 compiles a wasm module once for all the threads that load the same bytes. */
async function load(): Promise<TreeSitter> {
  const { Parser, Language } = await importPackage<typeof WebTreeSitter>("web-tree-sitter");
  const { resolve } = createRequire(import.meta.url);
  const wasmMemory = new WebAssembly.Memory({ initial: 512, maximum: 32768 });
  await Parser.init({ wasmMemory, wasmBinary: readFileSync(resolve("web-tree-sitter/web-tree-sitter.wasm")) });
  const language = Language.loadSync(
    new WebAssembly.Module(readFileSync(resolve("tree-sitter-ruby/tree-sitter-ruby.wasm"))),
  );
  return { parser: new Parser().setLanguage(language), copier: new TreeCopier(wasmMemory, language) };
}

/** The tree of `text`, or nothing where the grammar rejects it or is known to misread it. */
export async function parseWithTreeSitter(text: string): Promise<SyntaxTree | undefined> {
  const { parser, copier } = await (loading ??= load());
  // Recovering from an error can take minutes, and the recovered tree is of no use here.
  const tree = parser.parse(text, null, { progressCallback: (state) => state.hasError });
  if (!tree) {
    parser.reset();
    return undefined;
  }
  try {
    return tree.rootNode.hasError ? undefined : copier.copy(tree.rootNode);
  } finally {
    tree.delete();
  }
}
