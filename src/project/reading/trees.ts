import { readFacts } from "../../ruby/facts/read-facts.js";
import { prismTree, treeSitterTree } from "../../ruby/parse.js";
import type { SyntaxTree } from "../../ruby/tree/syntax.js";
import { UTF8 } from "./encoding.js";
import { sourceFile, type SourceFile } from "./source-file.js";

/** A tree takes about 30 bytes for each character of its text. */
const CHARACTERS_KEPT = 6_000_000;

let trees = new WeakMap<SourceFile, SyntaxTree | undefined>();
let charactersKept = 0;

/** The trees of the files that Prism rejects. tree-sitter loads in the background, so they are made in advance. */
const fallbacks = new WeakMap<SourceFile, SyntaxTree | undefined>();

export async function prepareFallbackTree(file: SourceFile): Promise<void> {
  fallbacks.set(file, await treeSitterTree(file.text, file.language));
}

/**
 * The tree of a file, or nothing if the file could not be read. The rules ask for the same files in each round of
 * planning, so trees are kept, and all are dropped together once they hold too much.
 */
export function treeOf(file: SourceFile): SyntaxTree | undefined {
  if (file.isDoubtful) return fallbacks.get(file);
  if (trees.has(file)) return trees.get(file);
  if (charactersKept > CHARACTERS_KEPT) [trees, charactersKept] = [new WeakMap(), 0];
  const tree = file.problem ? undefined : prismTree(file.text, file.language);
  trees.set(file, tree);
  charactersKept += file.text.length;
  return tree;
}

/** A Ruby file from outside the project, read on the spot. Nothing, if it does not parse. */
export function outsideFile(path: string, text: string): SourceFile | undefined {
  const tree = prismTree(text, "ruby");
  return tree && sourceFile({ path, text, encoding: UTF8 }, "ruby", { facts: readFacts(tree, text) });
}
