import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import type { Reading } from "../../ruby/parse.js";
import { memoryCap } from "../../support/memory-cap.js";
import { FactCache } from "./cache.js";
import { readJob, type ReadJob } from "./worker.js";

export type ProgressListener = (stage: string, done: number, total: number) => void;

export interface ReaderOptions {
  /** How many threads parse, the calling one included. By default, as many as the machine and the work allow. */
  workers?: number;
  /** Called as long work goes on. */
  onProgress?: ProgressListener;
}

const BATCH_CHARACTERS = 40_000;
/** A thread is worth its start-up only if it gets about this much to parse. */
const CHARACTERS_PER_THREAD = 2_000_000;
/**
 * V8 optimizes the readers on a thread of its own, which keeps one core busy at first. A worker makes better use of
 * that core only past this much text.
 */
const CHARACTERS_FOR_LAST_CORE = 10_000_000;
const MAX_THREADS = 8;
/**
 * The batches queued for each worker. The main thread parses too, and can hand out more only between its own batches.
 */
const BATCHES_IN_HAND = 3;

/** Turns texts into facts, on a pool of threads that lives only as long as there is work. */
export class Readers {
  constructor(
    private readonly options: ReaderOptions,
    readonly cache?: FactCache,
  ) {}

  withCache(cache: FactCache | undefined): Readers {
    return new Readers(this.options, cache);
  }

  async read(jobs: readonly ReadJob[], stage: string): Promise<Reading[]> {
    const { cache } = this;
    const readings = new Array<Reading>(jobs.length);
    const batches: { job: ReadJob; at: number; key: string }[][] = [];
    let characters = 0;
    let done = 0;
    jobs.forEach((job, at) => {
      const key = cache ? FactCache.key(job.language + job.purpose, job.text) : "";
      const cached = cache?.get(key);
      if (cached !== undefined) {
        readings[at] = JSON.parse(cached) as Reading;
        done++;
        return;
      }
      if (characters >= batches.length * BATCH_CHARACTERS) batches.push([]);
      batches.at(-1)?.push({ job, at, key });
      characters += Math.min(job.text.length, BATCH_CHARACTERS) + 100;
    });

    const drain = async (run: (jobs: ReadJob[]) => Promise<(Reading | string)[]>, keep: number): Promise<void> => {
      while (batches.length > keep) {
        const batch = batches.pop() ?? [];
        const results = await run(batch.map(({ job }) => job));
        batch.forEach(({ at, key }, position) => {
          const result = results[position] ?? "";
          readings[at] = typeof result === "string" ? (JSON.parse(result) as Reading) : result;
          cache?.set(key, typeof result === "string" ? result : JSON.stringify(result));
        });
        this.options.onProgress?.(stage, (done += batch.length), jobs.length);
      }
    };

    const threads = Math.min(this.options.workers ?? worthwhileThreads(characters), batches.length) - 1;
    // Each thread reserves much address space, and one that gets none takes the whole process down.
    if (threads < 1 || memoryCap() !== undefined) {
      await drain(readHere, 0);
      return readings;
    }
    const { Tinypool } = await import("tinypool");
    const filename = pathToFileURL(createRequire(import.meta.url).resolve("#worker")).href;
    const pool = new Tinypool({
      filename,
      minThreads: threads,
      maxThreads: threads,
      concurrentTasksPerWorker: BATCHES_IN_HAND,
      execArgv: [],
    });
    try {
      const onWorker = (batch: ReadJob[]): Promise<string[]> => pool.run(batch) as Promise<string[]>;
      const feeders = Array.from({ length: threads * BATCHES_IN_HAND }, (_, at) =>
        drain(onWorker, Math.floor(at / threads)),
      );
      await Promise.all([...feeders, drain(readHere, 0)]);
    } finally {
      await pool.destroy();
    }
    return readings;
  }
}

function worthwhileThreads(characters: number): number {
  const cores = availableParallelism() - Number(characters < CHARACTERS_FOR_LAST_CORE);
  return Math.min(cores, MAX_THREADS, Math.ceil(characters / CHARACTERS_PER_THREAD));
}

async function readHere(jobs: ReadJob[]): Promise<Reading[]> {
  const readings: Reading[] = [];
  for (const job of jobs) readings.push(await readJob(job));
  // Lets the workers' answers, and Ctrl-C, come in.
  await new Promise((resolve) => setImmediate(resolve));
  return readings;
}
