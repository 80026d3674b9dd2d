import type { Project } from "../../project/project.js";

/** The columns of each table. Empty where the project has no schema file. */
export type TableColumns = Map<string, Set<string>>;

/** Reads the files that Rails dumps, whose form is regular. */
export function readTableColumns(project: Project): TableColumns {
  const schema: TableColumns = new Map();
  for (const path of project.paths.filter(
    (each) => /(^|\/)db\/\w*(schema\.rb|structure\.sql)$/.test(each) && !/(^|\/)(test|spec)\/(?!dummy)/.test(each),
  )) {
    let columns: Set<string> | undefined;
    for (const line of project.textFile(path)?.text.split("\n") ?? []) {
      const table = /^\s*(?:create_table[ (]+[:"']|CREATE TABLE (?:IF NOT EXISTS )?(?:public\.)?["`]?)([\w.]+)/.exec(
        line,
      )?.[1];
      const [, type, column] = /^\s+(?:t\.(\w+)[ (]+[:"']|["`]?)(\w+)/.exec(line) ?? [];
      if (table)
        schema.set(table, (columns = new Set([...line.matchAll(/[(,] ?"(\w+)" \w/g)].map((match) => match[1] ?? ""))));
      else if (/^(\)|\s*end\b)/.test(line)) columns = undefined;
      else if (column && (type === "references" || type === "belongs_to"))
        for (const suffix of /polymorphic/.test(line) ? ["id", "type"] : ["id"]) columns?.add(`${column}_${suffix}`);
      else if (column) columns?.add(column);
    }
  }
  return schema;
}

const TOUCHES_COLUMNS =
  /^(where|not|rewhere|exists\?|(find|delete|destroy)_by!?|find_or_\w+_by!?|first_or_\w+!?|create!?|create_with|update!?|update_(all|columns)|insert!?|upsert|assign_attributes)$/;

/** Whether the options of this call are the columns of a table. */
export function takesColumns(method: string): boolean {
  return TOUCHES_COLUMNS.test(method);
}
