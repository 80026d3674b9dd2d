import {
  indentAt,
  indentUnit,
  lineEnd,
  lineStart,
  nextLineStart,
  statementsOf,
  walk,
  type SourceFile,
  type SyntaxNode,
} from "../../src/toolkit.js";
import type { Body, Statement } from "./body.js";
import { Rewrite } from "./rewrite.js";
import { methodsInBranches } from "./roles.js";
import { extendsSig, hasRuntimeSignature, isSignature } from "./signatures.js";
import { argumentsOf, definedNames, findNode, selfCall, source, VISIBILITY, walkLoadTime } from "./syntax.js";

/** Gathers a body's methods in `class << self`. What stands between them follows the block, and so can still call them. */
export function toClassSelf(body: Body): Rewrite {
  const rewrite = new Rewrite(body.file);
  const runs = runsOf(body);
  const used = new Set(runs.flat());
  for (const statement of body.statements)
    if (statement.role === "visibility" && !used.has(statement)) rewrite.remove(statement.node);
  const branches = body.statements.filter(({ role }) => role === "branches");
  for (const statement of branches) wrapInBranches(rewrite, body, statement);
  const existing =
    runs.length === 1 && body.isSpread && branches.length === 0
      ? body.statements.find(({ role }) => role === "singleton")
      : undefined;
  for (const run of runs) {
    if (!body.isSpread) wrapInline(rewrite, body, run);
    else if (!existing || !merge(rewrite, body, run, existing)) wrap(rewrite, body, run);
  }
  return rewrite;
}

/**
 * The statements that move, in runs that each get one `class << self`. There are as few as the order of loading allows.
 */
function runsOf(body: Body): Statement[][] {
  const { file, statements } = body;
  const runs: Statement[][] = [];
  let passed: Statement[] = [];
  let pendingVisibility: Statement[] = [];
  let names = new Set<string>();
  for (const [at, statement] of statements.entries()) {
    if (statement.role === "visibility") pendingVisibility = [statement];
    else if (statement.role !== "methods") passed.push(statement);
    else {
      // A `sig` goes where its method has to.
      const { node } = isSignature(file, statement.node)
        ? (statements.find(({ role }, other) => other > at && role === "methods") ?? statement)
        : statement;
      const defined = definedNames(file, [node]);
      const redefines =
        defined.length === 0
          ? /^(undef|remove_method)/.test(source(file, node))
          : defined.some((name) => names.has(name));
      if (
        runs.length === 0 ||
        (passed.length > 0 &&
          (!body.isSpread ||
            redefines ||
            passed.some(({ role }) => role === "branches") ||
            passed.some((other) => callsAny(file, other.node, defined)) ||
            needsEarlierCode(body, node, passed)))
      ) {
        runs.push([]);
        passed = [];
        names = new Set();
      }
      const isAdjacent = body.isSpread || statements[statements.indexOf(statement) - 1]?.role === "visibility";
      runs.at(-1)?.push(...(isAdjacent ? pendingVisibility : []), statement);
      pendingVisibility = [];
      if (node === statement.node) for (const name of defined) names.add(name);
    }
  }
  return runs;
}

/** Whether a statement, as it loads, calls one of these on the module. Above their `def`s, it reaches another method. */
function callsAny(file: SourceFile, statement: SyntaxNode, names: string[]): boolean {
  let calls = false;
  walkLoadTime(statement, (node) => !(calls ||= names.includes(selfCall(file, node))) && node.type !== "lambda");
  return calls;
}

/** Whether a statement, as it loads, may rely on what these others did: a constant, a library or an included method. */
function needsEarlierCode({ file }: Body, statement: SyntaxNode, others: Statement[]): boolean {
  let needs = false;
  const mixesIn = others.some(({ node }) => /^(include|prepend|extend)$/.test(selfCall(file, node)));
  for (const node of statement.type === "singleton_class" ? statementsOf(statement) : [statement]) {
    if (isSignature(file, node)) continue;
    needs ||= mixesIn && node.type !== "method";
    walkLoadTime(
      node,
      (inner) =>
        (needs ||= /^(constant|global_variable|class_variable)$/.test(inner.type)) !== undefined &&
        inner.field !== "block",
    );
  }
  return needs;
}

