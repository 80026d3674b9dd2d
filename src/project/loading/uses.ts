import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import type { Project } from "../project.js";
import { Code } from "./code.js";

/** A node, and the file that holds it. */
export interface CodeNode {
  code: Code;
  node: SyntaxNode;
}

/** A call of one of these names says nothing of whose method it runs. */
const CALLED_BY_ALL = /^(initialize|new|call|load|require|require_relative|autoload|const_missing)$/;

/** The calls of a method, going by its name. If another method has that name too, only those in its own file. */
export function callersOf(project: Project, code: Code, method: SyntaxNode): CodeNode[] {
  const name = code.text(field(method, "name") ?? method);
  return /^\w+[!?]?$/.test(name) && !CALLED_BY_ALL.test(name) ? callsNamed(project, code, name) : [];
}

export function callsNamed(project: Project, code: Code, name: string): CodeNode[] {
  const word = name.replace("?", "\\?");
  const aliases = [...code.file.text.matchAll(new RegExp(`\\balias(?:_method)?[ (]+:?(\\w+),? +:?${word}\\s`, "g"))];
  const names = [name, ...aliases.flatMap((match) => match[1] ?? [])];
  const naming = project.files.filter(({ text }) => names.some((each) => text.includes(each)));
  const defines = new RegExp(`\\bdef (self\\.)?${word}(?![\\w?!=])`);
  const isAmbiguous = naming.some((file) => file !== code.file && defines.test(file.text));
  const calls = new RegExp(`\\b(${[word, ...names.slice(1)].join("|")})[ (]`);
  return (isAmbiguous ? [code.file] : naming.filter(({ text }) => calls.test(text))).flatMap((file) => {
    const calling = Code.of(file);
    return calling ? names.flatMap((each) => calling.callsOf(each)).map((node) => ({ code: calling, node })) : [];
  });
}

export function readsOf(project: Project, constant: Constant): Place[] {
  const { files, index } = project;
  return files.flatMap((file) =>
    file.facts.references
      .filter((each) => each.path.endsWith(constant.key) && index.resolve(file, each).constant === constant)
      .map(({ start }) => ({ path: file.path, offset: start })),
  );
}
