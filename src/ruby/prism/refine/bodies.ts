import { as, makeNode } from "../../tree/build.js";
import { field } from "../../tree/navigate.js";
import type { SyntaxNode } from "../../tree/syntax.js";
import type { Gaps } from "../gaps.js";
import { methodNameNode } from "./calls.js";
import { leaf, present, type Rule, type Rules } from "./rule.js";

/** Statements, and where the last of them or its terminator ends. */
interface Statements {
  children: SyntaxNode[];
  end: number;
}

const CLAUSES = new Set(["rescue", "else", "ensure"]);

/** The statements that follow `from`. Each `;` that ends none of them is an `empty_statement`. */
function statements(given: SyntaxNode[], from: number, gaps: Gaps): Statements {
  const children: SyntaxNode[] = [];
  let end = from;
  const addEmpty = (): void => {
    for (let next = gaps.after(";", end); next !== undefined; next = gaps.after(";", end))
      children.push(leaf("empty_statement", next - 1, (end = next)));
  };
  addEmpty();
  for (const statement of given) {
    children.push(statement);
    end = CLAUSES.has(statement.type) ? statement.end : pastTerminator(statement.end, gaps);
    addEmpty();
  }
  return { children, end };
}

function pastTerminator(from: number, gaps: Gaps): number {
  return gaps.terminator(from)?.end ?? from;
}

function held(node: SyntaxNode, role: string): SyntaxNode[] {
  return field(node, role)?.children ?? [];
}

/** The body of a definition or block, unless it is empty. */
function body(type: string, owner: SyntaxNode, from: number, gaps: Gaps): SyntaxNode | undefined {
  const { children, end } = statements(held(owner, "body"), from, gaps);
  return children[0] && makeNode(type, children[0].start, end, children, "body");
}

function withBody(node: SyntaxNode, header: SyntaxNode[], gaps: Gaps): Partial<SyntaxNode> {
  const from = pastTerminator(header.at(-1)?.end ?? node.start, gaps);
  return { children: present(...header, body("body_statement", node, from, gaps)) };
}

/** A clause such as `when`: its header, which ends at `from`, and a `then` unless that would be empty. */
export function clause(header: SyntaxNode[], from: number, given: SyntaxNode | undefined, gaps: Gaps): Statements {
  const terminator = gaps.terminator(from);
  const first = terminator?.end ?? from;
  const keyword = given?.start === gaps.token(first) ? undefined : gaps.after("then", first);
  const { children, end } = statements(given?.children ?? [], keyword ?? first, gaps);
  if (keyword === undefined && children.length === 0) return { children: header, end };
  return { children: [...header, makeNode("then", terminator?.start ?? gaps.token(from), end, children, "body")], end };
}

const conditional: Rule = (node, gaps) => {
  const condition = node.children[0] as SyntaxNode;
  const branch = clause([condition], condition.end, field(node, "consequence"), gaps);
  if (branch.children[1]) as("consequence", branch.children[1]);
  const alternative = field(node, "alternative");
  const children = present(...branch.children, alternative);
  const isElsif = gaps.text.startsWith("elsif", node.start);
  return isElsif ? { type: "elsif", children, end: (alternative ?? branch).end } : { children };
};

const modifier: Rule = ({ children }) => ({ children: children.toReversed() });

/** Prism has `a ? b : c` as an `if` that starts with its condition. */
const ifModifier: Rule = (node, gaps) => {
  const [condition, consequence, alternative] = node.children as [SyntaxNode, SyntaxNode, SyntaxNode?];
  if (!alternative) return modifier(node, gaps);
  const branches = [as("consequence", consequence), as("alternative", alternative.children[0] as SyntaxNode)];
  return { type: "conditional", children: [condition, ...branches] };
};

function loopBody(node: SyntaxNode, from: number, gaps: Gaps): SyntaxNode {
  const start = gaps.token(from);
  const opening = gaps.terminator(from) ?? { start, end: start + "do".length };
  return makeNode("do", opening.start, node.end, statements(held(node, "body"), opening.end, gaps).children, "body");
}

const loop: Rule = (node, gaps) => {
  const condition = node.children[0] as SyntaxNode;
  return { children: [condition, loopBody(node, condition.end, gaps)] };
};

const namespace: Rule = (node, gaps) => {
  const header = node.children.filter((child) => child.field !== "body");
  const [name, superclass] = header;
  if (name && superclass) superclass.start = gaps.token(name.end);
  return withBody(node, header, gaps);
};

