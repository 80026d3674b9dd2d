import type { Place } from "../../notes.js";
import { field, walk } from "../../ruby/tree/navigate.js";
import { cached, memoized } from "../../support/memo.js";
import type { SourceFile } from "../reading/source-file.js";
import { Code } from "./code.js";
import type { Loads } from "./loads.js";
import { stringsOf, type Piece } from "./traced.js";

/** What a path that starts from a known folder has in it. */
export const BUILDS_PATH =
  /__dir__|__FILE__|\broot\b(?<![^:]:root)|\bDir[.[]|\bFile\.(join|expand_path)|#\{[A-Z][\w:]*\}\/|\b[A-Z_]{3,}\.join\b/;
const MAY_BE_PATH = new Set(["call", "string", "binary", "element_reference", "identifier"]);
/** A longer expression is a block or a list, and any path is one of its parts. */
const MAX_LENGTH = 500;

/** An expression that looks as if it built a path, such as `File.join(__dir__, "data")`. */
export interface BuiltPath {
  place: Place;
  text: string;
  /** Each path that it may give. Empty if none could be traced to a known folder. */
  paths: Piece[][];
}

/** The outermost such expressions in a file, other than the calls that load code. */
export function builtPaths(loads: Loads, file: SourceFile): readonly BuiltPath[] {
  return cached(knownPaths(loads), file, () => findBuiltPaths(loads, file));
}

const knownPaths = memoized((_: Loads) => new Map<SourceFile, BuiltPath[]>());

function findBuiltPaths(loads: Loads, file: SourceFile): BuiltPath[] {
  const code = Code.of(file);
  if (!code) return [];
  const { tracer } = loads;
  const own = loads.in(file.path);
  const found: BuiltPath[] = [];
  walk(code.root, (node) => {
    if (own.some((load) => load.start === node.start && load.end === node.end && load.call.offset === node.start))
      return false;
    const text = MAY_BE_PATH.has(node.type) && node.end - node.start < MAX_LENGTH ? code.text(node) : "";
    // No part of an expression has what the whole lacks, but for a heredoc, whose body lies outside it.
    if (!BUILDS_PATH.test(text)) return text === "" || text.includes("<<");
    const paths = tracer
      .eachTurn((turn) => stringsOf(tracer.trace(code, node, turn)))
      .flatMap(({ result, turn }) => [...turn.globs, ...result])
      .filter((pieces) => isAnchored(pieces) && pieces.some(({ from }) => from === "literal"));
    found.push({ place: code.place(node), text, paths });
    // A block may hold paths of its own.
    return paths.length === 0 || field(node, "block") !== undefined;
  });
  return found;
}

/** Whether a path starts at a known folder of the project. */
export function isAnchored([first]: readonly Piece[]): boolean {
  return first !== undefined && first.text.startsWith("/\0");
}
