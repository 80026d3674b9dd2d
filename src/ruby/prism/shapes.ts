import { interned } from "../tree/build.js";
import type { RecordLayout } from "./records.js";

/** What a class of Prism node becomes in tree-sitter's terms. */
export interface Shape {
  build: "leaf" | "plain" | "call" | "write" | "literal";
  type: string;
  /** The field name for each of its properties that hold nodes. */
  roles: string[];
  /** Its type when it follows its body, as in `a if b`. Empty if it cannot. */
  modifier: string;
  /** For an assignment to a variable or constant: the type of that name. */
  targetType: string;
}

const CONDITION = { predicate: "condition", statements: "consequence", subsequent: "alternative" };
const LOOP = { predicate: "condition", statements: "body" };
const SIDES = { left: "left", right: "right" };
const PATTERN_TEST = { value: "value", pattern: "pattern" };
const BLOCK = { parameters: "parameters", body: "body" };

/** tree-sitter's type, and its field name for each property. Any other class keeps its own name, in snake case. */
const NAMES: Record<string, [type: string, fields?: Record<string, string>] | undefined> = {
  AliasGlobalVariableNode: ["alias", { newName: "name", oldName: "alias" }],
  AliasMethodNode: ["alias", { newName: "name", oldName: "alias" }],
  AndNode: ["binary", SIDES],
  ArgumentsNode: ["argument_list"],
  ArrayNode: ["array"],
  AssocNode: ["pair", { key: "key", value: "value" }],
  AssocSplatNode: ["hash_splat_argument"],
  BackReferenceReadNode: ["global_variable"],
  BeginNode: ["begin"],
  BlockArgumentNode: ["block_argument"],
  BlockNode: ["block", BLOCK],
  BlockParametersNode: ["block_parameters"],
  CallTargetNode: ["call", { receiver: "receiver" }],
  CaseMatchNode: ["case_match", { predicate: "value" }],
  CaseNode: ["case", { predicate: "value" }],
  ClassNode: ["class", { constantPath: "name", superclass: "superclass", body: "body" }],
  ClassVariableReadNode: ["class_variable"],
  ClassVariableTargetNode: ["class_variable"],
  ConstantPathNode: ["scope_resolution", { parent: "scope" }],
  ConstantPathTargetNode: ["scope_resolution", { parent: "scope" }],
  ConstantReadNode: ["constant"],
  ConstantTargetNode: ["constant"],
  DefNode: ["method", { receiver: "object", ...BLOCK }],
  DefinedNode: ["unary", { value: "operand" }],
  EmbeddedStatementsNode: ["interpolation"],
  EmbeddedVariableNode: ["interpolation"],
  ForNode: ["for", { index: "pattern", collection: "value", statements: "body" }],
  ForwardingSuperNode: ["super"],
  GlobalVariableReadNode: ["global_variable"],
  GlobalVariableTargetNode: ["global_variable"],
  HashNode: ["hash"],
  IfNode: ["if", CONDITION],
  InNode: ["in_clause", { pattern: "pattern", statements: "body" }],
  InstanceVariableReadNode: ["instance_variable"],
  InstanceVariableTargetNode: ["instance_variable"],
  ItLocalVariableReadNode: ["identifier"],
  LambdaNode: ["lambda", BLOCK],
  LocalVariableReadNode: ["identifier"],
  LocalVariableTargetNode: ["identifier"],
  MatchPredicateNode: ["test_pattern", PATTERN_TEST],
  MatchRequiredNode: ["match_pattern", PATTERN_TEST],
  ModuleNode: ["module", { constantPath: "name", body: "body" }],
  MultiTargetNode: ["destructured_left_assignment"],
  MultiWriteNode: ["assignment", { value: "right" }],
  NumberedReferenceReadNode: ["global_variable"],
  OrNode: ["binary", SIDES],
  ParametersNode: ["method_parameters"],
  ParenthesesNode: ["parenthesized_statements"],
  RequiredParameterNode: ["identifier"],
  RescueModifierNode: ["rescue_modifier", { expression: "body", rescueExpression: "handler" }],
  RescueNode: ["rescue", { reference: "variable", statements: "body" }],
  SingletonClassNode: ["singleton_class", { expression: "value", body: "body" }],
  SourceFileNode: ["identifier"],
  SplatNode: ["splat_argument"],
  StatementsNode: ["then"],
  UnlessNode: ["unless", { ...CONDITION, elseClause: "alternative" }],
  UntilNode: ["until", LOOP],
  WhenNode: ["when", { conditions: "pattern", statements: "body" }],
  WhileNode: ["while", LOOP],
};

const LITERAL_TYPES: Record<string, string | undefined> = {
  StringNode: "string",
  InterpolatedStringNode: "string",
  XStringNode: "subshell",
  InterpolatedXStringNode: "subshell",
  SymbolNode: "delimited_symbol",
  InterpolatedSymbolNode: "delimited_symbol",
  RegularExpressionNode: "regex",
  InterpolatedRegularExpressionNode: "regex",
  MatchLastLineNode: "regex",
  InterpolatedMatchLastLineNode: "regex",
};

/** Nodes that tree-sitter does not have: their children stand in their place. */
export const TRANSPARENT = new Set(["implicit_rest", "keyword_hash", "shareable_constant"]);

/** Types that hold their statements directly, with no list node between. */
export const HOLDS_STATEMENTS = new Set([
  "program",
  "begin",
  "else",
  "ensure",
  "interpolation",
  "parenthesized_statements",
  "if_modifier",
  "unless_modifier",
  "while_modifier",
  "until_modifier",
]);

const MODIFIERS: Record<string, string | undefined> = {
  IfNode: "if_modifier",
  UnlessNode: "unless_modifier",
  WhileNode: "while_modifier",
  UntilNode: "until_modifier",
};
const WRITE = /^(\w*Variable|Constant|ConstantPath|Call)(And|Or|Operator)?WriteNode$/;

const shapes = new Array<Shape | undefined>(256).fill(undefined);

export function shapeOf(layout: RecordLayout): Shape {
  return (shapes[layout.type] ??= workOutShape(layout));
}

function workOutShape({ kind, children }: RecordLayout): Shape {
  const shape: Shape = {
    build: kind === "CallNode" ? "call" : children.length > 0 ? "plain" : "leaf",
    type: typeOf(kind),
    roles: children.map(({ property }) => NAMES[kind]?.[1]?.[property] ?? ""),
    modifier: MODIFIERS[kind] ?? "",
    targetType: "",
  };
  const [, target, operator] = WRITE.exec(kind) ?? [];
  if (LITERAL_TYPES[kind]) shape.build = "literal";
  if (target) {
    shape.build = "write";
    shape.type = operator ? "operator_assignment" : "assignment";
    shape.targetType = typeOf(`${target}ReadNode`);
  }
  return shape;
}

function typeOf(kind: string): string {
  const snakeCase = kind
    .replace(/Node$/, "")
    .replace(/\B[A-Z]/g, "_$&")
    .toLowerCase();
  return LITERAL_TYPES[kind] ?? NAMES[kind]?.[0] ?? interned(snakeCase);
}
