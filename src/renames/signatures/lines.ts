import { lineAt, lineEnd, lineStart, nextLineStart } from "../../ruby/text/lines.js";
import type { Span } from "../../ruby/text/spans.js";
import type { Declaration } from "./outline.js";

const MAGIC_COMMENT = /^\s*#\s*(typed|frozen_string_literal|resolve-type-names|(en)?coding)\s*:/;

/** Whether nothing but a comment shares its first and last line. */
export function hasOwnLines(text: string, { start, end }: Span): boolean {
  return (
    text.slice(lineStart(text, start), start).trim() === "" && /^\s*(#|$)/.test(text.slice(end, lineEnd(text, end)))
  );
}

/** The whole lines of a declaration and of the comment above it. */
export function linesOf(text: string, { start, end }: Span): Span {
  let first = lineStart(text, start);
  while (first > 0 && /^\s*#/.test(lineAt(text, first - 1)) && !MAGIC_COMMENT.test(lineAt(text, first - 1)))
    first = lineStart(text, first - 1);
  return { start: first, end: nextLineStart(text, end) };
}

/** The first and last line of a wrapper, with the blank lines inside them. Nothing, if more would be lost with them. */
export function wrapperLines(text: string, wrapper: Declaration): [Span, Span] | undefined {
  const { start, end } = linesOf(text, wrapper);
  const isPlain =
    start === lineStart(text, wrapper.start) &&
    hasOwnLines(text, wrapper) &&
    text.slice(wrapper.headerEnd, lineEnd(text, wrapper.headerEnd)).trim() === "" &&
    lineAt(text, wrapper.end).trim() === "end";
  if (!isPlain) return undefined;
  const body = text.slice(wrapper.headerEnd, lineStart(text, wrapper.end));
  return [
    { start, end: lineStart(text, wrapper.headerEnd + body.search(/\S/)) },
    { start: nextLineStart(text, wrapper.headerEnd + body.trimEnd().length), end },
  ];
}

/** The blank lines that have no use once these whole lines are gone. `bodies` are where the bodies of classes start. */
export function spareBlankLines(text: string, gone: readonly Span[], bodies: ReadonlySet<number>): Span[] {
  const spare: Span[] = [];
  const runs: Span[] = [];
  for (const { start, end } of [...gone].sort((a, b) => a.start - b.start)) {
    const run = runs.at(-1);
    if (run && text.slice(run.end, start).trim() === "") {
      if (run.end < start) spare.push({ start: run.end, end: start });
      run.end = end;
    } else runs.push({ start, end });
  }
  for (const { start, end } of runs) {
    const followsBlank = start > 0 && lineAt(text, start - 1).trim() === "";
    const next = lineAt(text, end).trim();
    if (next === "" && (followsBlank || bodies.has(start))) spare.push({ start: end, end: nextLineStart(text, end) });
    else if (followsBlank && /^end\b/.test(next)) spare.push({ start: lineStart(text, start - 1), end: start });
  }
  return spare;
}
