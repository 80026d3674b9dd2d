import type { Constant } from "../constants/constant.js";
import type { Expression } from "../query/expressions/expression.js";
import { isController } from "../rails/routing/controllers.js";
import { lineAt } from "../ruby/text/lines.js";

/** Whether this is a controller or a helper, or lies in one. Code that takes any class seldom gets one of these. */
export function isWebCode(constant: Constant | undefined): boolean {
  if (!constant) return false;
  const isHelper = constant.kind === "module" && constant.key.endsWith("Helper");
  return isHelper || isController(constant) || (constant.kind === "value" && isWebCode(constant.namespace));
}

export function speaksOfWebClasses({ file, end }: Expression): boolean {
  return /controller|helper|\baction\b/i.test(lineAt(file.text, end - 1));
}