const method: Rule = (node, gaps) => {
  const name = methodNameNode(node.children[0] as SyntaxNode, gaps.text);
  let object = field(node, "object");
  if (object?.type === "parenthesized_statements") object = as("object", object.children[0] as SyntaxNode);
  let parameters = field(node, "parameters");
  const open = gaps.terminator(name.end) ? undefined : gaps.after("(", name.end);
  if (open !== undefined) {
    const end = gaps.listEnd(parameters?.end ?? open);
    parameters = makeNode("method_parameters", open - 1, end, parameters?.children ?? [], "parameters");
  }
  const header = present(object, name, parameters);
  if (gaps.after("=", (parameters ?? name).end) === undefined) return withBody(node, header, gaps);
  return { children: [...header, ...held(node, "body").map((value) => as("body", value))] };
};

/** The parameters as written: Prism also makes a node of the implied `it` and `_1`. */
function writtenParameters(node: SyntaxNode): SyntaxNode | undefined {
  return node.children.find(({ type }) => type === "block_parameters");
}

function blockFrom(start: number, owner: SyntaxNode, parameters: SyntaxNode | undefined, gaps: Gaps): SyntaxNode {
  const isBraced = gaps.text[start] === "{";
  const from = parameters?.end ?? start + (isBraced ? "{" : "do").length;
  const inner = isBraced
    ? body("block_body", owner, from, gaps)
    : body("body_statement", owner, pastTerminator(from, gaps), gaps);
  return makeNode(isBraced ? "block" : "do_block", start, owner.end, present(parameters, inner), "body");
}

const block: Rule = (node, gaps) => blockFrom(node.start, node, writtenParameters(node), gaps);

function hook(type: string, keyword: string): Rule {
  return (node, gaps) => {
    const from = gaps.token(node.start + keyword.length) + 1;
    return { type, children: statements(held(node, ""), from, gaps).children };
  };
}

/** Definitions, blocks and control flow. */
export const BODY_RULES: Rules = {
  program: ({ children }, gaps) => ({
    start: gaps.text.search(/\S|$/),
    end: gaps.text.length,
    children: statements(children, 0, gaps).children,
  }),
  parenthesized_statements: ({ children, start }, gaps) => {
    const given = children.map((child) => as("", child));
    return { children: statements(given, start + 1, gaps).children };
  },
  interpolation: ({ children, start }, gaps) =>
    gaps.text[start + 1] === "{" ? { children: statements(children, start + 2, gaps).children } : undefined,
  pre_execution: hook("begin_block", "BEGIN"),
  post_execution: hook("end_block", "END"),
  class: namespace,
  module: namespace,
  singleton_class: namespace,
  method,
  singleton_method: method,
  block,
  do_block: block,
  lambda: (node, gaps) => {
    const parameters = writtenParameters(node);
    const start = gaps.token(parameters?.end ?? node.start + "->".length);
    const list = parameters && { ...parameters, type: "lambda_parameters" };
    return { children: present(list, blockFrom(start, node, undefined, gaps)) };
  },
  if: conditional,
  unless: conditional,
  if_modifier: ifModifier,
  unless_modifier: modifier,
  while_modifier: modifier,
  until_modifier: modifier,
  while: loop,
  until: loop,
  for: (node, gaps) => {
    const [target, list] = node.children as [SyntaxNode, SyntaxNode];
    const rest = { ...target, type: "rest_assignment", field: "" };
    const pattern = target.type === "splat_argument" ? { ...target, children: [rest] } : target;
    if (/^(destructured_left_assignment|splat_argument)$/.test(pattern.type)) pattern.type = "left_assignment_list";
    const start = gaps.token(gaps.after(",", pattern.end) ?? pattern.end);
    const value = makeNode("in", start, list.end, [as("", list)], "value");
    return { children: [pattern, value, loopBody(node, list.end, gaps)] };
  },
  when: (node, gaps) => {
    const patterns = node.children
      .filter((child) => child.field === "pattern")
      .map((child) => makeNode("pattern", child.start, child.end, [as("", child)], "pattern"));
    return clause(patterns, patterns.at(-1)?.end ?? node.start, field(node, "body"), gaps);
  },
  // The `else` of `a ? b : c` has no keyword.
  else: ({ children, start }, gaps) =>
    gaps.text[start] === ":" ? undefined : statements(children, pastTerminator(start + "else".length, gaps), gaps),
  begin: ({ children, start }, gaps) => ({
    children: statements(children, pastTerminator(start + "begin".length, gaps), gaps).children,
  }),
  ensure: ({ children, start }, gaps) => statements(children, start + "ensure".length, gaps),
  rescue: (node, gaps) => {
    const classes = node.children.filter((child) => child.field === "");
    const listEnd = classes.at(-1)?.end ?? node.start + "rescue".length;
    const target = field(node, "variable");
    const header = present(
      classes[0] && makeNode("exceptions", classes[0].start, listEnd, classes, "exceptions"),
      target && makeNode("exception_variable", gaps.token(listEnd), target.end, [as("", target)], "variable"),
    );
    return clause(header, target?.end ?? listEnd, field(node, "body"), gaps);
  },
};
