import { setFlagsFromString } from "node:v8";

/**
 * By default V8 spends seconds on inlining, and on optimizing the parsers' giant generated functions, and
 * Node waits for that before it exits. A run is too short to gain from it.
 * V8 prints an error for a flag that it does not know, hence the test of its version.
 */
export function tuneForShortRun(): void {
  const major = Number.parseInt(process.versions.v8);
  if (major < 11 || major > 13) return;
  setFlagsFromString("--no-turbo-inlining --wasm-tiering-budget=20000000");
  // Otherwise the heap grows to four times what is in use before it is collected.
  setFlagsFromString("--heap-growing-percent=50");
}
