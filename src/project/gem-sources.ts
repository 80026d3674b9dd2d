import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { skim, type Skimmed } from "../ruby/skim.js";
import { FactCache } from "./cache.js";
import { entriesOf, readIfThere } from "./disk.js";
import { requirePaths } from "./gem-locations.js";

/** Code that a generator copies into an app. The gem never loads it. */
const GENERATOR_TEMPLATE = /(generators?|install|commands?|cli)[/\\](.*[/\\])?templates[/\\]/;

/** One file of a gem, not yet parsed. */
export interface GemFile extends Skimmed {
  path: string;
  isAutoloaded: boolean;
}

/** The Ruby files of a gem. A released gem never changes, so its list is taken from the cache if one is given. */
export function filesOfGem(folder: string, cache: FactCache | undefined): GemFile[] {
  const key = FactCache.key("gem", folder);
  const known = cache?.get(key);
  if (known !== undefined) return JSON.parse(known) as GemFile[];

  const inside = [...requirePaths(folder), "app"].filter((name) => entriesOf(join(folder, name)).length > 0);
  const paths = inside.flatMap((name) =>
    readdirSync(join(folder, name), { recursive: true, encoding: "utf8" }).map((path) => join(name, path)),
  );
  const sources = [...new Set(paths)]
    .filter((path) => path.endsWith(".rb") && !GENERATOR_TEMPLATE.test(path))
    .sort()
    .map((path) => ({ path, text: readIfThere(join(folder, path)) ?? "" }));
  const usesZeitwerk = sources.some(({ text }) => text.includes("Zeitwerk::Loader"));
  const files = sources.map(({ path, text }) => ({
    path: join(folder, path),
    isAutoloaded: usesZeitwerk || path.startsWith(`app${sep}`),
    ...skim(text),
  }));
  cache?.set(key, JSON.stringify(files));
  return files;
}
