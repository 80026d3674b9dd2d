import { emptyFacts, type Facts } from "./facts.js";
import type { LiteralValue, parseWithPrism } from "./prism.js";
import { readFacts } from "./read-facts.js";
import type { SyntaxProblem, SyntaxTree } from "./syntax.js";
import type { EmbeddedCode } from "./templates/embedded-code.js";
import { erbCode } from "./templates/erb.js";
import { hamlCode } from "./templates/haml.js";
import { slimCode } from "./templates/slim.js";
import { loadTreeSitter, parseWithTreeSitter } from "./tree-sitter.js";

export type Language = "ruby" | "erb" | "haml" | "slim";

/** tree-sitter reads a project. Prism reads what tree-sitter cannot, and all that is about to be written. */
export type ParserName = "tree-sitter" | "prism";

export interface Reading {
  parser: ParserName;
  facts: Facts;
  problem?: SyntaxProblem;
  /** Known only from Prism. */
  literals?: LiteralValue[];
}

interface Parsed {
  parser: ParserName;
  tree: SyntaxTree;
  literals?: LiteralValue[];
}

const TEMPLATES: Record<Language, ((template: string) => EmbeddedCode) | undefined> = {
  ruby: undefined,
  erb: erbCode,
  haml: hamlCode,
  slim: slimCode,
};

let prism: typeof parseWithPrism | undefined;

/** Each parser is loaded on first use, as many runs need only one of them or neither. */
export async function loadParser(parser: ParserName): Promise<void> {
  if (parser === "tree-sitter") await loadTreeSitter();
  else prism ??= (await import("./prism.js")).parseWithPrism;
}

/** Parses with one loaded parser. Gives nothing where tree-sitter has to leave the text to Prism. */
export function parse(text: string, language: Language, parser: ParserName): Parsed | SyntaxProblem | undefined {
  const embedded = TEMPLATES[language]?.(text);
  const code = embedded?.code ?? text;
  if (parser === "tree-sitter") {
    const tree = parseWithTreeSitter(code);
    return tree && { parser, tree: embedded?.relocate(tree) ?? tree };
  }
  if (!prism) throw new Error("Prism is not loaded");
  const result = prism(code);
  if ("code" in result) return { ...result, offset: embedded?.templateOffset(result.offset) ?? result.offset };
  return embedded ? { parser, tree: embedded.relocate(result.tree), literals: [] } : { parser, ...result };
}

/** Turns text into facts, starting with the given parser. */
export async function read(text: string, language: Language, parser: ParserName): Promise<Reading> {
  await loadParser(parser);
  const parsed = parse(text, language, parser);
  if (!parsed) return read(text, language, "prism");
  if ("code" in parsed) return { parser, facts: emptyFacts(), problem: parsed };
  return { parser, facts: readFacts(parsed.tree, text), literals: parsed.literals };
}
