import { join, sep } from "node:path";
import { skim, type Skimmed } from "../../ruby/facts/skim.js";
import { FactCache } from "../reading/cache.js";
import type { GemContents } from "./contents.js";

/** Code that a generator copies into an app. The gem never loads it. */
const GENERATOR_TEMPLATE = /(generators?|install|commands?|cli)[/\\](.*[/\\])?templates[/\\]/;
/** What a gem that is required from its very top keeps there beside its code. */
const NOT_ITS_CODE = /^(test|spec|features|examples?|vendor|node_modules)[/\\]/;

/** One file of a gem, not yet parsed. */
export interface GemFile extends Skimmed {
  path: string;
  isAutoloaded: boolean;
}

/** The Ruby files of a gem. A released gem never changes, so its list is taken from the cache if one is given. */
export function filesOfGem(gem: GemContents, factCache: FactCache | undefined): GemFile[] {
  const { location } = gem;
  const cache = gem.isReleased ? factCache : undefined;
  const key = FactCache.key("gem", location);
  const known = cache?.get(key);
  if (known !== undefined) return JSON.parse(known) as GemFile[];

  const sources = sourcesOfGem(gem);
  const usesZeitwerk = sources.some(({ text }) => text.includes("Zeitwerk::Loader"));
  const files = sources.map(({ path, text }) => ({
    path: join(location, path),
    isAutoloaded: usesZeitwerk || path.startsWith(`app${sep}`),
    ...skim(text),
  }));
  cache?.set(key, JSON.stringify(files));
  return files;
}

/** The text of each Ruby file that a gem loads, by its path from the gem's top. */
export function sourcesOfGem(gem: GemContents): { path: string; text: string }[] {
  const paths = [...gem.requirePaths, "app"].flatMap((folder) =>
    gem.pathsBelow(folder).filter((path) => folder !== "." || !NOT_ITS_CODE.test(path)),
  );
  return [...new Set(paths)]
    .filter((path) => path.endsWith(".rb") && !GENERATOR_TEMPLATE.test(path))
    .sort()
    .map((path) => ({ path, text: gem.read(join(gem.location, path)) ?? "" }));
}
