import { setFlagsFromString } from "node:v8";

const CHARACTERS_IN_LARGE_PROJECT = 8_000_000;

/** V8 prints an error for a flag that it does not know, so flags are set only on the versions known to have them. */
function setFlags(flags: string): void {
  const major = Number.parseInt(process.versions.v8);
  if (major >= 11 && major <= 13) setFlagsFromString(flags);
}

/**
 * By default V8 spends seconds on inlining, and on optimizing the parsers' giant generated functions, and
 * Node waits for that before it exits. A run is too short to gain from it.
 */
export function tuneForShortRun(): void {
  setFlags("--no-turbo-inlining --wasm-tiering-budget=20000000");
}

/** By default the heap grows to four times what is in use before it is collected. Only a small project can afford that. */
export function tuneForSize(characters: number): void {
  if (characters > CHARACTERS_IN_LARGE_PROJECT) setFlags("--heap-growing-percent=50");
}
