import type { Constant } from "../constants/constant.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { callsIn, printedIn, type Expression } from "../query/expressions/expression.js";
import { callOf } from "../query/expressions/shape.js";
import { isMigration, isTestPath } from "../ruby/file-roles.js";
import { escapeRegExp } from "../ruby/regexps.js";
import { memoized } from "../support/memo.js";
import type { Analysis, Codebase } from "./analysis.js";
import type { Effect } from "./effects.js";
import type { NameRead } from "./reads.js";
import { spellingOf } from "./spellings.js";
import type { Sink } from "./values/sink.js";
import { sourcesOf } from "./values/sources.js";
import { derivationOf, UNKNOWN } from "./values/strings.js";

/**
 * The other places that may build one of a read's strings from the same class. Out of sight, one may write what another
 * seeks, so all have to keep the old name or none.
 */
export function twinsOf(
  analysis: Analysis,
  read: NameRead,
  effects: readonly Effect[],
  reads: readonly NameRead[],
): NameRead[] {
  const { codebase } = analysis;
  // Where the harm is known, so is what the string meets.
  const lost = effects.filter(({ harm }) => !harm);
  if (lost.length === 0) return [];
  const suspects = filesToSearch(codebase, read, lost).flatMap(possibleReads(codebase));
  return [...reads, ...suspects].filter(
    (other) => other !== read && !isTestPath(other.expression.file.path) && buildsAny(analysis, other, lost),
  );
}

function buildsAny(analysis: Analysis, read: NameRead, effects: readonly Effect[]): boolean {
  const builds = (constant: Constant, pattern: RegExp): boolean => {
    const { before, after } = spellingOf(analysis, read, constant);
    const isSame = ({ derive }: Sink): boolean => derive(before) !== derive(after) && pattern.test(derive(before));
    return before !== after && analysis.codebase.sinksOf(read, true).some(isSame);
  };
  return effects.some(
    ({ constant, before }) => (read.among?.includes(constant) ?? true) && builds(constant, asWords(before)),
  );
}

/** Finds a string among others, as in a query, but not as the start or end of a longer word. */
function asWords(text: string): RegExp {
  return new RegExp(String.raw`(?<!\w)${text.split(UNKNOWN).map(escapeRegExp).join(".*")}(?!\w)`);
}

/** The read's own file, and those in which a word that it adds to the name stands at the edge of a literal. */
function filesToSearch({ program }: Codebase, read: NameRead, effects: readonly Effect[]): SourceFile[] {
  const words = new Set(effects.flatMap(({ sink }) => sink.derive(UNKNOWN).match(/\p{L}+/gu) ?? []));
  const word = [...words].join("|");
  const atEdge = new RegExp(
    String.raw`(?<![A-Za-z])(?:${word})[^A-Za-z\n]{0,3}(?:#\{|["']\s*[+<,])|(?:\}|[+<,]\s*["'])[^A-Za-z\n]{0,3}(?:${word})(?![A-Za-z])`,
  );
  return program.files.filter(
    (file) =>
      file === read.expression.file ||
      (words.size > 0 && !isMigration(file.path) && !isTestPath(file.path) && atEdge.test(file.text)),
  );
}

/** Each `name`, `to_s` and interpolation of something that is not known to be a class, or not to be one. */
const possibleReads = memoized((codebase: Codebase) =>
  memoized((file: SourceFile): NameRead[] => {
    const { program, receivers } = codebase;
    const called = ["name", "to_s"]
      .flatMap((method) => callsIn(file, method))
      .filter((call) => callOf(call)?.receiver && !receivers.receiverOf(call));
    // What holds a literal, or the string of a known read, is no class.
    const isOpen = (each: Expression): boolean =>
      sourcesOf(program, each).some(({ unknowns }) => unknowns.some((unknown) => !codebase.givesName(unknown)));
    const printed = printedIn(file).filter(
      (each) => !called.includes(each) && !givesText(codebase, each) && !receivers.heldBy(each),
    );
    return [...called, ...printed].filter(isOpen).map((expression) => ({ expression, reads: "name" }));
  }),
);

function givesText({ program }: Codebase, expression: Expression): boolean {
  const call = callOf(expression);
  return call !== undefined && derivationOf(program.project.layout.inflector, call) !== undefined;
}
