import type * as Levenshtein from "fastest-levenshtein";
import { lazy } from "./lazy.js";

const levenshtein = lazy<typeof Levenshtein>("fastest-levenshtein");

/** The candidate most like `word`. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const list = [...candidates];
  const distances = list.map((candidate) => levenshtein().distance(word.toLowerCase(), candidate.toLowerCase()));
  return list[distances.indexOf(distances.reduce((least, distance) => Math.min(least, distance), Infinity))];
}
