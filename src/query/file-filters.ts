import type { SourceFile } from "../project/reading/source-file.js";
import { memoized } from "../support/memo.js";

/** The word after each quote, colon or bracket: `staff` in `"/staff/items"`, `:staff` and `%w[staff]`. */
const openingWords = memoized(({ text }: SourceFile): ReadonlySet<string> => new Set(text.match(/(?<=["':[]\/?)\w+/g)));

/** For `Query.literals`: accepts the files in which a literal may start with the same word as one of these texts. */
export function mayStartLiteral(texts: Iterable<string>): (file: SourceFile) => boolean {
  const words = [...new Set([...texts].flatMap((text) => /\w+/.exec(text)?.[0] ?? []))];
  return (file) => words.some((word) => openingWords(file).has(word));
}
