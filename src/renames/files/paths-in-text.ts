import type { TextFile } from "../../project/reading/source-file.js";
import { memoized } from "../../support/memo.js";

// Each pattern starts with a plain character. One that starts with a lookbehind is tried at every offset, and takes
// several times as long.

/** Text with a slash in it, as a regexp may escape it too. The match starts at the first slash, and the group is what precedes it. */
const PATH = /\/(?<=(?<![\w.*\\/:@-])([\w.*\\-]*)\/)[\w.*\\/-]*/g;
/** A name without a slash is a path only after `require`, `-r`, `--require`, or a slash that opens the line. */
const REQUIRED_WORD =
  /(?:\brequire(?::| =>)?[ (]["']|-r(?<!\S-r) ?|--require[ =]|\/(?<=^\/))([\w-]+(?:\.rb)?)(?![\w./-])/gm;
const NAME = /["'/[( ]([\p{L}\p{N}_-]+)(?=["'/.\]) ])/gu;

export interface PathInText {
  text: string;
  start: number;
  /** The names of its folders and its file, without extensions. */
  names: string[];
}

/** All that is spelled like a path in a file. */
export const pathsInText = memoized(({ text }: TextFile): PathInText[] => {
  const found: PathInText[] = [];
  const add = (path: string, start: number): unknown =>
    found.push({ text: path, start, names: namesInPaths(` ${path.replace(/^-r|\\/g, "")} `) });
  for (const { 0: rest, 1: head = "", index } of text.matchAll(PATH)) add(head + rest, index - head.length);
  for (const { 0: whole, 1: word = "", index } of text.matchAll(REQUIRED_WORD))
    add(word, index + whole.length - word.length);
  return found;
});

/** The words of a text that stand where a path would have the name of a folder or file. */
export function namesInPaths(text: string): string[] {
  return Array.from(text.matchAll(NAME), (match) => match[1] ?? "");
}
