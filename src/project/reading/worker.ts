import { read, type Language, type Purpose } from "../../ruby/parse.js";

export interface ReadJob {
  text: string;
  language: Language;
  purpose: Purpose;
}

/** Runs on a worker thread. JSON crosses threads faster than objects do, and goes into the cache as it is. */
export default async function readBatch(jobs: ReadJob[]): Promise<string[]> {
  const results: string[] = [];
  for (const { text, language, purpose } of jobs) results.push(JSON.stringify(await read(text, language, purpose)));
  return results;
}
