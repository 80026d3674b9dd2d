import { segmentsOf } from "../ruby/names.js";
import type { ConstantIndex } from "./constant-index.js";
import type { Scope } from "./constant.js";
import type { Moment, Resolution } from "./lookup.js";

export interface SpellingRequest {
  /** The full name to reach. */
  target: string;
  scope: Scope;
  moment?: Moment;
  /** Whether to keep clear of classes and modules that may hide the first segment. */
  certain: boolean;
  /** A full path to shorten in place of the target's own name, as `File::NULL` is for `File::Constants::NULL`. */
  via?: string;
}

/** Whether the path goes through a private constant, which only a bare name may reach. */
export function passesPrivate(path: string, { steps }: Resolution): boolean {
  return steps.some((step, at) => step.isPrivate && (at > 0 || path.startsWith("::")));
}

/** Whether `path` reaches the target, whichever of the constants on its way have been loaded by then. */
export function reaches(index: ConstantIndex, path: string, request: SpellingRequest): boolean {
  return [undefined, request.moment].every((moment) => {
    const resolution = index.lookup.resolve(path, request.scope, moment);
    if (resolution.target !== request.target || passesPrivate(path, resolution)) return false;
    if (request.certain && resolution.steps.some((step, at) => at > 0 && step.mayBePrivate)) return false;
    return !request.certain || resolution.doubts.length === 0;
  });
}

/** The shortest path that reaches the target from the scope, if there is one. */
export function shortestSpelling(index: ConstantIndex, request: SpellingRequest): string | undefined {
  const { target, via = target } = request;
  const candidates = [...new Set([via, target])].flatMap((full) => {
    const keys = segmentsOf(full);
    return [...keys.map((_, at) => keys.slice(-at - 1).join("::")), `::${full}`];
  });
  return candidates.find((path) => !path.includes("<") && reaches(index, path, request));
}
