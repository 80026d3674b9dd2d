import { field, walk, type Project, type SourceFile, type SyntaxNode } from "../../src/toolkit.js";
import { argumentsOf, source, type Use } from "./syntax.js";
import type { Taker } from "./taker.js";

/** A quick test of a file's text, so that most files need no tree. */
const COMPUTED_MIXIN =
  /(?<![\w?])(?:include|prepend|extend)(?:[ (]+|["']?, *)(?!self\b)(?:[*@$a-z_]|[\w:]+[.[]|[A-Z_]+\b)/;
const COMPUTED_NODE = /^(identifier|call|splat_argument|element_reference|\w+_variable)$/;
/** Methods so common that their names connect nothing. */
const COMMON_WORD = /^(each|map|new|freeze|push|call)$/;

/** A mixin whose module is given by a variable or a call. */
export interface ComputedMixin {
  file: SourceFile;
  node: SyntaxNode;
  /** The name of the method that it stands in. */
  method: string;
  /** The names that its module may come by: in its arguments, the loops around it, and what those are assigned. */
  sources: Set<string>;
}

export async function findComputedMixins(project: Project): Promise<ComputedMixin[]> {
  const found: ComputedMixin[] = [];
  for (const file of project.files.filter(({ text, problem }) => !problem && COMPUTED_MIXIN.test(text))) {
    walk((await project.tree(file)).root, (node, parents) => {
      const computed = mixedInBy(file, node).filter(
        (each) => COMPUTED_NODE.test(each.type) && !/_helpers\b/.test(source(file, each)),
      );
      if (computed.length === 0) return;
      const method = methodAround(file, parents);
      found.push({ file, node, method, sources: sourcesOf(file, computed, parents) });
    });
  }
  return found;
}

/** The first mixin that a module may reach from this use: one in the same file, or one that shares a name with it. */
export function mixinReachedBy(use: Use, taker: Taker, mixins: readonly ComputedMixin[]): ComputedMixin | undefined {
  const names = namesCarrying(use, taker);
  const isSelf = use.nodes.at(-1)?.type === "self";
  return mixins.find(
    ({ file, method, sources }) =>
      (file === use.file && !isSelf) || names.some((name) => name === method || sources.has(name)),
  );
}

/** The names by which other code may get the module. For `def setup = hooks.add(Tools)`: add, hooks and setup. */
function namesCarrying({ file, nodes }: Use, taker: Taker): string[] {
  const targets = nodes.filter(({ type }) => /assignment$|^binary$/.test(type)).map((each) => field(each, "left"));
  const holders = [...targets, taker.node && field(taker.node, "receiver")].map((each) => source(file, each));
  // Outside a method, the last segment of `Shop::Tools` stands in for the method's name.
  const around = nodes.findLast(({ type }) => /method$/.test(type)) ?? nodes.at(-1);
  return [taker.method, ...holders, source(file, around && field(around, "name"))]
    .flatMap((holder) => /(\w+)[=?!]?$/.exec(holder)?.[1] ?? [])
    .filter((word) => !COMMON_WORD.test(word));
}

/** The arguments of `include`, `prepend` or `extend`, also by way of `send`. None, for any other node. */
function mixedInBy(file: SourceFile, node: SyntaxNode): SyntaxNode[] {
  if (node.type !== "call") return [];
  const name = source(file, field(node, "method"));
  const [first, ...rest] = argumentsOf(node);
  if (/send/.test(name) && /^:(include|prepend|extend)$/.test(source(file, first))) return rest;
  return /^(include|prepend|extend)$/.test(name) ? argumentsOf(node) : [];
}

function methodAround(file: SourceFile, parents: readonly SyntaxNode[]): string {
  const method = parents.findLast(({ type }) => /method$/.test(type));
  return source(file, method && field(method, "name"));
}

function sourcesOf(file: SourceFile, given: SyntaxNode[], parents: readonly SyntaxNode[]): Set<string> {
  const wordsIn = (node: SyntaxNode | undefined): string[] => source(file, node).match(/\w+/g) ?? [];
  const loops = parents.filter(
    (parent, at) => parents[at + 1]?.field === "block" && field(parents[at + 1] ?? parent, "parameters"),
  );
  const sources = new Set([...given, ...loops.map((loop) => field(loop, "receiver"))].flatMap(wordsIn));
  const around = parents.findLast(({ type }) => /method$|^program$/.test(type));
  if (!around) return sources;
  walk(around, (node) => {
    const isSource = node.type === "assignment" && wordsIn(field(node, "left")).some((word) => sources.has(word));
    if (isSource) for (const word of wordsIn(field(node, "right"))) sources.add(word);
  });
  return sources;
}
