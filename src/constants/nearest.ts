import { isConstantPath, lastSegment, segmentsOf } from "../ruby/names.js";
import { closest, slips } from "../support/nearest-word.js";
import type { ConstantIndex } from "./constant-index.js";
import { constantOfPath } from "./of-path.js";

/** The slips between a name and the end of a full name. The parts count singly, as a long namespace excuses nothing. */
function slipsToEnd(name: string, fullName: string): number {
  const given = segmentsOf(name);
  const end = segmentsOf(fullName).slice(-given.length);
  if (given.length !== end.length) return Infinity;
  const total = given.reduce((sum, key, at) => sum + slips(key, end[at] ?? ""), 0);
  return total > 2 ? Infinity : total;
}

/** The one of these full names of which `name` may be a misspelling. */
export function misspeltName(name: string, fullNames: readonly string[]): string | undefined {
  const depth = segmentsOf(name).length;
  return closest(fullNames, (each) => (segmentsOf(each).length === depth ? slipsToEnd(name, each) : Infinity));
}

/** The project's constant that a mistyped name, an unqualified one or a file's path means. Nothing, if none is near. */
export function nearestConstant({ index }: { index: ConstantIndex }, name: string): string | undefined {
  const inFile = isConstantPath(name) ? undefined : constantOfPath(index, name);
  if (inFile) return inFile.name;
  const names = index
    .all()
    .map((constant) => constant.name)
    .sort((a, b) => segmentsOf(a).length - segmentsOf(b).length);
  const namesakes = names.filter((each) => lastSegment(each) === lastSegment(name));
  return closest(names, (each) => slipsToEnd(name, each)) ?? (namesakes.length === 1 ? namesakes[0] : undefined);
}
