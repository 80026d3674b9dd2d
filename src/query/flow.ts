import type { SourceFile } from "../project/reading/source-file.js";
import type { Span } from "../ruby/text/spans.js";
import { field } from "../ruby/tree/navigate.js";
import type { SyntaxNode } from "../ruby/tree/syntax.js";
import { readValue, textOf, type Value } from "../ruby/tree/values.js";
import type { CallSite } from "./call-site.js";

/**
 * What a value is given to. Lists, parentheses and the two branches of `? :` only hand a value on, so in
 * `where(type: ["Car", "Van"])` each string flows into the option `type`, which flows into the call `where`.
 */
export type Flow = {
  /** The code that brings the value there: the value itself, or the outermost list or choice that holds it. */
  carrier: Span;
} & (
  | { into: "argument" | "receiver"; call: CallSite }
  /** `key` is absent if it is computed. `next` is where the whole hash goes. */
  | { into: "option"; key: string | undefined; next: Flow }
  /** One side of `==`, `+` or another operator. */
  | { into: "operator"; expression: Span }
  /** A `when` branch. `subject` is what stands after `case`. */
  | { into: "when"; subject: Span | undefined }
  | { into: "assignment"; target: Value; expression: Span }
  /** The key of a pair. */
  | { into: "key"; next: Flow }
  | { into: "other" }
);

const HANDS_ON = new Set([
  "array",
  "string_array",
  "symbol_array",
  "hash",
  "parenthesized_statements",
  "conditional",
  "pattern",
]);

/** @internal `above` leads from the root of the tree to the node's parent. */
export function traceFlow(
  file: SourceFile,
  node: SyntaxNode,
  above: readonly SyntaxNode[],
  siteOf: (call: SyntaxNode, above: readonly SyntaxNode[]) => CallSite,
): Flow {
  const [user, outer] = [above.at(-1), above.at(-2)];
  const carrier = spanOf(node);
  if (!user || node.field === "condition") return { carrier, into: "other" };
  const aboveUser = above.slice(0, -1);
  if (HANDS_ON.has(user.type)) return traceFlow(file, user, aboveUser, siteOf);

  switch (user.type) {
    case "argument_list":
      if (outer?.type !== "call") break;
      return { carrier, into: "argument", call: siteOf(outer, above.slice(0, -2)) };
    case "call":
      return { carrier, into: "receiver", call: siteOf(user, aboveUser) };
    case "pair": {
      const next = traceFlow(file, user, aboveUser, siteOf);
      if (node.field === "key") return { carrier, into: "key", next };
      return { carrier, into: "option", key: textOf(readValue(field(user, "key") ?? user, file.text)), next };
    }
    case "binary":
      return { carrier, into: "operator", expression: spanOf(user) };
    case "when": {
      const subject = outer && field(outer, "value");
      return { carrier, into: "when", subject: subject && spanOf(subject) };
    }
    case "assignment": {
      const target = readValue(field(user, "left") ?? user, file.text);
      return { carrier, into: "assignment", target, expression: spanOf(user) };
    }
  }
  return { carrier, into: "other" };
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}
