import type * as Levenshtein from "fastest-levenshtein";
import { lazy } from "./lazy.js";

const levenshtein = lazy<typeof Levenshtein>("fastest-levenshtein");

const LETTERS_FOR_ONE_SLIP = 3;
const LETTERS_FOR_TWO_SLIPS = 8;

function plain(word: string): string {
  return word.toLowerCase().replace(/[_-]/g, "");
}

function isSwap(a: string, b: string): boolean {
  const at = a.split("").findIndex((letter, position) => letter !== b[position]);
  return a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2) === b;
}

/** The letters of `word` outside the parts that `other` has too: 5 in `NotesController` beside `RolesController`. */
function ownLetters(word: string, other: string): number {
  const partsOf = (text: string): string[] => text.split(/[_-]|(?=\p{Lu})/u).map(plain);
  const shared = new Set(partsOf(other));
  return partsOf(word).reduce((sum, part) => sum + (shared.has(part) ? 0 : part.length), 0);
}

/** How many slips of the hand turn one word into the other, or `Infinity` if that is not how they differ. */
export function slips(word: string, other: string): number {
  const [a, b] = [plain(word), plain(other)];
  if (a === b) return 0;
  if (Math.abs(a.length - b.length) > 2 || Math.max(a.length, b.length) < LETTERS_FOR_ONE_SLIP) return Infinity;
  // Step1 and Step2 are two of a series.
  if (a.replace(/\d+/g, "0") === b.replace(/\d+/g, "0")) return Infinity;
  const distance = levenshtein().distance(a, b);
  if (distance === 1 || (distance === 2 && isSwap(a, b))) return 1;
  return distance === 2 && Math.max(ownLetters(word, other), ownLetters(other, word)) >= LETTERS_FOR_TWO_SLIPS
    ? 2
    : Infinity;
}

/** The first of the candidates with the least distance, unless all are infinitely far. */
export function closest<T>(candidates: Iterable<T>, distanceOf: (candidate: T) => number): T | undefined {
  let best: T | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const distance = distanceOf(candidate);
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** The candidate of which `word` may be a misspelling. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  return closest(candidates, (candidate) => slips(word, candidate));
}

/** A question to put before further advice. It is empty if no candidate is near. */
export function didYouMean(word: string, candidates: Iterable<string>, quote: string = '"'): string {
  const meant = nearest(word, candidates);
  return meant === undefined ? "" : `Did you mean ${quote}${meant}${quote}? `;
}
