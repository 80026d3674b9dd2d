/** Reads SQL as far as it takes to tell what a word in it stands for. The text is source code, with its escapes. */

const QUOTE = String.raw`(?:\\?["\x60])?`;
const NAME = String.raw`(?:[\w."\x60\\]|#\{[^}]*\})+`;
const BEFORE_TABLE = new RegExp(
  String.raw`\b(?:(?<!distinct\s+)from(?:\s+${NAME}(?:\s+(?:as\s+)?\w+)?\s*,)*|join|into|update(?:\s+of)?|table(?:\s+if\s+exists)?|truncate|references|using|only|analyze|vacuum|copy)\s+${QUOTE}(?:public${QUOTE}\.${QUOTE})?$`,
  "i",
);
const BEFORE_COLUMN = new RegExp(String.raw`^${QUOTE}\.${QUOTE}(\w+|\*|#\{)`);
const AFTER_QUALIFIER = new RegExp(String.raw`(?<!\bpublic${QUOTE})\.${QUOTE}$`);
const STATEMENT =
  /\b(SELECT\b[^]*\bFROM|(INNER|LEFT|OUTER|CROSS) JOIN|JOIN\b[^]*\bON|INSERT INTO|DELETE FROM|UPDATE\b[^]*\bSET|(ALTER|LOCK|DROP|TRUNCATE) TABLE|(ORDER|GROUP) BY)\b|^\W*(FROM|JOIN|WHERE|TRUNCATE)\s/;
const LOWER_STATEMENT = /^\W*(select\s[^]*[*(,_.][^]*\sfrom|(inner|left|left outer) join|insert into|update \S+ set)\s/;
const CONDITION =
  /\w"?\."?\w+"?\)?\s*((=|<>|!=|[<>]=?)\s*(\?|:\w|\w+\.\w)|\s(IS (NOT )?NULL|(NOT )?(I?LIKE|IN|BETWEEN)|ASC|DESC)\b|\s(asc|desc)\W*$)|\b(COUNT|SUM|MAX|MIN|AVG|LOWER|UPPER|COALESCE)\(/;

/** Whether the text is SQL by its own look, wherever it goes. */
export function looksLikeSql(text: string): boolean {
  return isStatement(text) || CONDITION.test(text);
}

export function isStatement(text: string): boolean {
  return STATEMENT.test(text) || LOWER_STATEMENT.test(text);
}

/** The column in `items.name`, given what follows `items`. */
export function columnAfter(after: string): string | undefined {
  return BEFORE_COLUMN.exec(after)?.[1];
}

/** What a word stands for, given the SQL on each side of it. An alias counts as a table, since its uses do. */
export function roleInSql(before: string, word: string, after: string): "table" | "column" | "data" | "unknown" {
  const code = before.replace(/#\{[^}]*\}/g, "#{}").replace(/--.*\n/g, "\n");
  if ((code.match(/'/g)?.length ?? 0) % 2 === 1) return "data";
  if (AFTER_QUALIFIER.test(code) || /(?<!:):$/.test(code)) return "column";
  if (columnAfter(after) !== undefined) return "table";
  // `EXTRACT(year FROM items)` and `USING (items)` name columns.
  if (BEFORE_TABLE.test(code.slice(-300)) && !/\b(extract|trim|substring)\s*\([^()]*$/i.test(code)) return "table";
  const isQualifier = new RegExp(String.raw`(?<![\w.])${word}${QUOTE}\.`).test(before + after);
  const isAlias = /(\)|\bas)\s+\\?["`]?$/i.test(code) && /^\\?["`]?\s+(on|where|join|inner|left)\b/i.test(after);
  const isCommonTable = /^\\?["`]?\s+as\s*\(/i.test(after);
  return isQualifier && (isAlias || isCommonTable) ? "table" : "unknown";
}
