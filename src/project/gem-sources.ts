import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { FactCache } from "./cache.js";
import { entriesOf, readIfThere } from "./disk.js";
import { requirePaths } from "./gem-locations.js";

/** Code that a generator copies into an app. The gem never loads it. */
const GENERATOR_TEMPLATE = /(generators?|install|commands?|cli)[/\\](.*[/\\])?templates[/\\]/;

/** What a search of its text tells about one file of a gem, without parsing it. */
export interface GemFile {
  path: string;
  isAutoloaded: boolean;
  /** The top-level namespaces that it opens. */
  opens: string[];
  /** The last segment of each name that it defines. */
  defines: string[];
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
  const captures = (text: string, pattern: RegExp): string[] => [
    ...new Set([...text.matchAll(pattern)].map((match) => match[1] ?? match[2] ?? "")),
  ];
  const files = sources.map(({ path, text }) => ({
    path: join(folder, path),
    isAutoloaded: usesZeitwerk || path.startsWith(`app${sep}`),
    opens: captures(text, /^(?:class|module) +(?:::)?(\w+)/gm),
    defines: captures(text, /^[ \t]*(?:(?:class|module) +(?:\w*::)*(\w+)|([A-Z]\w*) *= )/gm),
  }));
  cache?.set(key, JSON.stringify(files));
  return files;
}
