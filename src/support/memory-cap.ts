import { readFileSync } from "node:fs";
import { RenestError } from "../errors.js";

/** Node reserves 10 GB of addresses for each parser on each thread, unless it is started with this. */
export const SMALL_RESERVATIONS = "--disable-wasm-trap-handler";
/** Under a cap of this size, all those reservations fit. */
const AMPLE_BYTES = 2 ** 38;

/** The bytes of address space that `ulimit -v` allows, if that is few enough to matter. Only Linux enforces it. */
export function memoryCap(): number | undefined {
  if (process.platform !== "linux") return undefined;
  try {
    const bytes = Number(/^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"))?.[1]);
    return bytes < AMPLE_BYTES ? bytes : undefined;
  } catch {
    return undefined;
  }
}

export function reservesLittle(): boolean {
  return process.execArgv.includes(SMALL_RESERVATIONS);
}

/** The cause and remedy, for a message that says what ran out of memory. */
export function lackOfMemory(hasFlag: boolean = reservesLittle()): string {
  const cap = memoryCap();
  if (cap === undefined) return "there is not enough memory. Free some, or pass --workers 1.";
  const limit = `there is not enough memory under the cap of ${Math.round(cap / 2 ** 20)} MiB that \`ulimit -v\` sets`;
  return `${limit}. Raise the cap${hasFlag ? "" : `, or start Node with ${SMALL_RESERVATIONS}`}.`;
}

/** A parser got no memory. That says nothing of the file, so it must not become a skip or go into the cache. */
export class OutOfMemory extends RenestError {
  constructor(path: string = "Ruby code") {
    super(`Cannot read ${path}: ${lackOfMemory()}`);
  }
}

/** The error to pass on for one that was thrown while this file was parsed. */
export function namingFile(path: string, error: unknown): unknown {
  return error instanceof OutOfMemory ? new OutOfMemory(path) : error;
}

/** Whether WebAssembly threw this because it could not get its memory. */
export function isAllocationFailure(error: unknown): boolean {
  return error instanceof RangeError && /out of memory|allocat/i.test(error.message);
}
