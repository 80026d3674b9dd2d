import { memoized } from "../../support/memo.js";
import type { TextValue } from "../tree/values.js";
import type { Span } from "./spans.js";

const prefersSingleQuotes = memoized(({ text }: { text: string }): boolean => {
  const sample = text.slice(0, 20_000);
  return (sample.match(/'[^'"\n]*'/g)?.length ?? 0) > (sample.match(/"[^'"#\n]*"/g)?.length ?? 0);
});

/** A Ruby string, in the kind of quotes that the file prefers. No text can break out of it. */
export function quoted(file: { text: string } | undefined, text: string): string {
  if (file && prefersSingleQuotes(file) && !/['\\\p{Cc}]/u.test(text)) return `'${text}'`;
  return JSON.stringify(text).replace(/#(?=[{$@])/g, "\\#");
}

/** What constants, paths and keys are made of. Such text needs no escape in any kind of literal. */
const PLAIN = /^[\p{L}\p{N}_:/.#-]*$/u;

/**
 * The replacement that gives a string or symbol another text. Nothing, if the text needs quotes and the value has none
 * of its own, as in `%w[]`, in a heredoc or before an interpolation. A symbol stays one, since code may tell the two apart,
 * unless it becomes a constant's path: `const_get` takes that only as a string.
 */
export function retexted(
  file: { text: string },
  value: TextValue,
  text: string,
): (Span & { text: string }) | undefined {
  const { start, end, textStart } = value;
  const inner = { start: textStart, end: textStart + value.text.length };
  if (isBareSymbol(value)) {
    if (/^[\p{L}\p{N}_]+$/u.test(text)) return { ...inner, text };
    return { start, end, text: (text.includes("::") ? "" : ":") + quoted(file, text) };
  }
  const isBareKey = value.kind === "symbol" && textStart === start && file.text[end] === ":";
  if (isBareKey && !/^[\p{L}\p{N}_]+$/u.test(text)) return { start, end, text: quoted(file, text) };
  const added = newPart(value.text, text);
  const hasQuotes = start < textStart && inner.end < end;
  if (PLAIN.test(added) && !(hasQuotes && added.includes(file.text.charAt(inner.end)))) return { ...inner, text };
  return hasQuotes ? { start, end, text: (value.kind === "symbol" ? ":" : "") + quoted(file, text) } : undefined;
}

/** Whether it is written as `:name`, with no quotes. */
export function isBareSymbol({ kind, start, end, textStart, text }: TextValue): boolean {
  return kind === "symbol" && textStart === start + 1 && textStart + text.length === end;
}

/** `text` without the start and the end that it shares with `old`, which are valid in their literal already. */
function newPart(old: string, text: string): string {
  const most = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === text[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return text.slice(head, text.length - tail);
}
