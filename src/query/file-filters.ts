import type { SourceFile } from "../project/reading/source-file.js";
import { memoized } from "../support/memo.js";

/** The first word of a string or symbol, and the sign after it: `staff` and `/` in `"/staff/items"`. */
const OPENING = /(?:["':]|%[qQs]?\W)\/?(\w+)(?=(\W?))/g;
const WORD_LIST = /%[wWiI]\W[^\])}]*/g;
const WORD = /(\w+)(\W?)/g;

/** How the literals of a file may start. Each word is there alone, and with the sign that follows it. */
const openingsOf = memoized(({ text }: SourceFile): ReadonlySet<string> => {
  const openings = new Set<string>();
  const listed = (text.match(WORD_LIST) ?? []).flatMap((list) => [...list.matchAll(WORD)]);
  for (const matches of [text.matchAll(OPENING), listed])
    for (const { 1: word = "", 2: sign = "" } of matches) openings.add(word).add(word + sign);
  return openings;
});

/**
 * For `Query.literals`: accepts the files in which a literal may start as one of these texts does, up to the sign after
 * its first word. `"staff/"` passes over a file that has only `:staff`, and so spares many more than `"staff"` does.
 */
export function mayStartLiteral(texts: Iterable<string>): (file: SourceFile) => boolean {
  const starts = new Set([...texts].flatMap((text) => /\w+\W?/.exec(text)?.[0] ?? []));
  return (file) => starts.size > 0 && haveCommonItem(starts, openingsOf(file));
}

function haveCommonItem(first: ReadonlySet<string>, second: ReadonlySet<string>): boolean {
  if (first.size > second.size) return haveCommonItem(second, first);
  for (const item of first) if (second.has(item)) return true;
  return false;
}
