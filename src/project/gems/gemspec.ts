import { basename, dirname, join } from "node:path";
import type picomatch from "picomatch";
import { lazy } from "../../support/lazy.js";
import { entriesOf, readIfThere } from "../disk/folders.js";
import { joinPath } from "../paths.js";

const glob = lazy<typeof picomatch>("picomatch");
/** How far down a glob with `**` is followed. */
const DEEPEST = 6;

/** What a gemspec says, as far as it can be read without running it. */
export interface Gemspec {
  folder: string;
  name: string;
  requirePaths: string[];
}

export function readGemspec(path: string): Gemspec {
  const text = readIfThere(path) ?? "";
  // RubyGems and Bundler write out the gemspec of what they install, with this summary at the top.
  const stub = /^# stub: (\S+) \S+ \S+ (.+)/m.exec(text);
  const written = /^[^#\n]*(?:\.name\s*=|Specification\.new[ (])\s*["']([\w.-]+)["']/m.exec(text);
  const settings = [...text.matchAll(/^[^#\n]*\.require_paths?\s*(?:\+?=|<<)\s*(%w.[^\])}]*|\[[^\]]*|.*)/gm)];
  const paths = settings.flatMap(([, value = ""]) =>
    value.startsWith("%w")
      ? (value.slice(3).match(/\S+/g) ?? [])
      : [...value.matchAll(/["']([^"']+)["']/g)].map(([, each = ""]) => each),
  );
  return {
    folder: dirname(path),
    name: stub?.[1] ?? written?.[1] ?? basename(path, ".gemspec"),
    // Without a gemspec, the code may be in `src` as well as in `lib`.
    requirePaths: stub?.[2]?.split("\0") ?? (text === "" ? ["src"] : paths),
  };
}

/** The gemspecs of a repository or folder, outermost first. Unless given a glob, Bundler looks one folder down. */
export function gemspecsIn(top: string, pattern: string = "{*,*/*}.gemspec"): Gemspec[] {
  const depths = pattern.split(",").map((each) => each.split("/").length);
  const depth = /\*\*|\}.*\/|\/.*\{/.test(pattern) ? DEEPEST : Math.max(...depths);
  const paths: string[] = [];
  let level = [""];
  for (let at = 0; at < depth; at++) {
    level = level
      .flatMap((folder) => entriesOf(join(top, folder)).map((name) => joinPath(folder, name)))
      .filter((path) => !/(^|\/)(\.git|node_modules)$|\.rb$/.test(path));
    paths.push(...level.filter((path) => path.endsWith(".gemspec")));
  }
  const isChosen = paths.length > 1 && pattern !== "" ? glob()(pattern, { dot: true }) : (): boolean => true;
  return paths.filter((path) => isChosen(path)).map((path) => readGemspec(join(top, path)));
}
