/** For a class of Prism node: tree-sitter's type for it, and tree-sitter's field name for each property. */
type Shape = [type: string, fields?: Record<string, string>];

const CONDITION = { predicate: "condition", statements: "consequence", subsequent: "alternative" };
const LOOP = { predicate: "condition", statements: "body" };
const SIDES = { left: "left", right: "right" };
const PATTERN_TEST = { value: "value", pattern: "pattern" };
const BLOCK = { parameters: "parameters", body: "body" };

/** The nodes whose children carry over one to one. The others have code of their own in the converter. */
export const SHAPES: Record<string, Shape> = {
  AliasGlobalVariableNode: ["alias", { newName: "name", oldName: "alias" }],
  AliasMethodNode: ["alias", { newName: "name", oldName: "alias" }],
  AndNode: ["binary", SIDES],
  ArgumentsNode: ["argument_list"],
  ArrayNode: ["array"],
  AssocNode: ["pair", { key: "key", value: "value" }],
  AssocSplatNode: ["hash_splat_argument"],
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

export const LITERAL_TYPES: Record<string, string> = {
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
export const TRANSPARENT = new Set(["ImplicitRestNode", "KeywordHashNode", "ShareableConstantNode"]);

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