/**
 * The lines that a new `class << self` must start with for these statements to work in it, such as `private` or `extend
 * Forwardable`.
 */
function preamble({ file, statements, sigLine }: Body, run: Statement[], above: SyntaxNode[] = []): string[] {
  const [first] = run;
  const delegates = run.some(({ node }) =>
    findNode(node, (inner) => /^(def_(instance_)?delegators?|(instance_)?delegate)$/.test(selfCall(file, inner))),
  );
  const forwardable = statements
    .map(({ node }) => source(file, node))
    .find((code) => /^extend[ (]+(::)?Forwardable\)?$/.test(code));
  const restates = first && first.role !== "visibility" && first.visibility !== "public";
  const lacksSig =
    run.some(({ node }) => hasRuntimeSignature(file, node)) && !above.some((node) => extendsSig(file, node));
  return [
    ...(sigLine && lacksSig ? [sigLine] : []),
    ...(delegates && (forwardable ?? /def_\w*delegator/.test(file.text))
      ? [forwardable ?? "extend ::Forwardable"]
      : []),
    ...(restates ? [first.visibility] : []),
  ];
}

/**
 * Puts a `class << self` around the methods in each branch. The condition stays outside, where `self` is still the
 * module.
 */
function wrapInBranches(rewrite: Rewrite, body: Body, statement: Statement): void {
  const { file } = body;
  const { text } = file;
  const runs: Statement[][] = [];
  for (const node of methodsInBranches(file, statement.node)) {
    let end = node.end;
    walk(node, (inner) => (end = Math.max(end, inner.end)));
    const lines = { start: commentsStart(text, lineStart(text, node.start)), end: nextLineStart(text, end) };
    const inner: Statement = { ...statement, node, role: "methods", lines, gapStart: lines.start };
    const previous = runs.at(-1)?.at(-1);
    if (
      previous &&
      /^[\s;]*$/.test(text.slice(previous.node.end, Math.max(previous.node.end, lines.start))) &&
      previous.lines.end <= lines.start
    )
      runs.at(-1)?.push(inner);
    else runs.push([inner]);
  }
  const hasOwnLines = ({ node }: Statement): boolean =>
    text.slice(lineStart(text, node.start), node.start).trim() === "" &&
    /^\s*(#|$)/.test(text.slice(node.end, lineEnd(text, node.end)));
  for (const run of runs) (run.every(hasOwnLines) ? wrap : wrapInline)(rewrite, body, run);
}

/** The start of the comment lines directly above a line. */
function commentsStart(text: string, line: number): number {
  const above = lineStart(text, line - 1);
  return line > 0 && /^\s*#(?!\{)/.test(text.slice(above, line)) ? commentsStart(text, above) : line;
}

function wrapInline(rewrite: Rewrite, body: Body, run: Statement[]): void {
  const { text } = body.file;
  const [first, last] = [run[0], run.at(-1)];
  if (!first || !last) return;
  rewrite.insert(first.node.start, ["class << self", ...preamble(body, run), ""].join("; "));
  const endsInHeredoc =
    last.lines.end > nextLineStart(text, last.node.end) &&
    /^\s*(#|$)/.test(text.slice(last.node.end, lineEnd(text, last.node.end)));
  rewrite.insert(
    endsInHeredoc ? last.lines.end : last.node.end,
    endsInHeredoc ? `${indentAt(text, first.node.start)}end\n` : "; end",
  );
}

function wrap(rewrite: Rewrite, body: Body, run: Statement[]): void {
  const { file, statements } = body;
  const { text } = file;
  const [first, last] = [run[0], run.at(-1)];
  if (!first || !last) return;
  const indent = indentAt(text, (run.find(({ role }) => role === "methods") ?? first).node.start);
  const opening = preamble(body, run).map((line) => `${indent}${indentUnit(file)}${line}\n\n`);
  rewrite.insert(first.lines.start, `${indent}class << self\n${opening.join("")}`);
  rewrite.insert(lineEnd(text, lineStart(text, last.lines.end - 1)), `\n${indent}end`);
  for (const { lines } of run)
    rewrite.indent({ start: lines.start, end: lineEnd(text, lineStart(text, lines.end - 1)) });
  const between = statements
    .slice(statements.indexOf(first), statements.indexOf(last))
    .filter(({ role }) => role === "other" || role === "singleton");
  carryAll(rewrite, between, last.lines.end, "\n");
}

/** Moves statements with the blank lines between them. `before` takes the place of those above the first. */
function carryAll(rewrite: Rewrite, statements: Statement[], offset: number, before: string, after: string = ""): void {
  statements.forEach(({ gapStart, lines }, at) => {
    if (at === 0 && gapStart < lines.start) rewrite.replace({ start: gapStart, end: lines.start }, "");
    rewrite.carry(
      { start: at === 0 ? lines.start : gapStart, end: lines.end },
      offset,
      at === 0 ? before : "",
      at === statements.length - 1 ? after : "",
    );
  });
}

/** Moves a run into an existing `class << self`, ahead of its first `private`. Returns whether that was possible. */
function merge(rewrite: Rewrite, body: Body, run: Statement[], existing: Statement): boolean {
  const { file, statements } = body;
  const { text } = file;
  const [first, last] = [run[0], run.at(-1)];
  const inner = statementsOf(existing.node);
  if (!first || !last || lineStart(text, existing.node.end - 1) <= existing.node.start) return false;
  const staying = (from: Statement, to: Statement): Statement[] =>
    statements.slice(statements.indexOf(from), statements.indexOf(to)).filter(({ role }) => role === "other");
  const [above, below] = [staying(first, existing), staying(existing, last)];
  const dependsOn = (node: SyntaxNode, others: Statement[]): boolean =>
    others.length > 0 && needsEarlierCode(body, node, others);
  if (dependsOn(existing.node, above) || run.some(({ node }) => dependsOn(node, below))) return false;

  const names = definedNames(
    file,
    run.map(({ node }) => node),
  );
  const section = inner.find((node) => VISIBILITY.test(selfCall(file, node)) && argumentsOf(node).length === 0);
  const usesMoved = inner.some(
    (node) =>
      node.type !== "method" &&
      node.start < (section?.start ?? Infinity) &&
      source(file, node)
        .split(/[^\w?!=]+/)
        .some((word) => names.includes(word)),
  );
  const line = lineStart(text, section?.start ?? existing.node.end - 1);
  const offset = section ? commentsStart(text, line) : line;
  if (usesMoved || text.slice(line, section?.start ?? existing.node.end - "end".length).trim() !== "") return false;

  const indent = indentAt(text, existing.node.start) + indentUnit(file);
  const isBlankAbove =
    text.slice(lineStart(text, offset - 1), offset).trim() === "" || offset <= nextLineStart(text, existing.node.start);
  const opening = preamble(
    body,
    run,
    inner.filter(({ start }) => start < offset),
  ).map((line) => `${indent}${line}\n\n`);
  for (const { lines } of run) rewrite.indent(lines);
  carryAll(rewrite, run, offset, (isBlankAbove ? "" : "\n") + opening.join(""), section ? "\n" : "");
  if (section && selfCall(file, section) === last.visibility && offset === line) rewrite.remove(section);
  carryAll(rewrite, above, existing.lines.end, "\n");
  // The block now stands where the first of the methods did, and needs no blank line of its own.
  if (statements[0] === first && existing.gapStart < existing.lines.start)
    rewrite.replace({ start: existing.gapStart, end: existing.lines.start }, "");
  return true;
}
