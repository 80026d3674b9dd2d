import { didYouMean, nearest } from "../support/nearest-word.js";

/** Whether a value has the look of an edit, a move, a rename or a change, or of a list of them. */
function describesWork(value: unknown): boolean {
  const has = (item: object, ...keys: string[]): boolean => keys.some((key) => key in item);
  return [value]
    .flat()
    .some(
      (item) =>
        typeof item === "object" &&
        item !== null &&
        ((has(item, "path") && has(item, "text", "levels")) ||
          (has(item, "to") && has(item, "from", "path")) ||
          (has(item, "title") && has(item, "edits", "shifts", "transfers", "moves", "newFiles", "renames"))),
    );
}

/**
 * For an object that does nothing, the key that was most likely meant to do something, and advice on it. A transform
 * may keep data of its own there, so not every unknown key is a mistake.
 */
export function strayKey(given: object, lists: readonly string[]): { key: string; advice: string } | undefined {
  const absent = lists.filter((key) => !(key in given));
  const unknown = Object.entries(given).filter(([key]) => !lists.includes(key));
  const [key] =
    unknown.find(([each, value]) => nearest(each, absent) !== undefined || describesWork(value)) ??
    // The keys of one edit or move may stand in the object itself.
    (describesWork(given) ? unknown.find(([each]) => each === "path" || each === "from") : undefined) ??
    [];
  if (key === undefined) return undefined;
  return {
    key,
    advice: `${didYouMean(key, lists)}The keys that renest reads are ${lists.join(", ")}, each with a list.`,
  };
}
