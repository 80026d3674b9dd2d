import { Code } from "../project/loading/code.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { contextRead } from "../ruby/facts/expressions.js";
import type { Span } from "../ruby/text/spans.js";
import { statementsOf, walk } from "../ruby/tree/navigate.js";
import type { SyntaxNode } from "../ruby/tree/syntax.js";

/** A statement, and what it does to the class or module in whose body it stands. */
export interface BodyStatement extends Span {
  /** Whether it reads `self` or a local variable, or defines a method, and so means something else elsewhere. */
  isTiedToBody: boolean;
}

/** The statements in the body of a class or module, or without one at the file's top level. */
export function statementsIn(file: SourceFile, scope?: Span): BodyStatement[] | undefined {
  const code = Code.of(file);
  const owner = scope ? code?.nodeAt(scope) : code?.root;
  return (
    owner &&
    statementsOf(owner).map((node) => ({
      start: node.start,
      end: node.end,
      get isTiedToBody(): boolean {
        return contextRead(node, file.text, false) !== undefined || definesMethods(node);
      },
    }))
  );
}

/** Whether an expression reads `self` or a local variable. */
export function readsContext(file: SourceFile, expression: Span): boolean {
  const node = Code.of(file)?.nodeAt(expression);
  return node !== undefined && contextRead(node, file.text, false) !== undefined;
}

/** The call, with the `if` or `unless` that follows it. */
export function withModifier(file: SourceFile, call: Span): Span {
  const code = Code.of(file);
  const node = code?.nodeAt(call);
  const outer = node?.field === "body" ? code?.parentOf(node) : undefined;
  return outer && /^(if|unless)_modifier$/.test(outer.type) ? outer : call;
}

function definesMethods(statement: SyntaxNode): boolean {
  let found = false;
  walk(statement, ({ type }) => {
    found ||= /^(method|singleton_method|alias|undef|rescue|ensure)$/.test(type);
    // A method in a block belongs to whatever runs the block, as with `Struct.new`.
    return !/block$|^class$|^module$/.test(type);
  });
  return found;
}
