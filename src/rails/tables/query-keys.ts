import { findInAncestors } from "../../project/bodies.js";
import type { CallSite } from "../../query/call-site.js";
import type { Query } from "../../query/query.js";
import { flatten, isText, textOf, type Pair, type TextValue } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { schemaOf } from "../records/table-columns.js";
import { associationsOf } from "./associations.js";
import { isHistory, listMention } from "./mentions.js";
import { chainOf, type NameClashes } from "./name-clashes.js";
import type { TableRename } from "./table-renames.js";

const CONDITIONS = "where not rewhere having exists? find_by find_by! find_sole_by delete_by destroy_by".split(" ");
const LISTS_COLUMNS = "order reorder select reselect pluck pick group".split(" ");
const JOINS = /^(joins|left_(outer_)?joins|includes|eager_load)$/;

/** Follows a table's name as a key, as in `where(items: { name: "pen" })`, and in `references(:items)`. */
export function followKeys(
  names: FrozenNames,
  query: Query,
  out: RuleOutput,
  table: TableRename,
  clashes: NameClashes,
): void {
  const { change, stored } = table;
  const isAssociation = associationsOf(names).some(
    ({ declaration }) => textOf(declaration.call.args[0]) === stored.from,
  );
  const list = (call: CallSite, key: TextValue, message: string, remedy?: string): void =>
    listMention(out, change, call.file, key.start, message, { remedy });
  const follow = (call: CallSite, key: TextValue, isTable: boolean): boolean => {
    const verdict = clashes.meansTable(call);
    out.claim(call.file.path, key);
    if (verdict === "yes" && isTable) out.editText(change, call.file, key, stored.to);
    else if (verdict !== "no")
      list(
        call,
        key,
        `This may name an association, a column, or the table ${stored.from}, which becomes ${stored.to}.`,
      );
    return verdict === "yes" && isTable;
  };

  const methods = [...CONDITIONS, ...LISTS_COLUMNS, "references"];
  for (const call of query.calls(methods, ({ path, text }) => text.includes(stored.from) && !isHistory(path))) {
    const args = flatten(call.args);
    for (const value of call.name === "references" ? args.filter(isText) : [])
      if (value.text === stored.from) follow(call, value, true);
    // After a string, a hash holds the values for its placeholders.
    const hashes = CONDITIONS.includes(call.name) ? args.slice(0, 1) : args;
    for (const pair of hashes.flatMap((each) => (each.kind === "hash" ? each.pairs : []))) {
      const { key, value } = pair;
      if (!isText(key) || key.text !== stored.from) continue;
      const isNested = value.kind === "hash" || (value.kind === "array" && LISTS_COLUMNS.includes(call.name));
      if (!isNested && !["name", "call", "constant", "other"].includes(value.kind)) continue;
      const isFollowed = follow(call, key, isNested);
      const isJoined = chainOf(call).calls.some(({ name }) => JOINS.test(name));
      if (isFollowed && isAssociation && !isJoined && needsModel(names, table, pair)) {
        const message = `The key ${stored.from} was also an association, which told Rails the model that these conditions are for. With the new key ${stored.to}, Rails knows that model only after a join.`;
        list(call, key, message, "Check that `joins` or `includes` comes before this call.");
      }
    }
  }
}

/** Whether the conditions hold an enum, an association or anything else that the table alone does not know. */
function needsModel({ project }: FrozenNames, { from, models }: TableRename, { value }: Pair): boolean {
  const columns = schemaOf(project).get(from)?.columns;
  return (value.kind === "hash" ? value.pairs : []).some(({ key }) => {
    const name = textOf(key) ?? "";
    if (!columns?.has(name)) return true;
    const typed = new RegExp(String.raw`\b(enum|attribute|serialize|encrypts|normalizes)\b.*\b${name}\b`);
    return models.some((model) => findInAncestors(project, model, typed));
  });
}
