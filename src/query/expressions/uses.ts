import type { Code } from "../../project/loading/code.js";
import type { Span } from "../../ruby/text/spans.js";
import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { expressionOf, isPrinted, type Expression } from "./expression.js";
import { parameterReads } from "./methods.js";
import { callOf, plainText, shapeOf } from "./shape.js";

/** What is done with a value, one step on. Choices, parentheses and `return` only hand it on, and are passed over. */
export type Use =
  | { as: "receiver"; call: Expression }
  | { as: "argument"; call: Expression; position: number }
  /** A value in a hash. `call` is set if the hash is written in its arguments, and `hash` if it has braces. */
  | { as: "option"; key: string | undefined; call?: Expression; hash?: Expression }
  | { as: "part"; template: Expression; part: Expression }
  | { as: "item"; list: Expression }
  /** `isShared` is set for an instance or class variable, which other files may read too. */
  | { as: "variable"; reads: Expression[]; isShared: boolean }
  | { as: "constant"; assignment: Span }
  | { as: "result"; method: string }
  | { as: "block-result"; call: Expression }
  /** One side of a `case`, with what it is compared with on the other. */
  | { as: "case"; others: Expression[] }
  | { as: "printed" | "unknown" };

const STATEMENTS = /^(program|body_statement|block_body|then|else|begin|parenthesized_statements)$/;
const HANDS_ON = /^(conditional|if|unless|elsif|(if|unless|rescue)_modifier|when|rescue|splat_argument)$/;

/** Empty if the value is dropped, or only tested for truth. */
export function usesOf(expression: Expression): Use[] {
  const { code, node, file } = expression;
  const user = code.parentOf(node);
  if (!user || node.field === "condition") return [];
  const outer = expressionOf(code, user);
  if (isPrinted(file, node, user)) return [{ as: "printed" }];
  if (STATEMENTS.test(user.type)) return isLast(node, user) ? usesOf(outer) : [];
  if (HANDS_ON.test(user.type)) return usesOf(outer);

  switch (user.type) {
    case "interpolation":
      return [{ as: "part", template: templateAround(outer), part: expression }];
    case "array":
    case "string_array":
    case "symbol_array":
      return [{ as: "item", list: outer }];
    case "argument_list":
      return argumentUses(expression, code.parentOf(user) ?? user);
    case "call":
    case "element_reference":
    case "binary":
      return operandUses(expression, user);
    case "pair":
      return [pairUse(expression, user)];
    case "assignment":
    case "operator_assignment":
      return node.field === "right" ? assignmentUses(outer) : [];
    case "optional_parameter":
    case "keyword_parameter": {
      const [owner, name] = [code.parentOf(code.parentOf(user) ?? user), field(user, "name")];
      return owner && name
        ? [{ as: "variable", reads: parameterReads(code, owner, code.text(name)), isShared: false }]
        : [];
    }
    case "case":
      return node.field === "value" ? [{ as: "case", others: patternsOf(outer) }] : usesOf(outer);
    case "pattern": {
      const subject = field(code.around(user, /^case$/) ?? user, "value");
      return subject ? [{ as: "case", others: [expressionOf(code, subject)] }] : [];
    }
    case "method":
    case "singleton_method":
      return resultOf(code, user);
    case "block":
    case "do_block": {
      const call = code.parentOf(user);
      return call?.type === "call" ? [{ as: "block-result", call: expressionOf(code, call) }] : [{ as: "unknown" }];
    }
    case "unary":
    case "class":
    case "module":
    case "singleton_class":
      return [];
    default:
      return [{ as: "unknown" }];
  }
}

function isLast(statement: SyntaxNode, list: SyntaxNode): boolean {
  const next = list.children[list.children.indexOf(statement) + 1];
  return !next || next.type === "rescue" || next.type === "ensure";
}

function templateAround({ code, node }: Expression): Expression {
  const holder = code.parentOf(node) ?? node;
  return expressionOf(code, holder.type === "heredoc_body" ? (code.parentOf(holder) ?? holder) : holder);
}

function resultOf(code: Code, method: SyntaxNode | undefined): Use[] {
  const name = method && field(method, "name");
  return [name ? { as: "result", method: code.text(name) } : { as: "unknown" }];
}

function argumentUses(argument: Expression, taker: SyntaxNode): Use[] {
  const { code } = argument;
  if (taker.type === "return") return resultOf(code, code.around(taker, /^(singleton_)?method$/));
  return taker.type === "call" ? operandUses(argument, taker) : [{ as: "unknown" }];
}

function operandUses(operand: Expression, user: SyntaxNode): Use[] {
  const { code } = operand;
  const assignment = user.field === "left" && /assignment$/.test(code.parentOf(user)?.type ?? "");
  const call = expressionOf(code, assignment ? (code.parentOf(user) ?? user) : user);
  const shape = shapeOf(call);
  if (shape.is === "choice") return shape.options.includes(operand) ? usesOf(call) : [];
  if (shape.is !== "call") return [{ as: "unknown" }];
  return [
    shape.receiver === operand
      ? { as: "receiver", call }
      : { as: "argument", call, position: shape.args.indexOf(operand) },
  ];
}

function pairUse({ code, node }: Expression, pair: SyntaxNode): Use {
  if (node.field === "key") return { as: "unknown" };
  const holder = code.parentOf(pair) ?? pair;
  const hash = holder.type === "hash" ? expressionOf(code, holder) : undefined;
  const list = hash ? code.parentOf(holder) : holder;
  const taker = list?.type === "argument_list" ? code.parentOf(list) : undefined;
  const call = taker?.type === "call" ? expressionOf(code, taker) : undefined;
  return { as: "option", key: plainText(expressionOf(code, field(pair, "key") ?? pair)), call, hash };
}

/** An assignment stores its value, and gives it too, as in a method that ends in `@key ||= name`. */
function assignmentUses(assignment: Expression): Use[] {
  const { code, node } = assignment;
  const [target = node, value] = [field(node, "left"), field(node, "right")];
  const setter = callOf(assignment);
  if (setter) return [{ as: "argument", call: assignment, position: setter.args.length - 1 }];
  if (/^(constant|scope_resolution)$/.test(target.type)) return [{ as: "constant", assignment }];
  if (!/^(identifier|(instance|class)_variable)$/.test(target.type)) return [{ as: "unknown" }];
  const isShared = target.type !== "identifier";
  const reads = code
    .occurrencesOf(code.text(target))
    .filter((word) => word.field !== "method" && code.isRead(word))
    .filter((word) => isShared || (value && code.bindingOf(word)?.values.includes(value)));
  return [{ as: "variable", reads: reads.map((word) => expressionOf(code, word)), isShared }, ...usesOf(assignment)];
}

function patternsOf({ code, node }: Expression): Expression[] {
  const patterns = node.children.flatMap(({ children }) => children.filter(({ type }) => type === "pattern"));
  return patterns.flatMap(({ children }) => children.map((each) => expressionOf(code, each)));
}
