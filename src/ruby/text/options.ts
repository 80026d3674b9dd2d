import { optionsOf, type CallValue } from "../tree/values.js";

/** The insertion that gives a call an option which it lacks, in the style of those that it has. `value` is Ruby. */
export function optionInsertion(
  text: string,
  call: CallValue,
  key: string,
  value: string,
): { offset: number; text: string } {
  const options = optionsOf(call);
  // An option that `**options` brings must still win.
  const splat = options.find((pair) => text.startsWith("**", pair.key.start))?.key;
  if (splat) return { offset: splat.start, text: `${key}: ${value}, ` };

  const last = options.at(-1);
  const usesArrows = last?.key.kind === "symbol" && text[last.key.start] === ":";
  const isBraced =
    last !== undefined && text[call.argsEnd - 1] === "}" && call.args.at(-1)?.start !== options[0]?.key.start;
  const separator = call.args.length > 0 ? ", " : call.parenthesized ? "" : " ";
  return {
    offset: isBraced ? last.value.end : call.argsEnd,
    text: `${separator}${usesArrows ? `:${key} =>` : `${key}:`} ${value}`,
  };
}
