import { isSource } from "../../project/project.js";
import type { TextFile } from "../../project/reading/source-file.js";
import { constantPathsIn, segmentsOf } from "../../ruby/names.js";
import { contains } from "../../ruby/text/spans.js";
import { countUpTo } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";

export interface NameInText {
  written: string;
  keys: readonly string[];
  start: number;
  /** It is a namespace in front of something computed, as in `"Vehicle::#{kind}"`. */
  isPrefix: boolean;
}

/** All that is spelled like a constant in a file, other than its references and the names of its definitions. */
export const namesInText = memoized((file: TextFile): NameInText[] => {
  const { text } = file;
  const { references = [], definitions = [] } = isSource(file) ? file.facts : {};
  const defined = new Set(definitions.flatMap(({ pathStart, nameStart }) => [pathStart, pathStart + 2, nameStart]));
  const found: NameInText[] = [];
  for (const { 0: written, index: start } of constantPathsIn(text)) {
    const reference = references[countUpTo(references, start, (each) => each.start) - 1];
    if ((reference && contains(reference, start)) || defined.has(start)) continue;
    const end = start + written.length;
    const isPrefix = text.startsWith("::", end) && /[#%"']/.test(text[end + 2] ?? "");
    found.push({ written, keys: segmentsOf(written), start, isPrefix });
  }
  return found;
});
