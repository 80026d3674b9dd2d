import type { Expression } from "../../query/expressions/expression.js";
import { callOf } from "../../query/expressions/shape.js";
import type { Derivation } from "./strings.js";

/** Where a string ends up. */
export type Destination =
  /** `holder` is what `const_get` is called on. */
  | { is: "lookup"; holder?: Expression }
  /** `isGuess` is set where the word may as well be the key of any hash, or the attribute of any object. */
  | { is: "column"; column: string; isGuess?: boolean }
  /** It is compared with this, or sought among its items or keys. */
  | { is: "meeting"; other: Expression }
  | { is: "test"; passes: (text: string) => boolean }
  /** A cache, a queue, a client or the like. */
  | { is: "outside" }
  /** The path of a template, or the `controller:` of a URL. */
  | { is: "template" | "route" }
  /** The key of a translation. */
  | { is: "translation" }
  /** The name of a method that is called. */
  | { is: "method" }
  /** Classes are sorted by it. */
  | { is: "order" }
  /** `isHandedOn` is set where it goes into a method, a hash or a list, and on from there out of sight. */
  | { is: "unknown"; isHandedOn?: boolean };

export type Sink = Destination & {
  at: Expression;
  /** Gives the string that arrives there, from the one that set out. */
  derive: Derivation;
};

/** The column that a string is written to, or the attribute that it is compared with. */
export function columnOf(sink: Sink): string | undefined {
  return sink.is === "column" ? sink.column : sink.is === "meeting" ? callOf(sink.other)?.name : undefined;
}
