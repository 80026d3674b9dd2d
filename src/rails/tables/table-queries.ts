import type { Query } from "../../query/query.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { renamedIndexes } from "./indexes.js";
import { codeWith, listMention, spansOf } from "./mentions.js";
import { NameClashes } from "./name-clashes.js";
import { followKeys } from "./query-keys.js";
import { QueryStrings } from "./query-strings.js";
import { roleInSql } from "./sql-text.js";
import { tableRenamesOf, type TableRename } from "./table-renames.js";

/** Follows the name of a renamed table, and those of its indexes, in queries. */
export const tableQueries: BuiltInRule = {
  name: "table-queries",
  why: "this names a table or an index that is renamed",
  mirrors: "activerecord: lib/active_record/table_metadata.rb, associated_table",
  // The name of a fixture set is no table's.
  after: ["table-fixtures"],

  follow(names, query, out): void {
    for (const table of tableRenamesOf(names).all) {
      const clashes = new NameClashes(names, table);
      followKeys(names, query, out, table, clashes);
      new QueryStrings(query, out, table, clashes).follow();
      followIndexes(query, out, table);
      followSqlFiles(query, out, table);
    }
  },
};

function followIndexes(query: Query, out: RuleOutput, table: TableRename): void {
  for (const { from, to } of renamedIndexes(query.project, table)) {
    for (const file of codeWith(query.project, from)) {
      for (const span of spansOf(file.text, from))
        if (query.in(file)?.enclosureAt(span.start)) out.edit(table.change, file.path, span, to);
    }
  }
}

/** Those under `db/` are left, since migrations run them. */
function followSqlFiles({ project }: Query, out: RuleOutput, { change, stored }: TableRename): void {
  for (const path of project.paths.filter((each) => each.endsWith(".sql") && !/(^|\/)db\//.test(each))) {
    const text = project.textFile(path)?.text ?? "";
    for (const span of spansOf(text, stored.from)) {
      const before = text.slice(0, span.start);
      const role = /--.*$/.test(before.slice(-200)) ? "data" : roleInSql(before, stored.from, text.slice(span.end));
      const message = `This may name the table ${stored.from}, which becomes ${stored.to}.`;
      if (role === "table") out.edit(change, path, span, stored.to);
      else if (role === "unknown") listMention(out, change, { path, text }, span.start, message);
    }
  }
}
