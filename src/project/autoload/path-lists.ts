import type { Call } from "../../ruby/facts/facts.js";
import { withoutRoot } from "../../ruby/names.js";
import type { SourceFile } from "../reading/source-file.js";

/** The lists in an app's `config` from which Rails makes the roots of its autoloaders. */
export type PathList = "autoload" | "autoload_once" | "eager_load";

/** A statement that takes folders out of a list, with its block or the lines that continue it. */
const REMOVAL =
  /^[^#\n]*?([\w:.]*(?:autoload|autoload_once|eager_load)_paths)\s*(?:-=|\.(?:delete|delete_if|reject!)(?!\w)|=.*_paths(?:\.reject\b| - ))((?:.*(?:[,([{]|\bdo(?: \|\w+\|)?|\{ *\|\w+\|)[ \t]*\r?\n)*.*)/gm;

/** The folders that an engine puts on the autoload path by including a gem's module. */
const ROOTS_BY_MIXIN: ReadonlyMap<string, readonly string[]> = new Map([
  ["Flickwerk", ["app/patches/*"]],
  [
    "SolidusSupport::EngineExtensions",
    [
      "app/{patches,decorators}/*",
      "lib/{patches,decorators}/*/*",
      "lib/{controllers,components}/{admin,api,backend,frontend}",
    ],
  ],
]);

/** Rails gathers all the lists in `ActiveSupport::Dependencies.autoload_paths`. */
function listNamedIn(text: string): PathList | "all" {
  if (/eager_load(_paths|: true)/.test(text)) return "eager_load";
  if (text.includes("Dependencies")) return "all";
  return text.includes("autoload_once") ? "autoload_once" : "autoload";
}

/** Which list a call such as `config.autoload_paths += […]` changes, and by which assignment, if it is one. */
export function listChange({ text }: SourceFile, call: Call): { list: PathList | "all"; operator?: string } {
  const head = text.slice(call.start, call.end);
  const [, target, operator] = /^(.*?_paths)\s*([-+|]?=)?/s.exec(head) ?? [];
  return { list: listNamedIn(target ?? head), ...(operator !== undefined && { operator }) };
}

/**
 * The removals from a list, each with a test of whether it names a folder of the app. They often go by a block or a
 * regular expression, so they are read as text: `"app", "admin"` and `/app\/admin\z/` both name `app/admin`.
 */
export function removalsIn({ text }: SourceFile): { list: PathList | "all"; names: (folder: string) => boolean }[] {
  return [...(text.includes("_paths") ? text.matchAll(REMOVAL) : [])].map(([, target = "", rest = ""]) => {
    const written = rest.replace(/["']\s*,\s*["'](?!app\b)|\\\//g, "/");
    const folders = written.match(/\b(app|lib)(\/\w+)*(?![\w*]|\/[\w*#])/g) ?? ([] as string[]);
    return { list: listNamedIn(target), names: (folder) => folders.includes(folder) };
  });
}

export function rootsAddedByMixins({ facts }: SourceFile): string[] {
  return facts.mixins.flatMap(({ path }) => ROOTS_BY_MIXIN.get(withoutRoot(path)) ?? []);
}
