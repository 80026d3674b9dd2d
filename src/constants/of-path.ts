import { isWithin, segmentsOf } from "../ruby/names.js";
import type { ConstantIndex } from "./constant-index.js";
import type { Constant } from "./constant.js";

function partsOf(path: string): string[] {
  return path
    .replace(/\.rb$/, "")
    .split(/[/\\]/)
    .filter((part) => !/^\.{0,2}$/.test(part));
}

/** How many parts two lists share at their ends, whatever their case and underscores. */
function sharedEnd(first: readonly string[], second: readonly string[]): number {
  const plain = (part: string | undefined): string | undefined => part?.toLowerCase().replaceAll("_", "");
  let count = 0;
  while (count < first.length && plain(first.at(-1 - count)) === plain(second.at(-1 - count))) count++;
  return count;
}

/** The items with the highest score, if that is above 0. */
function best<T>(items: readonly T[], scoreOf: (item: T) => number): T[] {
  const scores = items.map(scoreOf);
  const highest = scores.reduce((a, b) => Math.max(a, b), 1);
  return items.filter((_, at) => scores[at] === highest);
}

/** The one constant that a file or folder is for. The path may be absolute, or start anywhere in the project. */
export function constantOfPath(index: ConstantIndex, path: string): Constant | undefined {
  const given = partsOf(path);
  const fit = (parts: string[]): number => {
    const shared = sharedEnd(given, parts);
    return shared === Math.min(given.length, parts.length) ? shared : 0;
  };
  const inFile = best(index.all(), ({ definitions }) =>
    definitions.reduce((most, { file }) => Math.max(most, file.gem ? 0 : fit(partsOf(file.path))), 0),
  );
  const named = best(inFile, ({ name }) => sharedEnd(given, segmentsOf(name)));
  const found =
    named.length > 0
      ? named
      : inFile.length > 0
        ? withoutWrappers(inFile)
        : best(index.all(), ({ name }) => (path.endsWith(".rb") ? 0 : fit(segmentsOf(name))));
  return found.length === 1 ? found[0] : undefined;
}

/** Of the constants of a file, the classes and modules that hold no other. */
function withoutWrappers(constants: readonly Constant[]): Constant[] {
  const namespaces = constants.filter(({ kind }) => kind === "class" || kind === "module");
  return namespaces.filter((outer) => !namespaces.some((inner) => inner !== outer && isWithin(inner.name, outer.name)));
}
