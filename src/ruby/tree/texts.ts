import type { Span } from "../text/spans.js";
import { walk } from "./navigate.js";
import type { SyntaxTree } from "./syntax.js";

/** Gives each node and comment its `text`. It is not enumerable, or a printed tree would repeat the file at each level. */
export function addTexts({ root, comments }: SyntaxTree, source: string): void {
  const add = (span: Span): unknown =>
    Object.defineProperty(span, "text", {
      value: source.slice(span.start, span.end),
      writable: true,
      configurable: true,
    });
  walk(root, add);
  comments.forEach(add);
}
