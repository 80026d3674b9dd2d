import type * as Crypto from "node:crypto";
import { createRequire } from "node:module";
import type * as Levenshtein from "fastest-levenshtein";

/** Loads a CommonJS package or a data file when it is first used, to keep start-up short. */
export function lazy<T>(specifier: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(specifier) as T);
}

const crypto = lazy<typeof Crypto>("node:crypto");

export function hashing(algorithm: "sha1" | "sha256"): Crypto.Hash {
  return crypto().createHash(algorithm);
}

const levenshtein = lazy<typeof Levenshtein>("fastest-levenshtein");

/** The candidate most like `word`. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const list = [...candidates];
  const distances = list.map((candidate) => levenshtein().distance(word.toLowerCase(), candidate.toLowerCase()));
  return list[distances.indexOf(distances.reduce((least, distance) => Math.min(least, distance), Infinity))];
}

/** Adds `value` to the list that `map` holds for `key`. */
export function pushTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const value of values) pushTo(groups, keyOf(value), value);
  return groups;
}

/** `1 file`, `2 files`. */
export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
