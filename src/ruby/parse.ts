import { emptyFacts, type Facts } from "./facts/facts.js";
import { readFacts } from "./facts/read-facts.js";
import type { PrismReading } from "./prism/build-tree.js";
import type { LiteralValue } from "./prism/literals.js";
import { parseWithPrism } from "./prism/parse.js";
import { refinePrismTree } from "./prism/refine/refine.js";
import type { EmbeddedCode } from "./templates/embedded-code.js";
import { erbCode } from "./templates/erb.js";
import { hamlCode } from "./templates/haml.js";
import { slimCode } from "./templates/slim.js";
import { addStrictLocals } from "./templates/strict-locals.js";
import type { Span } from "./text/spans.js";
import { parseWithTreeSitter } from "./tree-sitter/parse.js";
import type { SyntaxProblem } from "./tree/problems.js";
import type { SyntaxTree } from "./tree/syntax.js";

export type Language = "ruby" | "erb" | "haml" | "slim";

/**
 * A `survey` wants whatever facts can be had, so tree-sitter tries what Prism rejects, such as the syntax of
 * an old Ruby. To `verify` is to take Prism's word alone, and its account of the literals.
 */
export type Purpose = "survey" | "verify";

export interface Reading {
  facts: Facts;
  problem?: SyntaxProblem;
  /** Prism rejects the text, and the facts are tree-sitter's. */
  isDoubtful?: true;
  literals?: LiteralValue[];
}

type PrismParser = typeof parseWithPrism;

/** The programs that a template may stand for, the likeliest first. It is read as the first one that parses. */
const TEMPLATES: Record<Exclude<Language, "ruby">, (template: string) => Iterable<EmbeddedCode>> = {
  erb: erbCode,
  haml: hamlCode,
  slim: (template) => [slimCode(template)],
};

function prismReading(text: string, language: Language, parse: PrismParser): PrismReading | SyntaxProblem {
  if (language === "ruby") {
    const result = parse(text);
    return "code" in result ? (afterPreamble(text, parse) ?? result) : result;
  }
  const problems: SyntaxProblem[] = [];
  for (const embedded of TEMPLATES[language](text)) {
    const result = parse(addStrictLocals(text, embedded).code);
    if ("tree" in result) return { tree: embedded.relocate(result.tree), literals: [] };
    problems.push({ ...result, offset: embedded.templateOffset(result.offset) });
  }
  return problems[0] as SyntaxProblem;
}

/** Ruby runs a script that opens with another program's shebang from the first shebang that names Ruby. */
function afterPreamble(text: string, parse: PrismParser): PrismReading | SyntaxProblem | undefined {
  const start = text.startsWith("#!") ? text.search(/^#!.*ruby/m) : -1;
  return start > 0 ? parse(text.slice(0, start).replace(/[^\n]/g, " ") + text.slice(start)) : undefined;
}

/** Prism's tree, in all of tree-sitter's shape. Gives nothing where Prism rejects the text. */
export function prismTree(text: string, language: Language): SyntaxTree | undefined {
  const parsed = prismReading(text, language, (code) => {
    const result = parseWithPrism(code);
    return "tree" in result ? { ...result, tree: refinePrismTree(result.tree, code) } : result;
  });
  return "tree" in parsed ? parsed.tree : undefined;
}

/** Gives nothing where the grammar rejects the text. tree-sitter is loaded on first use, as few runs need it. */
export async function treeSitterTree(text: string, language: Language): Promise<SyntaxTree | undefined> {
  if (language === "ruby") return parseWithTreeSitter(text);
  for (const embedded of TEMPLATES[language](text)) {
    const tree = await parseWithTreeSitter(addStrictLocals(text, embedded).code);
    if (tree) return embedded.relocate(tree);
  }
  return undefined;
}

/** Turns text into facts. */
export async function read(text: string, language: Language, purpose: Purpose): Promise<Reading> {
  const parsed = prismReading(text, language, parseWithPrism);
  if ("tree" in parsed) {
    const facts = readFacts(parsed.tree, text);
    return purpose === "verify" ? { facts, literals: parsed.literals } : { facts };
  }
  const tree =
    purpose === "survey" && parsed.code === "syntax-error" ? await treeSitterTree(text, language) : undefined;
  return tree ? { facts: readFacts(tree, text), isDoubtful: true } : { facts: emptyFacts(), problem: parsed };
}

/** The tree for a transform: tree-sitter's, unless that reads the text otherwise than these facts do. */
export async function treeFor(text: string, language: Language, facts: Facts): Promise<SyntaxTree | undefined> {
  const tree = await treeSitterTree(text, language);
  const seen = tree && readFacts(tree, text);
  if (seen && areAlike(seen.references, facts.references) && areAlike(seen.definitions, facts.definitions)) return tree;
  return prismTree(text, language);
}

function areAlike(first: readonly (Span & { scope: number })[], second: typeof first): boolean {
  return (
    first.length === second.length &&
    first.every(({ start, end, scope }, at) => {
      const other = second[at];
      return start === other?.start && end === other.end && scope === other.scope;
    })
  );
}
