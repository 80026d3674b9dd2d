import type { Edit } from "../changes/change.js";
import type { Comparison } from "../changes/meaning/comparison.js";
import { checkDefinitions } from "../changes/meaning/definitions.js";
import { checkEvaluations } from "../changes/meaning/evaluations.js";
import { checkLiterals, checkMagicComments } from "../changes/meaning/literals.js";
import { checkLoading } from "../changes/meaning/loading.js";
import { checkStrayReferences } from "../changes/meaning/references.js";
import { inTextOrder } from "../changes/splice.js";
import { isSource } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { groupBy } from "../support/collections.js";
import type { Reread, Rereader } from "./rereader.js";
import type { Trial } from "./trial.js";

/** Checks all that no respelling can mend: definitions, loading, evaluated code, literals and magic comments. */
export async function verify(
  comparison: Comparison,
  { changes, deltas, rereads }: Trial,
  rereader: Rereader,
): Promise<void> {
  const rewritten = [...rereads.values()].map(({ source }) => source);
  checkStrayReferences(comparison, rewritten);
  checkDefinitions(comparison, rewritten);
  checkEvaluations(comparison);
  await checkLoading(comparison, deltas, changes);

  const edits = groupBy(inTextOrder(changes.flatMap((change) => change.edits ?? [])), ({ path }) => path);
  const carriesCode = new Set(changes.flatMap(({ transfers = [] }) => transfers.map(({ path }) => path)));
  const inDoubt: SourceFile[] = [];
  for (const { before, after } of deltas) {
    const reread = rereads.get(after.path);
    if (!isSource(before) || before.language !== "ruby" || !reread) continue;
    checkMagicComments(comparison, before);
    if (before.facts.literalLines.length + reread.literals.length === 0) continue;
    if (carriesCode.has(before.path) || !keepsLiteralText(comparison, before, reread, edits.get(before.path) ?? []))
      inDoubt.push(before);
  }
  for (const { source, literals } of await rereader.readOriginals(inDoubt)) {
    checkLiterals(
      comparison,
      source,
      literals,
      edits.get(source.path) ?? [],
      (path) => rereads.get(path)?.literals ?? [],
    );
  }
}

/**
 * Whether no edit is near a delimiter, and each literal that Prism finds over lines of the new text is
 * old text, letter for letter. Then no value can differ, and Prism need not read the old text too.
 */
function keepsLiteralText(
  { draft }: Comparison,
  before: SourceFile,
  { source, literals }: Reread,
  edits: readonly Edit[],
): boolean {
  const isNearDelimiter = ({ start, end, text }: Edit): boolean =>
    /["'`%/\\#]|<</.test(text + before.text.slice(start, end)) ||
    /<<[~-]?\w*$|%\w?$/.test(before.text.slice(Math.max(0, start - 40), start));
  if (edits.some(isNearDelimiter)) return false;
  return literals.every(({ start, end }) => {
    const origin = draft.backward({ path: source.path, offset: start - 1 });
    return origin?.path === before.path && before.text.startsWith(source.text.slice(start - 1, end + 1), origin.offset);
  });
}
