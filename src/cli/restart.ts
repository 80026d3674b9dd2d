import { RenestError } from "../errors.js";
import { lackOfMemory, memoryCap, reservesLittle, SMALL_RESERVATIONS } from "../support/memory-cap.js";

const WASM_PAGE_BYTES = 2 ** 16;
const MAX_WASM_PAGES = 2 ** 16;
const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** How V8 ends when an allocation fails. */
const CRASHES = ["SIGABRT", "SIGTRAP", "SIGILL", "SIGSEGV"];

/** The flags that make Node fit under `ulimit -v` count only when it starts. */
export function needsRestart(): boolean {
  return !reservesLittle() && memoryCap() !== undefined;
}

/** Runs the same command in a Node that fits under the cap, and ends as that does. */
export async function restartUnderCap(argv: readonly string[]): Promise<number> {
  const { spawn } = await import("node:child_process");
  const cap = memoryCap() ?? 0;
  // Each of the two parsers reserves all that it may ever use, which must leave room for the heap.
  const pages = Math.min(MAX_WASM_PAGES, Math.floor(cap / 8 / WASM_PAGE_BYTES));
  const flags = [...process.execArgv, SMALL_RESERVATIONS, `--wasm-max-mem-pages=${pages}`];
  const child = spawn(process.execPath, [...flags, process.argv[1] ?? "", ...argv], {
    stdio: "inherit",
    // glibc would reserve 64 MiB for each thread that allocates.
    env: { MALLOC_ARENA_MAX: "1", ...process.env },
  });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of FORWARDED) process.on(signal, forward);
  const end = await new Promise<number | NodeJS.Signals>((resolve, reject) => {
    child.on("exit", (code, signal) => resolve(signal ?? code ?? 2));
    child.on("error", ({ message }) =>
      reject(
        new RenestError(`Cannot restart Node to fit the memory cap of \`ulimit -v\`: ${message}. Remove the cap.`),
      ),
    );
  });
  for (const signal of FORWARDED) process.off(signal, forward);
  if (typeof end === "number") return end;
  if (CRASHES.includes(end)) throw new RenestError(`Node crashed (${end}), most likely because ${lackOfMemory(true)}`);
  process.kill(process.pid, end);
  return 2;
}
