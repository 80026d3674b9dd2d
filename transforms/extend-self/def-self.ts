import { field, indentAt, lineStart, type SyntaxNode } from "../../src/toolkit.js";
import type { Body, Statement } from "./body.js";
import { Rewrite } from "./rewrite.js";
import { methodsInBranches } from "./roles.js";
import { isSignature } from "./signatures.js";
import { Skip } from "./skip.js";
import { ACCESSOR, argumentsOf, definedNames, findNode, selfCall, source, walkLoadTime } from "./syntax.js";

export const DEFAULT_STYLE = "Use the default style, `--style class-self`, which supports it.";

/** Gives each method `self.`, and each private one `private_class_method`. */
export function toDefSelf(body: Body): Rewrite {
  const rewrite = new Rewrite(body.file);
  for (const statement of body.statements) {
    if (statement.role === "visibility") rewrite.remove(statement.node);
    const methods = statement.role === "methods" ? [statement.node] : methodsInBranches(body.file, statement.node);
    for (const method of methods) walkLoadTime(method, (node) => convert(rewrite, body, statement, node));
  }
  return rewrite;
}

/** Adds the edits for one node of a statement. Returns whether its children need converting too. */
function convert(rewrite: Rewrite, { file }: Body, statement: Statement, node: SyntaxNode): boolean {
  if (isSignature(file, node)) return false;
  const { text } = file;
  const macro = node.type === "call" ? selfCall(file, node) : "";
  const head = { start: node.start, end: field(node, "method")?.end ?? node.start };
  const refuse = (what: string): never => {
    throw new Skip("style-mismatch", file, node, `\`def self.\` cannot express ${what}`, DEFAULT_STYLE);
  };
  const isPrivate = statement.visibility === "private";
  if (macro === "protected" || statement.visibility === "protected") refuse("a protected method");

  if (node.type === "method") {
    if (node.children.some((child) => findNode(child, ({ type }) => type === "method" || type === "alias")))
      refuse("a method that defines another");
    const hasOwnVisibility = /\b(public|private)[ (]+$/.test(text.slice(lineStart(text, node.start), node.start));
    if (isPrivate && !hasOwnVisibility) rewrite.insert(node.start, "private_class_method ");
    rewrite.insert(field(node, "name")?.start ?? node.start, "self.");
  } else if (macro === "private" || macro === "public") {
    if (argumentsOf(node).some(({ type }) => type === "call"))
      refuse("`private` or `public` in front of a call such as `attr_reader`");
    rewrite.replace(head, `${macro}_class_method`);
  } else if (ACCESSOR.test(macro) || macro === "alias_method") {
    rewrite.replace(head, `singleton_class.${macro}`);
    const names = definedNames(file, [node]).map((name) => `:${name}`);
    const hiding = `private_class_method ${names.join(", ")}`;
    if (isPrivate && macro !== "alias_method" && (names.length === 0 || node !== statement.node))
      refuse("a private accessor that is defined dynamically");
    if (isPrivate && macro !== "alias_method") rewrite.insert(node.end, `\n${indentAt(text, node.start)}${hiding}`);
    return false;
  } else if (node.type === "alias") {
    const names = node.children.map((name) => source(file, name).replace(/^:?/, ":"));
    rewrite.replace(node, `singleton_class.alias_method ${names.join(", ")}`);
    return false;
  } else if (macro === "define_method" && !isPrivate) {
    rewrite.replace(head, "define_singleton_method");
    return false;
  } else if (macro !== "" || node.type === "undef") refuse(`what \`${macro || "undef"}\` does`);
  return true;
}
