import { read, type Language, type Purpose, type Reading } from "../../ruby/parse.js";
import { namingFile } from "../../support/memory-cap.js";

export interface ReadJob {
  path: string;
  text: string;
  language: Language;
  purpose: Purpose;
}

export async function readJob({ path, text, language, purpose }: ReadJob): Promise<Reading> {
  try {
    return await read(text, language, purpose);
  } catch (error) {
    throw namingFile(path, error);
  }
}

/** Runs on a worker thread. JSON crosses threads faster than objects do, and goes into the cache as it is. */
export default async function readBatch(jobs: ReadJob[]): Promise<string[]> {
  const results: string[] = [];
  for (const job of jobs) results.push(JSON.stringify(await readJob(job)));
  return results;
}
