import { findInAncestors, matchesInBody } from "../../project/bodies.js";
import { usersOf } from "../../project/sites.js";
import type { Query } from "../../query/query.js";
import { isMigration } from "../../ruby/file-roles.js";
import { lineAt } from "../../ruby/text/lines.js";
import { textOf } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { counted } from "../../support/wording.js";
import { schemaOf } from "../records/table-columns.js";
import { associationsOf } from "./associations.js";
import { codeWith, isHistory, listMention, spansOf } from "./mentions.js";
import { looksLikeSql } from "./sql-text.js";
import { tableRenamesOf, type TableRename } from "./table-renames.js";

const STORED_CODE =
  /\bCREATE\s+(?:OR\s+REPLACE\s+)?(?:MATERIALIZED\s+|CONSTRAINT\s+)?(VIEW|TRIGGER|FUNCTION|PROCEDURE|RULE|POLICY)\b|\bcreate_(view|trigger|function)\b/gi;
const NEXT_STATEMENT = /^(?:CREATE|ALTER|COMMENT) |^\s*(?:create_|add_|def )\w+/m;
const SCRIPT = /\.(ya?ml|json|sh|py|toml|sql\.erb)$/;
const USED_IN_SQL =
  /table_name\}\\?["`]?\.|\b(FROM|JOIN|INTO|UPDATE|TABLE)\b|\b(from|joins|references|where|connection|Arel)\b|table_name\s*=(?!=)|\bdef (self\.)?table_name\b/;

/** Lists what depends on the name of a renamed table and cannot be followed. */
export const tableLeftovers: BuiltInRule = {
  name: "table-leftovers",
  mirrors: "activerecord: lib/active_record/connection_adapters/postgresql/schema_statements.rb, rename_table",
  after: ["table-queries"],

  follow(names, query, out): void {
    for (const table of tableRenamesOf(names).all) {
      listStoredCode(query, out, table);
      listScripts(query, out, table);
      listDerivedWords(names, query, out, table);
      listLooseConditions(query, out, table);
      listReads(query, out, table);
      listOldMigrations(query, out, table);
    }
  },
};

/** Views, triggers and functions. SQLite's are only in the migrations, as `schema.rb` leaves them out. */
function listStoredCode({ project }: Query, out: RuleOutput, { change, stored }: TableRename): void {
  const remedy =
    "Check it after the migration. The body of a function keeps the old name, so define the function again.";
  for (const path of project.paths.filter((each) => /(^|\/)db\/.*\.sql$/.test(each) || isHistory(each))) {
    const text = project.textFile(path)?.text ?? "";
    const list = (offset: number, what: string): void =>
      listMention(
        out,
        change,
        { path, text },
        offset,
        `This ${what} names the table ${stored.from}, which becomes ${stored.to}.`,
        { remedy },
      );
    if (!isHistory(path)) {
      for (const { start } of spansOf(text, stored.from).slice(0, 1)) list(start, "file");
      continue;
    }
    for (const { 0: opening, 1: inSql, 2: inRuby = "", index } of text.matchAll(STORED_CODE)) {
      const [body = ""] = text.slice(index + opening.length).split(NEXT_STATEMENT, 1);
      if (spansOf(body, stored.from).length > 0) list(index, (inSql ?? inRuby).toLowerCase());
    }
  }
}

function listScripts({ project }: Query, out: RuleOutput, { change, stored }: TableRename): void {
  for (const path of project.paths.filter((each) => SCRIPT.test(each))) {
    const text = project.textFile(path)?.text ?? "";
    const found = spansOf(text, stored.from).find(({ start }) => looksLikeSql(lineAt(text, start).slice(0, 500)));
    const message = `This file may name the table ${stored.from}, which becomes ${stored.to}.`;
    if (found) listMention(out, change, { path, text }, found.start, message);
  }
}

/** The names that Rails or the database builds from a table's: aliases in joins, sequences and indexes. */
function listDerivedWords(names: FrozenNames, query: Query, out: RuleOutput, table: TableRename): void {
  const { project } = query;
  const { from, to } = table.stored;
  const aliases = associationsOf(names)
    .filter(({ owner }) => tableRenamesOf(names).of(owner) === table)
    .flatMap(({ declaration }) => textOf(declaration.call.args[0])?.match(/^\w+$/) ?? [])
    .map((name) => `${project.layout.inflector.pluralize(name)}_${from}`)
    .filter((alias) => !schemaOf(project).has(alias));
  const indexes = schemaOf(project).get(table.from)?.indexes;
  const words = [
    ...aliases.map((alias) => String.raw`${alias}(_join)?(_\d)?(?=\\?"?\.|: *\{| *=> *\{)`),
    `${from}_(pkey|id_seq)\\b`,
    ...(indexes?.length
      ? indexes.flatMap((line) => /"(idx_on_\w+)"/.exec(line)?.[1] ?? [])
      : [`index_${from}_on_\\w+`]),
  ];
  const pattern = new RegExp(String.raw`\b(${words.join("|")})`, "g");
  for (const file of codeWith(project, "_")) {
    for (const { 0: word, index } of file.text.matchAll(pattern)) {
      const kind = query.in(file)?.enclosureAt(index)?.kind;
      if (kind === "comment" || (!kind && file.text[index + word.length] !== ":")) continue;
      const message = `${word} is named after the table ${from}, and may change when that becomes ${to}.`;
      listMention(out, table.change, file, index, message, {
        remedy: "Write the name that it has after the migration.",
      });
    }
  }
}

/** As `{ items: { name: "pen" } }`, where it is not given to a query at once. */
function listLooseConditions({ project }: Query, out: RuleOutput, { change, from, stored }: TableRename): void {
  const columns = schemaOf(project).get(from)?.columns;
  for (const file of codeWith(project, stored.from)) {
    for (const { start, end } of spansOf(file.text, stored.from)) {
      const column = /^(?::|["']?\s*=>)\s*\{\s*[:"']?(\w+)/.exec(file.text.slice(end, end + 120))?.[1];
      if (column === undefined || out.isClaimed(file.path, start) || !(column === "id" || columns?.has(column)))
        continue;
      const message = `If this hash goes into a query, it names the table ${stored.from}, which becomes ${stored.to}.`;
      listMention(out, change, file, start, message);
    }
  }
}

/** `table_name` gives the new name, which is right in SQL, but not in a stored path or key. */
function listReads(query: Query, out: RuleOutput, { change, models, stored }: TableRename): void {
  const { project } = query;
  for (const model of models) {
    const outside = usersOf(project, model).flatMap((file) =>
      spansOf(file.text, String.raw`${model.key}.table_name`).map(({ start }) => ({ file, start })),
    );
    for (const { file, start } of [
      ...matchesInBody(project, model, /(?<![\w.:]|_)(self\.(class\.)?)?table_name\b/),
      ...outside,
    ]) {
      const line = lineAt(file.text, start);
      if (isHistory(file.path) || /^\s*#(?!\{)/.test(line) || USED_IN_SQL.test(line) || looksLikeSql(line)) continue;
      const message = `This reads the table's name, which was ${stored.from} and is now ${stored.to}.`;
      listMention(out, change, file, start, message, { remedy: "Unless it goes into SQL, write the old name here." });
    }
    const macro = findInAncestors(project, model, /\b(translates|has_closure_tree)\b(?=[ (]+:|\s*$| \w+:)/);
    if (!macro) continue;
    const message = `\`${macro.match[1]}\` may derive a table of its own from ${stored.from}, which becomes ${stored.to}.`;
    listMention(out, change, macro.file, macro.start, message, { remedy: "Name that table here, or rename it too." });
  }
}

/** These run before the table is renamed, but with today's model. */
function listOldMigrations({ project }: Query, out: RuleOutput, { change, models, stored }: TableRename): void {
  for (const model of models) {
    const [first, ...more] = usersOf(project, model).filter(({ path }) => isMigration(path));
    if (!first) continue;
    const subject = more.length > 0 ? `This migration and ${counted(more.length, "other")} use` : "This migration uses";
    const message = `${subject} ${model.name}, which will look for the table ${stored.to} before a later migration has given it that name.`;
    const remedy =
      "Build new databases with `db:schema:load`, or give the migration a class of its own for the old table.";
    listMention(out, change, first, spansOf(first.text, model.key)[0]?.start ?? 0, message, { remedy, level: "act" });
  }
}
