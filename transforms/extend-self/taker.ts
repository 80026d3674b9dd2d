import { field, type SyntaxNode } from "../../src/toolkit.js";
import { messageOf, type Use } from "./syntax.js";

const MIXES_IN =
  /^(include|prepend|extend|helper|helpers|using|refine|mixin|plugin|register|World|include_module|extending)$/;
const ONLY_LOOKS =
  /^(p|pp|puts|print|expect|allow|describe|context|assert\w*|refute\w*|eq|be|equal|stub\w*|delegate|def_delegators?|raise|class_of)$/;
const ONLY_CARRIES =
  /^(argument_list|array|splat_argument|parenthesized_statements|pair|hash|conditional|right_assignment_list)$/;

/** The code that is given a module. In `include(*[Tools])` it is the call, not the array. */
export interface Taker {
  node: SyntaxNode | undefined;
  /** The method's name if it is a call, and otherwise empty. */
  method: string;
}

export function takerOf({ file, nodes }: Use): Taker {
  const node = nodes.slice(0, -1).findLast(({ type }) => !ONLY_CARRIES.test(type));
  return { node, method: node?.type === "call" ? messageOf(file, node).name : "" };
}

export function mixesIn({ node, method }: Taker): boolean {
  // Sinatra's bare `register` extends. With a receiver, as in `plugins.register`, it may be any class's method.
  return MIXES_IN.test(method) && !(method === "register" && node && field(node, "receiver"));
}

/** Whether it only prints or compares the module, or gives it another constant's name, whose uses are checked too. */
export function onlyLooks({ node, method }: Taker, parentOfModule: SyntaxNode): boolean {
  const isAlias = node?.type === "assignment" && node === parentOfModule && field(node, "left")?.type === "constant";
  return ONLY_LOOKS.test(method) || isAlias || node?.type === "interpolation";
}
