import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { logicOf } from "./conditions.js";
import { expressionOf, type Expression } from "./expression.js";
import { methodAround } from "./methods.js";
import { callOf, plainText, shapeOf } from "./shape.js";

/** The options of its method for which an expression is, or is part of, the default. */
export function defaultedOptionsOf(at: Expression): { method: string; key: string }[] {
  const { code } = at;
  const method = methodAround(at)?.name;
  const keys: (string | undefined)[] = [];
  let inner = at.node;
  for (let outer = code.parentOf(inner); outer && !outer.type.endsWith("method"); outer = code.parentOf(inner)) {
    keys.push(keyDefaultedBy(expressionOf(code, outer), inner));
    inner = outer;
  }
  return keys.flatMap((key) => (method !== undefined && key !== undefined ? { method, key } : []));
}

function keyDefaultedBy(whole: Expression, part: SyntaxNode): string | undefined {
  const { code, node } = whole;
  const [name, left] = [field(node, "name"), field(node, "left")];
  if (node.type === "keyword_parameter")
    return name && code.parentOf(node)?.type === "method_parameters" ? code.text(name).replace(":", "") : undefined;
  if (left && part.field === "right") {
    const isOr = logicOf(whole)?.is === "or" || code.file.text.slice(left.end, part.start).trim() === "||=";
    return isOr ? keyReadBy(expressionOf(code, left)) : undefined;
  }
  return part.field !== "receiver" && callOf(whole)?.name === "fetch" ? keyReadBy(whole) : undefined;
}

function keyReadBy(expression: Expression): string | undefined {
  const { name = "", receiver, args = [] } = callOf(expression) ?? {};
  return /^(\[\]|fetch|delete)$/.test(name) && receiver && isOptions(receiver) ? plainText(args[0]) : undefined;
}

/** Whether a variable holds the options that its method was called with. */
function isOptions(expression: Expression): boolean {
  const shape = shapeOf(expression);
  if (shape.is !== "variable") return false;
  if (shape.assigned.length === 0) return shape.receipt?.from === "method" || isKeywordRest(expression);
  return shape.assigned.every((value) => {
    const { name, receiver } = callOf(value) ?? {};
    return name === "extract_options!" && receiver !== undefined && isOptions(receiver);
  });
}

function isKeywordRest({ code, node }: Expression): boolean {
  const method = code.around(node, /^(singleton_)?method$/);
  const parameters = method && field(method, "parameters");
  return parameters?.children.some((each) => code.text(each) === `**${code.text(node)}`) ?? false;
}
