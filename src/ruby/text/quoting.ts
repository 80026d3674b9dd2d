import { memoized } from "../../support/memo.js";

const prefersSingleQuotes = memoized(({ text }: { text: string }): boolean => {
  const sample = text.slice(0, 20_000);
  return (sample.match(/'[^'"\n]*'/g)?.length ?? 0) > (sample.match(/"[^'"#\n]*"/g)?.length ?? 0);
});

/** A Ruby string, in the kind of quotes that the file prefers. No text can break out of it. */
export function quoted(file: { text: string } | undefined, text: string): string {
  if (file && prefersSingleQuotes(file) && !/['\\\p{Cc}]/u.test(text)) return `'${text}'`;
  return JSON.stringify(text).replace(/#(?=[{$@])/g, "\\#");
}
