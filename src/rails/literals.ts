import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { field, walk } from "../ruby/tree/navigate.js";
import type { SyntaxNode } from "../ruby/tree/syntax.js";
import { isText, methodName, readValue, textOf, type TextValue } from "../ruby/tree/values.js";

/** A string or symbol in code, and what it is given to. */
export interface Literal {
  file: SourceFile;
  /** For a string with interpolation, the text before the first one. */
  value: TextValue;
  isPrefix: boolean;
  /** The key of the pair that it is the value of. */
  key?: string;
  /** The key under which that pair's hash stands, as `data` in `data: { controller: "x" }`. */
  outerKey?: string;
  /** The call that has it, or its pair, as an argument. */
  call?: SyntaxNode;
  method?: string;
  parent?: SyntaxNode;
  /** The code of the comparison or call that uses it, or for a `when` the code of the `case` value. */
  usedWith: string;
}

const MAX_USE_LENGTH = 400;
const BETWEEN = /^(argument_list|hash|array|string_array|symbol_array|conditional|parenthesized_statements)$/;

/** The literals of each file in whose text `isOfInterest` finds something. */
export async function literalsIn(project: Project, isOfInterest: (file: SourceFile) => boolean): Promise<Literal[]> {
  const literals: Literal[] = [];
  for (const file of project.files) {
    if (file.problem || !isOfInterest(file)) continue;
    const { text } = file;
    const keyOf = (pair: SyntaxNode | undefined): string | undefined =>
      pair && textOf(readValue(field(pair, "key") ?? pair, text));
    walk((await project.tree(file)).root, (node, parents) => {
      const read =
        /^(string|simple_symbol|delimited_symbol|bare_string|bare_symbol)$/.test(node.type) && node.field !== "key"
          ? readValue(node, text)
          : undefined;
      const value = read?.kind === "template" ? read.parts[0] : read;
      if (!isText(value)) return;
      const [holder, outer, outermost] = parents.filter(({ type }) => !BETWEEN.test(type)).reverse();
      const pair = holder?.type === "pair" ? holder : undefined;
      const call = [pair ? outer : holder, outermost].find(
        (each, at) => each?.type === "call" && (at === 0 || outer?.type === "pair"),
      );
      const outerKey = pair && outer?.type === "pair" ? keyOf(outer) : undefined;
      const chooser = holder?.type === "pattern" ? outermost : holder?.type === "when" ? outer : undefined;
      const user = chooser ? field(chooser, "value") : /^(binary|call)$/.test(holder?.type ?? "") ? holder : undefined;
      literals.push({
        file,
        value,
        isPrefix: read !== value,
        key: keyOf(pair),
        outerKey,
        call,
        method: call && methodName(call, text),
        parent: parents.at(-1),
        usedWith: user && user.end - user.start < MAX_USE_LENGTH ? text.slice(user.start, user.end) : "",
      });
    });
  }
  return literals;
}
