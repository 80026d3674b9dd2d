import { indentAt } from "../../src/toolkit.js";
import type { Body } from "./body.js";
import { DEFAULT_STYLE } from "./def-self.js";
import { Rewrite } from "./rewrite.js";
import { isRuntimeSignature, isSignature } from "./signatures.js";
import { Skip } from "./skip.js";
import { findNode, selfCall, walkLoadTime } from "./syntax.js";

/** Puts `module_function` above the methods. It copies plain public methods alone, so anything else is a skip. */
export function toModuleFunction({ file, statements, isSpread }: Body): Rewrite {
  const rewrite = new Rewrite(file);
  const methods = statements.filter(({ role }) => role === "methods" || role === "branches");
  for (const { node: statement, visibility } of methods) {
    const refuse = (what: string): never => {
      throw new Skip("style-mismatch", file, statement, `\`module_function\` would lose ${what}`, DEFAULT_STYLE);
    };
    if (visibility !== "public") refuse(`this method's ${visibility} visibility`);
    if (findNode(statement, ({ type }) => type === "super")) refuse("the method that `super` calls");
    walkLoadTime(statement, (node) => {
      if (isRuntimeSignature(file, node)) refuse("the checks of this `sig`, because it copies the method without them");
      if (isSignature(file, node)) return false;
      const macro =
        node.type === "alias" || node.type === "undef" ? node.type : node.type === "call" ? selfCall(file, node) : "";
      if (macro !== "") refuse(`what \`${macro}\` does here`);
      if (node.type === "method" && node.children.some((child) => findNode(child, ({ type }) => type === "method")))
        refuse("the method that this one defines");
      return true;
    });
  }
  for (const { node, role } of statements) if (role === "visibility") rewrite.remove(node);
  const [first] = methods;
  if (first && isSpread)
    rewrite.insert(first.lines.start, `${indentAt(file.text, first.node.start)}module_function\n\n`);
  else if (first) rewrite.insert(first.node.start, "module_function; ");
  return rewrite;
}
