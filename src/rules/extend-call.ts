import type { ChangeHandle } from "../changes/name-map.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { optionInsertion } from "../ruby/text/options.js";
import type { CallValue } from "../ruby/tree/values.js";
import type { RuleOutput } from "./output.js";

/** Gives a call a first argument and further options at once. Each is Ruby. */
export function extendCall(
  out: RuleOutput,
  change: ChangeHandle,
  { file, call }: { file: SourceFile; call: CallValue },
  first: string | undefined,
  options: readonly (readonly [key: string, value: string])[],
): void {
  const insert = (offset: number, text: string): void =>
    out.edit(change, file.path, { start: offset, end: offset }, text);
  const [existing] = call.args;
  if (!existing) {
    const all = [...(first ? [first] : []), ...options.map(([key, value]) => `${key}: ${value}`)];
    return insert(call.argsEnd, (call.parenthesized ? "" : " ") + all.join(", "));
  }
  if (first) insert(existing.start, `${first}, `);
  const insertions = options.map(([key, value]) => optionInsertion(file.text, call, key, value));
  if (insertions[0]) insert(insertions[0].offset, insertions.map(({ text }) => text).join(""));
}
