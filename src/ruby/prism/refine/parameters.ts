import { as } from "../../tree/build.js";
import type { SyntaxNode } from "../../tree/syntax.js";
import { leaf, renamed, type Rule, type Rules } from "./rule.js";

/** A parameter whose name, if it has one, follows this sign. */
function named(type: string, sign: string): Rule {
  return ({ start, end, children }, gaps) => {
    if (start + sign.length === end) return { type };
    const from = gaps.token(start + sign.length);
    const length = gaps.text.slice(from, end).search(/[\s:=]|$/);
    const name = leaf("identifier", from, from + length, "name");
    return { type, children: [name, ...children.map((value) => as("value", value))] };
  };
}

/** Prism gives a destructured parameter, `(a, *b)`, the same nodes as the left side of a multiple assignment. */
function parameter(node: SyntaxNode): SyntaxNode {
  if (node.type === "destructured_left_assignment")
    return { ...node, type: "destructured_parameter", children: node.children.map(parameter) };
  if (node.type !== "rest_assignment") return node;
  return { ...node, type: "splat_parameter", children: node.children.map((name) => as("name", name)) };
}

const list: Rule = ({ children }) => ({
  children: children.map((child) =>
    child.type === "block_local_variable" ? leaf("identifier", child.start, child.end, "locals") : parameter(child),
  ),
});

/** The parameters of methods and blocks. */
export const PARAMETER_RULES: Rules = {
  method_parameters: list,
  block_parameters: list,
  optional_parameter: named("optional_parameter", ""),
  required_keyword_parameter: named("keyword_parameter", ""),
  optional_keyword_parameter: named("keyword_parameter", ""),
  rest_parameter: named("splat_parameter", "*"),
  keyword_rest_parameter: named("hash_splat_parameter", "**"),
  block_parameter: named("block_parameter", "&"),
  no_block_parameter: named("block_parameter", "&"),
  no_keywords_parameter: renamed("hash_splat_nil"),
  forwarding_parameter: renamed("forward_parameter"),
};
