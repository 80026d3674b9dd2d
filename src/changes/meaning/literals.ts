import type { SourceFile } from "../../project/reading/source-file.js";
import type { LiteralValue } from "../../ruby/prism/literals.js";
import { magicComments } from "../../ruby/text/comments.js";
import { countUpTo } from "../../support/collections.js";
import type { Edit } from "../change.js";
import type { Comparison } from "./comparison.js";

/**
 * Checks that each literal of a file has the same value afterwards, by Prism's account on both sides.
 * A literal that an edit reaches into is meant to change.
 */
export function checkLiterals(
  comparison: Comparison,
  file: SourceFile,
  literals: readonly LiteralValue[],
  edits: readonly Edit[],
  literalsAfter: (newPath: string) => readonly LiteralValue[],
): void {
  for (const { start, end, value } of literals) {
    const lastEdit = edits[countUpTo(edits, end - 1, (edit) => edit.start) - 1];
    const isMeant = lastEdit !== undefined && lastEdit.end > start;
    // The literal is found again by its last character, since re-indenting may replace its first.
    const moved = end > start && !isMeant ? comparison.draft.forward({ path: file.path, offset: end - 1 }) : undefined;
    if (!moved) continue;
    const candidates = literalsAfter(moved.path);
    const fresh = candidates[countUpTo(candidates, moved.offset, (literal) => literal.start) - 1];
    const freshValue = fresh && fresh.end > moved.offset ? fresh.value : "";
    if (freshValue === value) continue;
    comparison.mismatched.add(file.path);
    comparison.fail({ path: file.path, offset: start }, "literal-changed", "the value of a literal would change");
    return;
  }
}

/** Checks that no magic comment is pushed to where Ruby ignores it. */
export function checkMagicComments(comparison: Comparison, file: SourceFile): void {
  for (const { start } of magicComments(file.text)) {
    const place = { path: file.path, offset: start };
    const moved = comparison.draft.forward(place);
    const newText = moved && comparison.after.textFile(moved.path)?.text;
    if (newText !== undefined && !magicComments(newText).some((comment) => comment.start === moved?.offset)) {
      comparison.fail(
        place,
        "literal-changed",
        "a magic comment would no longer be at the top, where Ruby reads it",
        "Put new code below the magic comments.",
      );
    }
  }
}
