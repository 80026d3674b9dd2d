import type { Renaming } from "../../changes/renaming.js";
import { Code } from "../../project/loading/code.js";
import { Loads, type Load } from "../../project/loading/loads.js";
import { isKnown, spell, stringsOf } from "../../project/loading/traced.js";
import { Tracer } from "../../project/loading/tracer.js";
import { fileNameOf } from "../../project/paths.js";
import { walk } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";

/** The nodes that join a load to the loop and the conditions around it. */
const PART_OF_LOADER =
  /^(call|argument_list|binary|for|do|then|else|elsif|if|unless|\w+_modifier|conditional|begin|block_body|body_statement|block|do_block)$/;
const LOOP = /^(each\w*|reverse_each|map|flat_map|collect|glob|\[\])$/;

/**
 * Holds a file back if a loader names it in a way that was not understood: in a filter, as in
 * `files.grep_v(/railtie/)`, or in a path that a method of unknown effect puts together.
 */
export function holdFilesThatLoadersName(renaming: Renaming): void {
  const { project, moves } = renaming;
  const tracer = new Tracer(project);
  for (const load of Loads.of(project).all) {
    const isOpaque = load.targets.some(({ pieces, guess }) => guess === undefined && !isKnown(pieces));
    const code = isOpaque || load.globs.length > 0 ? Code.of(load.file) : undefined;
    const node = code?.nodeAt(load);
    if (!code || !node) continue;
    const words = unexplainedWords(code, loaderAround(code, node), Loads.of(project).in(load.file.path), tracer);
    const candidates = isOpaque ? [...moves.keys()] : load.targets.flatMap(({ path }) => path ?? []);
    // Verification answers for the files that fit the path's pattern, as long as they keep their own names.
    const fits = new Set(load.targets.map(({ path }) => path));
    for (const from of words.size > 0 ? candidates : []) {
      const move = from.endsWith(".rb") ? moves.get(from) : undefined;
      const kept = move?.to.split("/") ?? [];
      const lost = from
        .split("/")
        .filter((part) => !kept.includes(part) || (isOpaque && !fits.has(from) && part === fileNameOf(from)));
      if (!move || !lost.some((part) => words.has(part.replace(/\.rb$/, "")))) continue;
      const place = { path: load.file.path, offset: load.start };
      if (project.layout.autoloaded(from)) {
        const message = `The code that loads files here names ${from}, which moves.`;
        renaming.review(move.change, place, "computed-path", message, "Check that it still chooses the same files.");
      } else {
        const cause = `this loader, which renest does not fully understand, might mistake ${from}`;
        const remedy = "Load that file with a `require` whose path is written out.";
        renaming.fail(move.change, place, { code: "load-changed", cause, remedy, movers: [from] });
      }
    }
  }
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

/** The words in the loader's strings and regexps, and in the lists that it names, that no known path accounts for. */
function unexplainedWords(code: Code, loader: SyntaxNode, loads: readonly Load[], tracer: Tracer): Set<string> {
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
