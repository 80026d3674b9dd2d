import type { Constant } from "../../constants/constant.js";

/** What an expression holds, as far as classes go. */
export interface Held {
  /** A class or an instance of one, or a list of either. */
  what: "class" | "instance" | "classes" | "instances";
  /** The classes that it may be. Absent if they are not known. */
  among?: readonly Constant[];
}

export function unionOf(lists: readonly (readonly Constant[] | undefined)[]): Constant[] | undefined {
  return lists.length === 0 || lists.includes(undefined)
    ? undefined
    : [...new Set(lists.flatMap((list) => list ?? []))];
}
