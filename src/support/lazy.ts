import { createRequire } from "node:module";

/** Loads a CommonJS package or a data file when it is first used, to keep start-up short. */
export function lazy<T>(specifier: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(specifier) as T);
}
