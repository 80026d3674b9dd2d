import type { Project } from "../../project/project.js";
import { cached, memoized } from "../../support/memo.js";
import { dumpsOf, TABLE_LINE, type Dump } from "./dumps.js";
import { pendingRenames } from "./pending-renames.js";

/** A table as a schema file has it. */
export interface Table {
  /** The type of each column, in the file's own words. */
  columns: Map<string, string>;
  /** The files that have a table of this name. */
  dumps: Dump[];
  /** The lines of `schema.rb` that give its indexes, each from its list of columns on. */
  indexes: string[];
  /** `schema.rb` does not list this among the columns. */
  primaryKey: string;
}

/** The tables in the files that Rails dumps, whose form is regular. Empty where the project has none. */
export const schemaOf = memoized((project: Project): ReadonlyMap<string, Table> => {
  const schema = new Map<string, Table>();
  for (const dump of dumpsOf(project)) {
    let open: Table | undefined;
    for (const line of project.textFile(dump.path)?.text.split("\n") ?? []) {
      const table = TABLE_LINE.exec(line)?.[1];
      if (table) {
        const primaryKey = /\bprimary_key: "(\w+)"/.exec(line)?.[1] ?? "id";
        const known = cached(schema, table, (): Table => ({
          columns: new Map(),
          dumps: [],
          indexes: [],
          primaryKey,
        }));
        if (!known.dumps.includes(dump)) known.dumps.push(dump);
        open = known;
        for (const [, name = "", type = ""] of line.matchAll(/[(,] ?"(\w+)" (\w+)/g)) open.columns.set(name, type);
      } else if (/^(\)|\s*end\b)/.test(line)) open = undefined;
      else if (/^\s+t\.index \[/.test(line)) open?.indexes.push(line.slice(line.indexOf("[")).trimEnd());
      else for (const [name, type] of columnsIn(line)) open?.columns.set(name, type);
    }
  }
  for (const { from, to } of pendingRenames(project)) {
    const table = schema.get(from);
    if (!table || schema.has(to)) continue;
    schema.delete(from);
    const indexes = table.indexes.map((line) => line.replace(`"index_${from}_on_`, `"index_${to}_on_`));
    schema.set(to, { ...table, indexes });
  }
  return schema;
});

function columnsIn(line: string): [name: string, type: string][] {
  const [, method, name, sqlType = ""] = /^\s+(?:t\.(\w+)[ (]+[:"']|["`]?)(\w+)["`]? ?(\w*)/.exec(line) ?? [];
  if (!name) return [];
  if (method !== "references" && method !== "belongs_to") return [[name, method ?? sqlType]];
  const key: [string, string] = [`${name}_id`, "bigint"];
  return line.includes("polymorphic") ? [key, [`${name}_type`, "string"]] : [key];
}

/** Whether a column of this type can be compared with a string. */
export function holdsText(type: string | undefined): boolean {
  return type !== undefined && !/^(\w*int(eger)?|bool\w*|jsonb?|hstore|uuid|binary|bytea|\w*blob)$/i.test(type);
}

const TOUCHES_COLUMNS =
  /^(where|not|rewhere|exists\?|(find|delete|destroy)_by!?|find_or_\w+_by!?|first_or_\w+!?|create!?|create_with|update!?|update_(all|columns)|insert!?|upsert|assign_attributes)$/;

/** Whether the options of this call are the columns of a table. */
export function takesColumns(method: string): boolean {
  return TOUCHES_COLUMNS.test(method);
}
