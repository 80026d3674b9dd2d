import type { Place } from "../../notes.js";
import { Code } from "../../project/loading/code.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { Span } from "../../ruby/text/spans.js";
import { walk } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { cached } from "../../support/memo.js";

/**
 * A piece of code that gives a value. `shapeOf` says where the value comes from, and `usesOf` where it goes, one step
 * at a time. The same code always gives the same object, so expressions can be kept in sets.
 */
export interface Expression extends Span {
  readonly file: SourceFile;
  /** @internal */ readonly code: Code;
  /** @internal */ readonly node: SyntaxNode;
}

const known = new WeakMap<SyntaxNode, Expression>();

/** @internal */
export function expressionOf(code: Code, node: SyntaxNode): Expression {
  return cached(known, node, () => ({ file: code.file, start: node.start, end: node.end, code, node }));
}

export function sourceOf({ file, start, end }: Expression): string {
  return file.text.slice(start, end);
}

export function startOf({ file, start }: Expression): Place {
  return { path: file.path, offset: start };
}

/** The innermost expression with exactly this span. */
export function expressionAt(file: SourceFile, span: Span): Expression | undefined {
  const code = Code.of(file);
  const node = code?.nodeAt(span);
  return code && node && expressionOf(code, node);
}

/** Each call of a method in a file, with or without a receiver, and each call that takes it as `&:method`. */
export function callsIn(file: SourceFile, method: string): Expression[] {
  const code = Code.of(file);
  if (!code) return [];
  const written = code.occurrencesOf(method).flatMap((word) => {
    if (word.field === "method") return code.parentOf(word) ?? [];
    return code.isRead(word) && !code.bindingOf(word) && !code.isUnpacked(word) ? word : [];
  });
  const passed: SyntaxNode[] = [];
  const symbol = `&:${method}`;
  for (let at = file.text.indexOf(symbol); at >= 0; at = file.text.indexOf(symbol, at + 1)) {
    const argument = code.nodeAt({ start: at, end: at + symbol.length });
    const call = argument && code.around(argument, /^call$/);
    if (call) passed.push(call);
  }
  return [...written, ...passed].map((node) => expressionOf(code, node));
}

/** What stands in each `#{}` of a file, and for a template what each statement prints. */
export function printedIn(file: SourceFile): Expression[] {
  const code = Code.of(file);
  const found: Expression[] = [];
  if (!code) return found;
  walk(code.root, (node, above) => {
    const holder = above.at(-1);
    if (holder?.type === "interpolation" || (holder && isPrinted(file, node, holder)))
      found.push(expressionOf(code, node));
  });
  return found;
}

/** @internal Whether a template prints this statement, as in `<%= x %>` and in Haml's `= x`. */
export function isPrinted({ language, text }: SourceFile, { start }: SyntaxNode, holder: SyntaxNode): boolean {
  const isStatement = /^(program|body_statement|block_body|then|else)$/.test(holder.type);
  return language !== "ruby" && isStatement && /(=|#\{)\s*$/.test(text.slice(Math.max(0, start - 20), start));
}
