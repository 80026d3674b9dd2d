import { field, type Constant, type Project, type SourceFile, type SyntaxNode } from "../../src/toolkit.js";
import { constantAt } from "./mixins.js";
import { isRuntimeSignature } from "./signatures.js";
import { messageOf, source } from "./syntax.js";

const ASKS_OBJECT = /^(is_a\?|kind_of\?)$/;
const ASKS_IN_TEST =
  /^(be_an?|be_(a_)?kind_of|(a_)?kind_of|(assert|refute|must_be|wont_be)_kind_of|((allow|expect)_)?any_instance_of)$/;
const TAKES_PATTERN = /^(grep|grep_v|all\?|any\?|none\?|one\?|slice_before|slice_after)$/;
const WRAPS_PATTERN =
  /^(pattern|array|splat_argument|parenthesized_statements|(alternative|as|parenthesized)_pattern)$/;
const LITERAL = /^(string|simple_symbol|delimited_symbol|integer|float|nil|true|false|hash|array|regex|range|lambda)$/;

/**
 * A test such as `x.is_a?(Tools)`. With `extend self` it is true of `Tools` itself, and after the rewrite it is not.
 */
export interface AncestryTest {
  /** What is asked about. Absent where that is not written out. */
  subjects?: SyntaxNode[];
  /** It goes through the module's `===`, which the module may define itself. */
  usesCaseEquality: boolean;
}

/** The test that a use of the module is part of, if any. `nodes` lead from the root to that use. */
export function ancestryTest(file: SourceFile, nodes: SyntaxNode[]): AncestryTest | undefined {
  const at = nodes.slice(0, -1).findLastIndex(({ type }) => !WRAPS_PATTERN.test(type));
  const [outer, user, node] = [nodes[at - 1], nodes[at], nodes[at + 1]];
  if (!user || !node) return undefined;
  const about = (subject: SyntaxNode | undefined, usesCaseEquality: boolean): AncestryTest => ({
    subjects: subject && [subject],
    usesCaseEquality,
  });
  if (isCheckedType(file, nodes)) return about(undefined, false);
  if (/^(when|in_clause)$/.test(user.type)) return about(outer && field(outer, "value"), true);
  if (/^(test|match)_pattern$/.test(user.type))
    return node.field === "value" ? undefined : about(field(user, "value"), true);
  if (/_pattern$|^exceptions$/.test(user.type)) return about(undefined, true);
  if (user.type === "binary") {
    const [left, right] = [field(user, "left"), field(user, "right")];
    const operator = file.text.slice(left?.end, right?.start).trim();
    if (operator === "===") return node === left ? about(right, true) : undefined;
    return (node === left ? /^>=?$/ : /^<=?$/).test(operator) ? about(undefined, false) : undefined;
  }
  if (node.field === "receiver") {
    const { name, given } = messageOf(file, user);
    if (name === "===") return about(given[0], true);
    return name === "method" && source(file, given[0]) === ":===" ? about(undefined, true) : undefined;
  }
  if (user.type !== "argument_list" || !outer) return undefined;
  const { name } = messageOf(file, outer);
  const receiver = field(outer, "receiver");
  if (ASKS_OBJECT.test(name)) return about(receiver, false);
  if (TAKES_PATTERN.test(name))
    return { subjects: receiver?.type === "array" ? receiver.children : undefined, usesCaseEquality: true };
  const listsAncestors =
    name === "include?" && /\b(singleton_class|ancestors|included_modules)$/.test(source(file, receiver));
  return listsAncestors || ASKS_IN_TEST.test(name) ? about(undefined, false) : undefined;
}

/** Sorbet checks a value against a module with `is_a?`. */
function isCheckedType(file: SourceFile, nodes: SyntaxNode[]): boolean {
  const [call, parent, node] = nodes.slice(-3);
  if (!call || parent?.type === "scope_resolution" || /^(receiver|object)$/.test(node?.field ?? "")) return false;
  const ofT = (each: SyntaxNode): string =>
    /^(::)?T$/.test(source(file, field(each, "receiver"))) ? messageOf(file, each).name : "";
  if (ofT(call) === "class_of") return false;
  const isValue = (list: SyntaxNode | undefined): boolean => nodes.some((each) => each === list?.children[0]);
  return nodes.some(
    (each, at) =>
      isRuntimeSignature(file, each) ||
      ofT(each) === "type_alias" ||
      (/^(let|cast|bind|assert_type!)$/.test(ofT(each)) && !isValue(nodes[at + 1])),
  );
}

/** Whether the module itself may be what a test asks about. */
export function mayAskAbout(project: Project, file: SourceFile, { subjects }: AncestryTest, module: Constant): boolean {
  const isOther = (node: SyntaxNode): boolean => {
    const isInstance = messageOf(file, node).name === "new";
    const constant = constantAt(project, file, (isInstance && field(node, "receiver")) || node);
    return LITERAL.test(node.type) || (constant !== module && /^(class|module)$/.test(constant?.kind ?? ""));
  };
  return !subjects?.every(isOther);
}
