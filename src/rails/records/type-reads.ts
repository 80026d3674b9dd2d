import type { Constant } from "../../constants/constant.js";
import { constantAt } from "../../project/sites.js";
import type { CallSite } from "../../query/call-site.js";
import type { Query } from "../../query/query.js";
import { isMigration, isTestPath } from "../../ruby/file-roles.js";
import { lineStart } from "../../ruby/text/lines.js";
import { isText } from "../../ruby/tree/values.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { polymorphicColumns } from "./polymorphic-columns.js";
import { inheritanceColumn, renamedRecords } from "./stored-names.js";
import { schemaOf } from "./table-columns.js";
import { tablesOf } from "./tables.js";

const MAKES_WORDS = /^(downcase|upcase|underscore|humanize|titleize|demodulize|parameterize|pluralize|tableize)$/;
const ANY_RECORD = /^(resource|record|object|model)$/;
const QUERIES = /^(where|not|having|find_by!?|exists\?)$/;
const PRINTS = /(<%==?|#\{|^\s*[%.#\w-]*=)\s*$/;

/** Lists the code that shows a subclass's `type`, or looks for it in a column that the migration leaves alone. */
export const typeReads: BuiltInRule = {
  name: "type-reads",
  mirrors: "activerecord: lib/active_record/inheritance.rb, ensure_proper_type",

  follow(names, query, out): void {
    for (const renamed of renamedRecords(names)) {
      const column = renamed.rename.keepStoredNames ? undefined : inheritanceColumn(names, renamed.constant);
      if (column === undefined) continue;
      const reads = query.calls(
        column,
        ({ path, text }) => text.includes(`.${column}`) && !isTestPath(path) && !isMigration(path),
      );
      for (const read of reads) reviewRead(names, query, out, read, renamed);
    }
  },
};

function reviewRead(names: FrozenNames, query: Query, out: RuleOutput, read: CallSite, renamed: Renamed): void {
  const { constant, newName, change } = renamed;
  // Many things have a `type`, so the receiver's name has to point to this class.
  const word = /\w+$/.exec(read.file.text.slice(read.start, read.receiver?.end ?? read.start))?.[0] ?? "";
  const isNamed = wordsFor(names, constant).some((each) => word === each || word.endsWith(`_${each}`));
  const isOwnFamily = RailsClasses.of(names.project).baseClass(constant).origin === "project";
  if (read.args.length > 0 || !(isNamed || (isOwnFamily && ANY_RECORD.test(word)))) return;

  const changes = `this \`${read.name}\` becomes \`${newName}\``;
  const subject = `${isNamed ? "For" : "If this is"} ${constant.name}, ${changes}`;
  const other = columnLeftAlone(names, query, read);
  if (other !== undefined) {
    const message = `${subject}, but the rows still hold \`${constant.name}\` in ${other}.`;
    const remedy = "Add that column to COLUMNS in the migration.";
    out.review(change, read.place, "name-read", message, remedy, isNamed ? "act" : "maybe");
  } else if (isBoundInSql(read)) {
    const remedy = "If the rows that it searches hold the old name, update them when you deploy.";
    out.review(
      change,
      read.place,
      "name-read",
      `${subject}, and SQL searches for it.`,
      remedy,
      isNamed ? "act" : "maybe",
    );
  } else if (isShown(read)) {
    const remedy = "If the text must stay the same, build it from `model_name`, which keeps the old name.";
    out.review(change, read.place, "name-read", `${subject}, and it is used to build text.`, remedy, "maybe");
  }
}

function wordsFor({ project }: FrozenNames, record: Constant): string[] {
  const lineage = project.index.hierarchy.lineage(record);
  const base = lineage.indexOf(RailsClasses.of(project).baseClass(record));
  return lineage.slice(0, base + 1).map(({ key }) => project.layout.inflector.underscore(key));
}

/** The column in `Event.where(user_type: user.type)`, unless the migration rewrites it. */
function columnLeftAlone(names: FrozenNames, query: Query, { flow, file, name }: CallSite): string | undefined {
  if (flow.into !== "option" || flow.next.into !== "argument" || flow.key === name) return undefined;
  const { project } = names;
  const { key = "" } = flow;
  let { receiver } = flow.next.call;
  while (receiver?.kind === "call") receiver = receiver.receiver;
  const model = constantAt(project, file, receiver);
  const own = model && RailsClasses.of(project).isRecord(model) ? tablesOf(names).of(model) : undefined;
  const tables = [...schemaOf(project)].flatMap(([table, { columns }]) =>
    columns.has(key) && (own ?? table) === table ? table : [],
  );
  const isMigrated = polymorphicColumns(query).some(({ table, column }) => column === key && tables.includes(table));
  return isMigrated || tables.length === 0 ? undefined : tables.map((table) => `${table}.${key}`).join(", ");
}

/** SQL that names a type column compares like with like, and both sides change. */
function isBoundInSql({ flow, file: { text } }: CallSite): boolean {
  const given = flow.into === "option" ? flow.next : flow;
  const sql = given.into === "argument" && QUERIES.test(given.call.name) ? given.call.args[0] : undefined;
  return isText(sql) && !/(\b|_)type\b/.test(text.slice(sql.start, sql.end).replace(/(?<!:):\w+/g, ""));
}

function isShown({ flow, file: { text, language }, start }: CallSite): boolean {
  if (flow.into === "receiver") return MAKES_WORDS.test(flow.call.name);
  const before = text.slice(lineStart(text, start), start);
  const isPrinted = language === "ruby" ? before.endsWith("#{") : PRINTS.test(before);
  return flow.into === "other" && isPrinted && !/\b(raise|fail|logger)\b/.test(before);
}
