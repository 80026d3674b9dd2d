import type { Change } from "../changes/change.js";
import { quoted, type Renaming } from "../changes/renaming.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { isText, option, optionsOf, type CallValue } from "../ruby/tree/values.js";

/** Gives a call a keyword option, or that option another value. A symbol is written as one where it can be. */
export function setOption(
  renaming: Renaming,
  change: Change,
  file: SourceFile,
  call: CallValue,
  key: string,
  text: string,
  as: "string" | "symbol" = "string",
): void {
  const existing = option(call, key);
  const literal = as === "symbol" && /^\w+$/.test(text) ? `:${text}` : quoted(file, text);
  if (isText(existing)) return renaming.editText(change, file, existing, text);
  if (existing) return renaming.edit(change, file.path, existing, literal);

  // An option that `**options` brings must still win.
  const splat = optionsOf(call).find((pair) => file.text.startsWith("**", pair.key.start))?.key;
  if (splat) return renaming.edit(change, file.path, { start: splat.start, end: splat.start }, `${key}: ${literal}, `);

  const last = optionsOf(call).at(-1);
  const usesArrows = last !== undefined && last.key.kind === "symbol" && file.text[last.key.start] === ":";
  const isBraced =
    last !== undefined &&
    file.text[call.argsEnd - 1] === "}" &&
    call.args.at(-1)?.start !== optionsOf(call)[0]?.key.start;
  const at = isBraced ? last.value.end : call.argsEnd;
  const separator = call.args.length > 0 ? ", " : call.parenthesized ? "" : " ";
  renaming.edit(
    change,
    file.path,
    { start: at, end: at },
    `${separator}${usesArrows ? `:${key} =>` : `${key}:`} ${literal}`,
  );
}
