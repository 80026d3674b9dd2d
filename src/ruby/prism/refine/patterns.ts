import { as, makeNode } from "../../tree/build.js";
import { field } from "../../tree/navigate.js";
import type { SyntaxNode } from "../../tree/syntax.js";
import type { Gaps } from "../gaps.js";
import { clause } from "./bodies.js";
import { leaf, present, renamed, type Rule, type Rules } from "./rule.js";

/** What these expressions are called in a pattern. */
const TYPES: Record<string, string | undefined> = {
  pair: "keyword_pattern",
  parenthesized_statements: "parenthesized_pattern",
  splat_argument: "splat_parameter",
  hash_splat_argument: "hash_splat_parameter",
};
const KEYWORDS = new Map([
  ["__FILE__", "file"],
  ["__LINE__", "line"],
  ["__ENCODING__", "encoding"],
]);
const HOLDS_PATTERNS = /^(range|(array|find|hash|keyword|parenthesized|alternative|as)_pattern)$/;

function pattern(node: SyntaxNode, text: string): SyntaxNode {
  const keyword = node.type === "identifier" ? KEYWORDS.get(text.slice(node.start, node.end)) : undefined;
  const type = keyword ?? TYPES[node.type] ?? node.type;
  if (type.endsWith("splat_parameter")) for (const name of node.children) as("name", name);
  const children = HOLDS_PATTERNS.test(type) ? node.children.map((child) => pattern(child, text)) : node.children;
  return { ...node, type, children };
}

/** Marks the class of `Point(x, y)`. */
function withClass({ start, children }: SyntaxNode, gaps: Gaps): SyntaxNode[] {
  const [first, ...rest] = children;
  const isClass = first?.start === start && /[[(]/.test(gaps.text[first.end] ?? "");
  return isClass ? [as("class", first), ...rest] : children;
}

const classPattern: Rule = (node, gaps) => ({ children: withClass(node, gaps) });

const test: Rule = ({ children }, { text }) => ({
  children: children.map((child) => (child.field === "pattern" ? pattern(child, text) : child)),
});

/** Pattern matching. */
export const PATTERN_RULES: Rules = {
  case_match: ({ children }) => ({
    children: children.map((child) => as(child.field || (child.type === "else" ? "else" : "clauses"), child)),
  }),
  // In `in pattern if guard`, Prism wraps the pattern in an `if` modifier. tree-sitter has the two side by side.
  in_clause: (node, gaps) => {
    const whole = node.children[0] as SyntaxNode;
    const isGuarded = whole.type.endsWith("_modifier");
    const [tested, condition] = (isGuarded ? whole.children : [whole]) as [SyntaxNode, SyntaxNode?];
    const type = whole.type.replace("modifier", "guard");
    const guard = condition && makeNode(type, gaps.token(tested.end), whole.end, [condition], "guard");
    const header = present(as("pattern", pattern(tested, gaps.text)), guard);
    return clause(header, gaps.after(",", whole.end) ?? whole.end, field(node, "body"), gaps);
  },
  match_pattern: test,
  test_pattern: test,
  // A comma at the end stands for `*`.
  array_pattern: (node, gaps) => {
    const children = withClass(node, gaps);
    const comma = gaps.after(",", children.at(-1)?.end ?? node.start);
    if (comma === undefined || comma > node.end) return { children };
    return { children: [...children, leaf("splat_parameter", comma - 1, comma)] };
  },
  find_pattern: classPattern,
  hash_pattern: classPattern,
  alternation_pattern: ({ children }) => ({
    type: "alternative_pattern",
    children: children
      .flatMap((child) => (child.type === "alternative_pattern" ? child.children : child))
      .map((child) => as("alternatives", child)),
  }),
  capture_pattern: renamed("as_pattern", "value", "name"),
  pinned_variable: renamed("variable_reference_pattern", "name"),
  pinned_expression: renamed("expression_reference_pattern", "value"),
};
