import { walk } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import type { Project } from "../project.js";
import { Code } from "./code.js";
import { Loads, type Load } from "./loads.js";
import { isKnown, spell, stringsOf } from "./traced.js";
import type { Tracer } from "./tracer.js";

/** The nodes that join a load to the loop and the conditions around it. */
const PART_OF_LOADER =
  /^(call|argument_list|binary|for|do|then|else|elsif|if|unless|\w+_modifier|conditional|begin|block_body|body_statement|block|do_block)$/;
const LOOP = /^(each\w*|reverse_each|map|flat_map|collect|glob|\[\])$/;

/**
 * The words in the strings and regexps of the code around a load, and in the lists that it names, that no known path
 * accounts for: `railtie` in `files.grep_v(/railtie/).each { require _1 }`.
 */
export function unexplainedWords(project: Project, load: Load, tracer: Tracer): Set<string> {
  const code = Code.of(load.file);
  const node = code?.nodeAt(load);
  const loads = Loads.of(project).in(load.file.path);
  return code && node ? wordsIn(code, loaderAround(code, node), loads, tracer) : new Set();
}

function loaderAround(code: Code, load: SyntaxNode): SyntaxNode {
  let loader = load;
  for (let outer = code.parentOf(load); outer && PART_OF_LOADER.test(outer.type); outer = code.parentOf(outer)) {
    const isBody = /^(block|do_block|block_body|body_statement|begin|then|else)$/.test(outer.type);
    if (
      outer.type === "call" &&
      outer.children.some(({ field }) => field === "block") &&
      !LOOP.test(code.methodName(outer))
    )
      break;
    // The branches of a long `if` are no part of the loader, unless a loop holds both.
    if (!isBody && (!/^(if|unless|elsif)$/.test(outer.type) || outer.end - outer.start < 300)) loader = outer;
  }
  return loader;
}

function wordsIn(code: Code, loader: SyntaxNode, loads: readonly Load[], tracer: Tracer): Set<string> {
  const explained = loads
    .flatMap(({ globs, targets }) => [
      ...globs,
      ...targets.filter(({ pieces, guess }) => guess !== undefined || isKnown(pieces)).map(({ pieces }) => pieces),
    ])
    .flat()
    .flatMap((piece) => ("literal" in piece && piece.literal) || []);
  const isExplained = (path: string, offset: number): boolean =>
    explained.some(({ file, start, end }) => file.path === path && start <= offset && offset <= end);
  const texts: string[] = [];
  walk(loader, (node) => {
    if (/^(string_content|simple_symbol)$/.test(node.type) && !isExplained(code.file.path, node.start + 1))
      texts.push(code.text(node));
    if (!/^(constant|scope_resolution|identifier)$/.test(node.type) || node.field === "method") return true;
    const pieces = tracer
      .eachTurn((turn) => stringsOf(tracer.trace(code, node, turn)).flat())
      .flatMap(({ result }) => result);
    for (const piece of pieces)
      if (piece.from === "literal" && !isExplained(piece.literal.file.path, piece.literal.start))
        texts.push(spell([piece]));
    return false;
  });
  return new Set(texts.flatMap((text) => text.split(/[^\p{L}\p{N}_-]+/u)));
}
