import { CONSTANT_NAME, constantPathsIn, ESCAPED_BLANK, isConstantPath } from "../names.js";
import { isText, type CallValue, type Value } from "../tree/values.js";
import type { Context } from "./context.js";
import type { Facts, Subject } from "./facts.js";

const DEFINED_IN_TEXT = new RegExp(
  String.raw`(?:^|;)\s*(?:(?:class|module)\s+([\w\0]+)|(${CONSTANT_NAME}(?:, *${CONSTANT_NAME})*)\s*=(?![=~>]))`,
  "gmu",
);
const ESCAPED_BLANKS = new RegExp(ESCAPED_BLANK, "g");
const MIXED_IN_TEXT = /(?:^|;)\s*(include|prepend)[ (]+([\w:]+)\)?[ \t]*(?=$|;)/gm;
/**
 * An interpolation, written as NUL, that may be any constant. One that continues a word, names a method or variable, or
 * stands in quotes or a comment does not count.
 */
const FREE_INTERPOLATION = /(?<![\w@$.:"'\0]|\bdef\s+|\balias\s+(?:\S+\s+)?|#[^\n]*)\0/;
/** The idiom for checking syntax: what follows is parsed, and never runs. */
const SYNTAX_CHECK = /^\s*BEGIN\s*\{\s*(?:return|throw)\b[\w\s:,]*(?<!\b(?:if|unless)\b[^]*)\}/;
const UNFINISHED_NAME = /(?<![\w@$.:"'\0])[A-Z]\w*(?=\0)/g;

/** The text of a string, with NUL for each piece that is computed. */
export function textOfCode(value: Value): string {
  if (isText(value)) return value.text;
  if (value.kind === "template") return value.parts.map(textOfCode).join("");
  const keepsText = value.kind === "call" && /^(to_sym|to_s|freeze|strip|chomp|squish|strip_heredoc)$/.test(value.name);
  return keepsText && value.receiver ? textOfCode(value.receiver) : "\0";
}

/** Adds what a string of code may name or mix into `owner`. Returns the constants that it plainly defines. */
export function recordEvaluation(
  facts: Facts,
  { start, end }: CallValue,
  code: string,
  owner: Subject,
  context: Context,
): string[] {
  const { scope } = context;
  const unescaped = code.replace(ESCAPED_BLANKS, (escape) => (escape === "\\n" ? "\n" : " "));
  const uncommented = (SYNTAX_CHECK.exec(unescaped)?.[0] ?? unescaped).replace(/(^|\s)# .*$/gm, "$1");
  const paths = [...constantPathsIn(uncommented)].map(
    (match) => (uncommented.endsWith("::", match.index) ? "::" : "") + match[0],
  );
  const open = FREE_INTERPOLATION.test(uncommented);
  const prefixes = uncommented.match(UNFINISHED_NAME);
  facts.evaluations.push({
    start,
    scope,
    kind: "string",
    paths: [...new Set(paths)],
    open,
    ...(prefixes && { prefixes }),
  });

  // Code that is wholly computed, as in `class_eval(File.read(path))`, may define any constant as the class loads.
  if (code === "\0" && !context.deferred) facts.computedNames.push({ scope, owner, pieces: ["", ""] });
  for (const [, how, path = ""] of context.method ? [] : uncommented.matchAll(MIXED_IN_TEXT)) {
    if (isConstantPath(path))
      facts.mixins.push({ how: how === "prepend" ? how : "include", start, end, scope, into: owner, path });
  }
  const names = [...uncommented.matchAll(DEFINED_IN_TEXT)].flatMap(
    ([, opened, assigned = ""]) => opened ?? assigned.split(/, */),
  );
  for (const name of names)
    if (name.includes("\0")) facts.computedNames.push({ scope, owner, pieces: name.split("\0") });
  return names.filter(isConstantPath);
}
