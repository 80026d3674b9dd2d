import type { ChangeHandle } from "../../changes/name-map.js";
import type { Level } from "../../notes.js";
import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { isMigration } from "../../ruby/file-roles.js";
import { lineEnd } from "../../ruby/text/lines.js";
import type { Span } from "../../ruby/text/spans.js";
import type { RuleOutput } from "../../rules/output.js";
import { memoized } from "../../support/memo.js";
import { isDump } from "../records/dumps.js";

/** Where the text has this whole word. */
export function spansOf(text: string, word: string): Span[] {
  if (!text.includes(word)) return [];
  const pattern = new RegExp(String.raw`(?<=^|[^\p{L}\p{N}_]|\\[nt])${word}(?![\p{L}\p{N}_])`, "gu");
  return [...text.matchAll(pattern)].map(({ index }) => ({ start: index, end: index + word.length }));
}

/** Old migrations stay as they are, and Rails writes the schema anew. */
export function isHistory(path: string): boolean {
  return isMigration(path) || isDump(path);
}

export function codeWith({ files }: Project, word: string): SourceFile[] {
  return files.filter(({ path, text }) => text.includes(word) && !isHistory(path));
}

/** Lists a place, and no later one in its line. */
export function listMention(
  out: RuleOutput,
  change: ChangeHandle,
  { path, text }: { path: string; text: string },
  offset: number,
  message: string,
  { remedy, level }: { remedy?: string; level?: Level } = {},
): void {
  const end = lineEnd(text, offset);
  const known = listed(out);
  if (known.size < known.add(`${path}:${end}`).size)
    out.review(change, { path, offset }, "table-mention", message, remedy, level);
}

const listed = memoized((_: RuleOutput) => new Set<string>());
