import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { readValue, textOf } from "../../ruby/tree/values.js";
import type { Code } from "./code.js";
import { UNKNOWN, type Piece, type Traced } from "./traced.js";

export function keywordArgument(code: Code, call: SyntaxNode, name: string): SyntaxNode | undefined {
  const isNamed = (pair: SyntaxNode): boolean => textOf(readValue(field(pair, "key") ?? pair, code.file.text)) === name;
  const pair = code.argumentsOf(call).find((each) => each.type === "pair" && isNamed(each));
  return pair && field(pair, "value");
}

/** Makes one literal of the plain strings that follow one another in `join`, as they are rewritten together. */
export function asJoined(code: Code, nodes: SyntaxNode[], operands: Traced[]): Traced[] {
  if (nodes.length !== operands.length) return operands;
  const merged: Traced[] = [];
  let run: Extract<Piece, { from: "literal" }> | undefined;
  nodes.forEach((node, at) => {
    const [content, ...more] = node.type === "string" ? node.children : [];
    if (content?.type !== "string_content" || more.length > 0) {
      run = undefined;
      merged.push(operands[at] ?? UNKNOWN);
    } else if (run?.literal.joined) {
      run.text += `/${code.text(content)}`;
      run.literal.end = content.end;
      run.literal.joined.end = node.end;
    } else {
      const [{ start, end }, joined] = [content, { start: node.start, end: node.end }];
      run = {
        from: "literal",
        text: code.text(content),
        literal: { file: code.file, start, end, joined, readers: [] },
      };
      merged.push({ pieces: [run] });
    }
  });
  return merged;
}
