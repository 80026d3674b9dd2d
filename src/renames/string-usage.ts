import { lineAt } from "../ruby/lines.js";
import { field, type SyntaxNode } from "../ruby/syntax.js";
import { methodName, readValue, textOf } from "../ruby/values.js";
import { inProse, type Mention, type Usage } from "./mention.js";

const STRING = /^(string|bare_string|heredoc_body|simple_symbol|delimited_symbol|bare_symbol|regex)$/;
const LIST = /^(array|string_array|symbol_array|parenthesized_statements|argument_list|pattern)$/;
const TAKES_CLASS_NAME =
  /^(const_get|const_defined\?|stub_const|hide_const|instance_double|class_double|instance_spy|class_spy|rescue_from|retry_on|discard_on|on_load|on_unload|describe|\w*(class|class_name|mailer|controller|job|worker|adapter|handler)=)$/;
const CLASS_KEY = /(^|_)(class_name|klass|job|worker|serializer|model|job_class|class_names)$/;
const STORED_WORD = /(?:\b|_)(?:type|sti_name|polymorphic_name|inheritance_column)\b/;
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
    return STORED_WORD.test(before) || hasStoredColumn(mention, before) ? "stored" : inProse(mention);
  }
  const isWhole = /^(%[qQ]?.|:?["']|:)?(::)?$/.test(before) && (isPrefix || after.length <= 1);
  if (!isWhole) return inProse(mention);
  return usageOfWhole(mention, nodes.slice(0, depth + 1)) ?? (isPrefix || written.includes("::") ? "name" : "unsure");
}

function hasStoredColumn({ storedColumns }: Mention, code: string): boolean {
  return storedColumns.some((column) => code.split(/\W+/).includes(column));
}

/** Looks at what is done with a string that holds a name and nothing else. */
function usageOfWhole(mention: Mention, nodes: readonly SyntaxNode[]): Usage | undefined {
  const { text } = mention.file;
  const source = (node: SyntaxNode | undefined): string => (node ? text.slice(node.start, node.end) : "");
  const isStored = (code: string): boolean => STORED_WORD.test(code) || hasStoredColumn(mention, code);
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
    return isStored(key) || (key === "types" && /delegated_type/.test(source(nodes[depth - 2]))) ? "stored" : undefined;
  }
  if (user.type === "call") {
    const name = methodName(user, text);
    if (/Name\.new$/.test(text.slice(user.start, field(user, "method")?.end))) return "prose";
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
  return OWN_NAME.test(others) ? "class" : isStored(others) ? "stored" : undefined;
}
