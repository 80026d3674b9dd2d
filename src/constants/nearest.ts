import { lastSegment } from "../ruby/names.js";
import { nearest } from "../support/nearest-word.js";
import type { ConstantIndex } from "./constant-index.js";

/** The project's constant that a mistyped or unqualified name most likely means. */
export function nearestConstant({ index }: { index: ConstantIndex }, name: string): string | undefined {
  const constants = index.all();
  const namesakes = constants.filter(({ key }) => key === lastSegment(name));
  return nearest(
    name,
    (namesakes.length > 0 ? namesakes : constants).map((constant) => constant.name),
  );
}
