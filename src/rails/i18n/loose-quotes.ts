/** Stands for each blank and line end at which a quoted text is folded. It is in no real text. */
const FOLD = "\uf8fe";

const BLOCK_SCALAR = String.raw`^([ \t]*)[^\n#]*[:-][ \t]+[|>][\d+-]*[ \t\r]*\n(?:\1[ \t].*\n|[ \t\r]*\n)*`;
const BEFORE_VALUE = String.raw`^[ \t]*(?:- +|(?:- +)?(?:"[^"\n]*"|'[^'\n]*'|[^\s#"'](?:(?!: ).)*): +)`;
const QUOTED = String.raw`'(?:[^']|'')*'|"(?:[^"\\]|\\[^])*"`;
const SCALAR = new RegExp(`${BLOCK_SCALAR}|(${BEFORE_VALUE})(${QUOTED})`, "gm");

/**
 * Ruby lets a quoted text go on in a line that is not indented, and old versions wrote such files. The YAML standard
 * does not. This puts each quoted text on one line, and keeps every offset.
 */
export function withQuotesJoined(text: string): string {
  return text.replace(SCALAR, (whole, _indent, before: string | undefined, quoted: string) =>
    before === undefined ? whole : before + quoted.replace(/\\?\s*\n\s*/g, (gap) => FOLD.repeat(gap.length)),
  );
}

/** A value of a text that was joined, as it is however deeply its lines are indented. */
export function withFoldsAlike(value: unknown): unknown {
  return typeof value === "string" ? value.replace(new RegExp(`${FOLD}+`, "g"), " ") : value;
}
