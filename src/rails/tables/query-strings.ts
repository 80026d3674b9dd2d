import type { SourceFile } from "../../project/reading/source-file.js";
import type { CallSite } from "../../query/call-site.js";
import type { Flow } from "../../query/flow.js";
import type { Query } from "../../query/query.js";
import { lineAt, lineStart } from "../../ruby/text/lines.js";
import type { Span } from "../../ruby/text/spans.js";
import { constantNameOf } from "../../ruby/tree/values.js";
import type { RuleOutput } from "../../rules/output.js";
import { schemaOf } from "../records/table-columns.js";
import { codeWith, listMention, spansOf } from "./mentions.js";
import type { NameClashes } from "./name-clashes.js";
import { columnAfter, isStatement, looksLikeSql, roleInSql } from "./sql-text.js";
import type { TableRename } from "./table-renames.js";

/** Further arguments of these are values for placeholders. */
const SQL_FIRST =
  /^(where|not|rewhere|having|exists\?|find_(sole_)?by!?|(delete|destroy)_by|update_all|(find|count)_by_sql|sql|sanitize_sql\w*|execute|exec_\w+|select_(all|one|values?|rows)|in_order_of)$/;
const TAKES_CLAUSES = /^(joins|from|lock)$/;
const TAKES_COLUMNS = /^((re)?order|(re)?select|(re)?group|pluck|pick|count|sum|average|minimum|maximum|calculate)$/;
const TAKES_TABLE =
  /^(from|(table|data_source|column|index)_exists\?|quote_table_name|reset_pk_sequence!|truncate_tables)$/;
const TABLE_OPTION = /^(join_table|table_name|to_table)$/;
const HANDS_ON = /^(squish|strip|freeze|chomp|dup|strip_heredoc)$/;
const NOT_SQL = /^(t|translate|l|render|partial|template|require\w*|\w+_(path|url)|describe|context|it|test)$/;
const NEAR_SQL = /table_name|(?<![</-])(\b|_)tables?\b|sql|\bconnection\b/i;

type Text = Span & { flow: Flow };

/** Follows a table's name in strings and symbols, and lists those in which it may be meant. */
export class QueryStrings {
  constructor(
    private readonly query: Query,
    private readonly out: RuleOutput,
    private readonly table: TableRename,
    private readonly clashes: NameClashes,
  ) {}

  follow(): void {
    const { query, out, table } = this;
    for (const file of codeWith(query.project, table.from)) {
      for (const span of spansOf(file.text, table.from))
        if (file.text.endsWith("table_name_prefix}", span.start)) out.edit(table.change, file.path, span, table.to);
      for (const span of spansOf(file.text, table.stored.from)) {
        const enclosure = out.isClaimed(file.path, span.start) ? undefined : query.in(file)?.enclosureAt(span.start);
        if (enclosure?.kind === "string") this.inString(file, span, enclosure);
        else if (enclosure?.kind === "regexp" && this.isPatternForSql(file, span)) this.list(file, span);
      }
    }
  }

