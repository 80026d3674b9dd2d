import type { Constant } from "../../constants/constant.js";
import type { Expression } from "../../query/expressions/expression.js";
import { defaultedOptionsOf } from "../../query/expressions/options.js";
import { callOf, plainText, shapeOf } from "../../query/expressions/shape.js";
import type { Callers } from "./callers.js";

const IS_TRUTHY = /^(text|template|list|hash|constant)$/;

/** Whether an expression is the default of an option that each call on a class gives a value for. */
export function isUnusedDefault(callers: Callers, at: Expression, constant: Constant): boolean {
  return defaultedOptionsOf(at).some(({ method, key }) => {
    const calls = callers.of(method)?.filter(({ among }) => among?.includes(constant) ?? true) ?? [];
    const givesOption = (call: Expression): boolean =>
      callOf(call)?.options.some((each) => plainText(each.key) === key && IS_TRUTHY.test(shapeOf(each.value).is)) ??
      false;
    return calls.length > 0 && calls.every((each) => givesOption(each.at));
  });
}
