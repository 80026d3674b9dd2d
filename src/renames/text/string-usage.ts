import { lineAt } from "../../ruby/text/lines.js";
import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { methodName, readValue, textOf } from "../../ruby/tree/values.js";
import { inProse, type Mention, type Usage } from "./mention.js";

const STRING = /^(string|bare_string|heredoc_body|simple_symbol|delimited_symbol|bare_symbol|regex)$/;
const LIST = /^(array|string_array|symbol_array|parenthesized_statements|argument_list|pattern)$/;
const TAKES_CLASS_NAME =
  /^(const_get|const_defined\?|stub_const|hide_const|instance_double|class_double|instance_spy|class_spy|rescue_from|retry_on|discard_on|on_load|on_unload|describe|\w*(class|class_name|mailer|controller|job|worker|adapter|handler)=)$/;
const CLASS_KEY = /(^|_)(class_name|klass|job|worker|serializer|model|job_class|class_names)$/;
const STORED_WORD = /\b(source_type|sti_name|polymorphic_name|inheritance_column)\b/;
const TYPE_WORD = /(?:\b|_)type\b/;
const OWN_NAME = /\.(class\.name|class\.to_s|base_class\.name)\b|\b(klass|class|model)(\.name|_name)\b/;

/** What a mention in Ruby code is, going by the nodes around it. Nothing, if it is not in a literal. */
export function usageInRuby(mention: Mention, nodes: readonly SyntaxNode[]): Usage | undefined {
  const { file, start, end, written, isPrefix } = mention;
  const { text } = file;
  const depth = nodes.findLastIndex(({ type }) => STRING.test(type));
  const literal = nodes[depth];
  // Outside a literal it is a method of that name, a key, or the prose of a template.
  if (!literal || nodes.slice(depth).some(({ type }) => type === "interpolation")) return undefined;
  if (literal.type === "regex") return "unsure";

  const before = text.slice(literal.start, start);
  const after = text.slice(end, literal.end);
  if (/['"]$/.test(before) && before.length > 3 && /^(::%)?\\?['"]/.test(after)) {
    return usageBeside(mention, before) ?? inProse(mention);
  }
  if (/^(\.[a-z_]|::\w)/.test(after) && isEvaluatedByAssertion(text, nodes.slice(0, depth))) return "class";
  const isWhole = /^(%[qQ]?.|:?["']|:)?(::)?$/.test(before) && (isPrefix || after.length <= 1);
  if (!isWhole) return /^\.[a-z_]/.test(after) || /\bclass [\w:]+ < (::)?$/.test(before) ? "unsure" : inProse(mention);
  return usageOfWhole(mention, nodes.slice(0, depth + 1)) ?? (isPrefix || written.includes("::") ? "name" : "unsure");
}

/** `assert_difference "Item.count"` runs its string as Ruby. */
function isEvaluatedByAssertion(text: string, around: readonly SyntaxNode[]): boolean {
  const user = around.findLast(({ type }) => !LIST.test(type) && type !== "pair" && type !== "hash");
  return user?.type === "call" && /^assert_(no_)?(difference|changes)$/.test(methodName(user, text));
}

/** A plain word beside some other `type` may as well be part of an export or an API. */
function usageBeside({ storedColumns, written }: Mention, code: string): Usage | undefined {
  const words = new Set(code.split(/\W+/));
  if (STORED_WORD.test(code) || storedColumns.some((column) => words.has(column))) return "stored";
  if (!TYPE_WORD.test(code)) return undefined;
  return written.includes("::") ? "stored" : "unsure";
}

/** Looks at what is done with a string that holds a name and nothing else. */
function usageOfWhole(mention: Mention, nodes: readonly SyntaxNode[]): Usage | undefined {
  const { text } = mention.file;
  const source = (node: SyntaxNode | undefined): string => (node ? text.slice(node.start, node.end) : "");
  const depth = nodes.findLastIndex(({ type }, at) => at < nodes.length - 1 && !LIST.test(type));
  const [user, held] = [nodes[depth], nodes[depth + 1]];
  if (!user || !held) return undefined;

  if (user.type === "pair" && held.field === "value") {
    const key = textOf(readValue(field(user, "key") ?? user, text)) ?? "";
    if (
      CLASS_KEY.test(key) ||
      (key === "class" && (mention.written.includes("::") || /\b(factory|Fabricator)\b/.test(lineAt(text, user.start))))
    )
      return "class";
    return usageBeside(mention, key);
  }
  if (user.type === "call") {
    const name = methodName(user, text);
    if (/ActiveModel::Name\.new$/.test(text.slice(user.start, field(user, "method")?.end))) return "prose";
    if (held.field === "receiver" && /constantize|const_get/.test(text.slice(held.end, user.end))) return "class";
    if (held.field === "arguments" && TAKES_CLASS_NAME.test(name)) return "class";
  }
  const compared = user.type === "when" ? field(nodes[depth - 1] ?? user, "value") : user;
  if (!compared || !/^(binary|call|assignment|when)$/.test(user.type)) return undefined;
  const others =
    compared === user
      ? `${text.slice(user.start, held.field === "arguments" ? mention.start : held.start)} ${text.slice(mention.end, field(user, "block")?.start ?? user.end)}`
      : source(compared);
  const target = user.type === "assignment" ? field(user, "left") : undefined;
  if (target?.type === "call" && TAKES_CLASS_NAME.test(`${methodName(target, text)}=`)) return "class";
  if (others.length > 200) return undefined;
  return OWN_NAME.test(others) ? "class" : usageBeside(mention, others);
}