  private inString(file: SourceFile, span: Span, text: Text): void {
    const { stored } = this.table;
    const source = file.text.slice(text.start, text.end);
    const opening = /^(:?["']|:|%[qQ]?[^\w\s])?/.exec(source)?.[0] ?? "";
    const before = file.text.slice(text.start + opening.length, span.start);
    const after = file.text.slice(span.end, text.end - (opening === "" || opening === ":" ? 0 : 1));
    if (before === "" && after === "") return this.alone(file, span, text);

    if (isBoundValue(text.flow)) return;

    const column = columnAfter(after);
    const taker = sqlCallOf(text.flow);
    // `select "Copy items"` is also how a browser test picks an option.
    const call =
      taker && (column !== undefined || !TAKES_COLUMNS.test(taker.name) || /\bselect\s/i.test(before))
        ? taker
        : undefined;
    const isTagged =
      opening === "" &&
      /<<[~-]?["']?\w*SQL/.test(lineAt(file.text, Math.max(0, lineStart(file.text, text.start + 1) - 1)));
    const earlier = piecesBefore(file.text, text.start);
    if (!call && !isTagged && !looksLikeSql(earlier + before + stored.from + after)) {
      if (this.mayBeSql(before, after, text.flow)) this.list(file, span);
      return;
    }
    const isSubquery = call?.name === "from" && /\)\s*(as\s+)?$/i.test(before);
    const role = isSubquery
      ? "table"
      : roleInSql((call?.name === "from" ? "FROM " : earlier) + before, stored.from, after);
    if (role === "column") return;
    if (role === "data")
      return /regclass|table_?name|relname|serial_seq/i.test(source) ? this.list(file, span) : undefined;
    const isAliased = call && this.clashes.meansTable(call) !== "yes" && namesAssociation(call, stored.from);
    const isTaken = new RegExp(String.raw`(?<![\w.'])${stored.to}\\?["\x60]?\.`).test(source);
    const isStrange = column !== undefined && !this.mayHave(column) && !isTagged && !isStatement(source);
    if (role === "unknown" || isAliased || isTaken || isStrange) this.list(file, span);
    else this.edit(file, span);
  }

  /** The name is all that the literal holds. */
  private alone(file: SourceFile, span: Span, { flow, start }: Text): void {
    const line = lineAt(file.text, span.start);
    if (
      takesTable(file, flow) ||
      /\bdef (self\.)?table_name[\s=;()]+$/.test(file.text.slice(Math.max(0, start - 80), start))
    )
      return this.edit(file, span);
    const isSymbol = file.text[start] === ":";
    const isTested =
      flow.into === "operator" || flow.into === "when" || (flow.into === "argument" && flow.call.name.endsWith("?"));
    const isListed = flow.carrier.start < start;
    const near =
      !isSymbol && (isTested || isListed)
        ? file.text.slice(lineStart(file.text, Math.max(0, start - 80)), span.end + 160)
        : line;
    const isMacro = /^\s*(has_\w+|belongs_to|resources?|fixtures)\b/.test(line);
    if (!isMacro && NEAR_SQL.test(near)) this.list(file, span);
  }

  /** As `"items.name"`, which may be a sort order or the key of a translation. */
  private mayBeSql(before: string, after: string, flow: Flow): boolean {
    if (flow.into === "argument" && NOT_SQL.test(flow.call.name)) return false;
    const column = /[./@-]$/.test(before) ? undefined : columnAfter(after);
    if (column !== undefined) return this.mayHave(column);
    return /(\b(FROM|JOIN|INTO|UPDATE|TABLE)|^\s*(select .* from|delete from|truncate( table)?|join))\s+\W{0,2}$/.test(
      before,
    );
  }

  private mayHave(column: string): boolean {
    const table = schemaOf(this.query.project).get(this.table.from);
    return !table || !/^\w/.test(column) || column === table.primaryKey || table.columns.has(column);
  }

  private isPatternForSql({ text }: SourceFile, span: Span): boolean {
    const line = lineAt(text, span.start);
    return (
      /^\W{0,2}\\\./.test(text.slice(span.end, span.end + 4)) ||
      /\b(FROM|JOIN|INTO|UPDATE)\b/.test(line) ||
      NEAR_SQL.test(line)
    );
  }

  private edit(file: SourceFile, span: Span): void {
    this.out.edit(this.table.change, file.path, span, this.table.stored.to);
  }

  private list(file: SourceFile, { start }: Span): void {
    const { change, stored } = this.table;
    listMention(this.out, change, file, start, `This may name the table ${stored.from}, which becomes ${stored.to}.`);
  }
}

/** The call that takes this value as SQL, if one does. */
function sqlCallOf(flow: Flow): CallSite | undefined {
  if (flow.into === "receiver") return HANDS_ON.test(flow.call.name) ? sqlCallOf(flow.call.flow) : undefined;
  if (flow.into === "key") return flow.next.into === "argument" ? sqlCallOf(flow.next) : undefined;
  if (flow.into !== "argument") return undefined;
  const { call, carrier } = flow;
  const [first] = call.args;
  const isFirst = first !== undefined && first.start <= carrier.start && carrier.start < first.end;
  // A list holds placeholders' values too, so its SQL has to show by its look.
  return TAKES_CLAUSES.test(call.name) ||
    TAKES_COLUMNS.test(call.name) ||
    (SQL_FIRST.test(call.name) && isFirst && first.kind !== "array")
    ? call
    : undefined;
}

/** As the last string in `where("name = ?", "items.name")`. */
function isBoundValue(flow: Flow): boolean {
  if (flow.into === "option")
    return flow.next.into === "argument" && /^(where|not|find_by!?)$/.test(flow.next.call.name);
  if (flow.into !== "argument" || !/^(where|not|having|find_by!?)$/.test(flow.call.name)) return false;
  return flow.carrier.start >= (flow.call.args[0]?.end ?? 0);
}

function takesTable({ text }: SourceFile, flow: Flow): boolean {
  if (flow.into === "option")
    return (
      TABLE_OPTION.test(flow.key ?? "") &&
      flow.next.into === "argument" &&
      /^(has_and_belongs_to_many|with_options)$/.test(flow.next.call.name)
    );
  if (flow.into === "assignment") return /\.table_name$/.test(text.slice(flow.target.start, flow.target.end));
  if (flow.into !== "argument") return false;
  const { name, receiver, args } = flow.call;
  if (name === "from") return !/^change\b/.test(text.slice(flow.call.start, flow.call.end));
  if (args[0]?.start !== flow.carrier.start) return false;
  const isConnection = receiver !== undefined && /\bconn(ection)?$/.test(text.slice(receiver.start, receiver.end));
  const asksConnection = isConnection && /^(columns|indexes|primary_keys?|foreign_keys|truncate)$/.test(name);
  return TAKES_TABLE.test(name) || asksConnection || (name === "new" && constantNameOf(receiver) === "Arel::Table");
}

/** Whether the statement joins an association of this name, which Rails may then use as an alias. */
function namesAssociation({ file, start, end }: CallSite, name: string): boolean {
  return new RegExp(String.raw`:${name}\b|\b${name}:`).test(file.text.slice(start, end) + lineAt(file.text, end));
}

/** The text of the strings that this one goes on from, as in `"LEFT JOIN " \ "items"`. */
function piecesBefore(text: string, start: number): string {
  const [, , piece] =
    /(["'])((?:(?!\1).)*)\1\s*(?:\\|\+|<<)\s*$/.exec(text.slice(Math.max(0, start - 400), start)) ?? [];
  return piece ?? "";
}
