import { Code } from "../../project/loading/code.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { contains, type Span } from "../../ruby/text/spans.js";
import { field, statementsOf, walk } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { expressionAt, expressionOf, type Expression } from "./expression.js";

/** A method that a file defines, or the block of a call. */
export interface Body {
  /** The places that read the parameter at this position, or with this keyword. */
  readsOf(parameter: number | string): Expression[] | undefined;
  /** Its last expression, and what each `return` gives. */
  results(): Expression[];
}

export function definitionsIn(file: SourceFile, method: string): Body[] {
  const code = Code.of(file);
  return code ? code.definitionsOf(method).map((node) => bodyOf(code, node)) : [];
}

export function blockOf({ code, node }: Expression): Body | undefined {
  const block = field(node, "block");
  return block && bodyOf(code, block);
}

function bodyOf(code: Code, owner: SyntaxNode): Body {
  return {
    readsOf(which): Expression[] | undefined {
      const parameter = code
        .parametersOf(owner)
        .find(({ kind, name, position }) =>
          kind === "keyword" ? name === which : kind === "plain" && position === which,
        );
      return parameter && parameterReads(code, owner, parameter.name);
    },
    results(): Expression[] {
      const found = [statementsOf(owner).findLast(({ type }) => !/^(rescue|ensure|return)$/.test(type))];
      walk(owner, (node) => {
        if (node.type === "return") found.push(node.children[0]?.children[0]);
      });
      return found.flatMap((node) => (node ? expressionOf(code, node) : []));
    },
  };
}

/** @internal */
export function parameterReads(code: Code, owner: SyntaxNode, name: string): Expression[] {
  return code
    .occurrencesOf(name)
    .filter((word) => {
      const binding =
        word.field !== "method" && contains(owner, word.start) && code.isRead(word) && code.bindingOf(word);
      return binding && binding.owner === owner && binding.parameter;
    })
    .map((word) => expressionOf(code, word));
}

/** One of the things that may change what `self` is. */
export type Frame =
  /** A `class` or `module`, by where it starts. */
  | { is: "namespace"; start: number }
  | { is: "singleton" }
  | { is: "method"; name: string; isOnSelf: boolean }
  /** A block, with the call that takes it, or a lambda, with the call that it is given to. */
  | { is: "block"; call: Expression | undefined };

/** The classes, methods and blocks around an expression, outermost first. */
export function framesAround({ code, node }: Expression): Frame[] {
  const frames: Frame[] = [];
  for (let at = code.parentOf(node); at; at = code.parentOf(at)) {
    const name = field(at, "name");
    if (at.type === "class" || at.type === "module") frames.push({ is: "namespace", start: at.start });
    else if (at.type === "singleton_class") frames.push({ is: "singleton" });
    else if (name && /^(singleton_)?method$/.test(at.type))
      frames.push({ is: "method", name: code.text(name), isOnSelf: at.type !== "method" });
    else if (at.type === "block" || at.type === "do_block") {
      const call = code.around(at, /^call$/);
      frames.push({ is: "block", call: call && expressionOf(code, call) });
    }
  }
  return frames.reverse();
}

/** The `def` in which an expression stands. `isOnSelf` is set for a method of the class itself. */
export function methodAround({
  code,
  node,
}: Expression): { name: string; isOnSelf: boolean; callsSuper: boolean } | undefined {
  const method = code.around(node, /^(singleton_)?method$/);
  const name = method && field(method, "name");
  if (!name) return undefined;
  const isOnSelf = method.type !== "method" || code.around(method, /^singleton_class$/) !== undefined;
  return { name: code.text(name), isOnSelf, callsSuper: /\bsuper\b/.test(code.text(method)) };
}

/** The value that is assigned to a constant, given where its definition stands. */
export function assignedValue(file: SourceFile, definition: Span): Expression | undefined {
  const assignment = expressionAt(file, definition);
  const value = assignment && field(assignment.node, "right");
  return value && expressionOf(assignment.code, value);
}

/** The `$1`, `$2` and so on that follow a match in its method, each with its number. */
export function capturesAfter({ code, node }: Expression): { group: number; read: Expression }[] {
  const found: { group: number; read: Expression }[] = [];
  walk(code.around(node, /^(singleton_)?method$/) ?? code.root, (each) => {
    const group = each.type === "global_variable" && each.start > node.end ? Number(code.text(each).slice(1)) : 0;
    if (group > 0) found.push({ group, read: expressionOf(code, each) });
  });
  return found;
}
