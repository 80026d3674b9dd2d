import { directoryOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { memoized } from "../../support/memo.js";

/** A file in which Rails has written down the tables of a database. */
export interface Dump {
  path: string;
  /** `fleet` for `db/fleet_schema.rb`, and empty for the main database. */
  database: string;
  tables: ReadonlySet<string>;
}

const USUAL_NAME = /(?:^|\/)db\/(\w*?)_?(?:schema\.rb|structure\.sql)$/;
/** An app that runs on several adapters may have a file for each, such as `db/schema_sqlite.rb`. */
const VARIANT_NAME = /(?:^|\/)db\/(?:schema[_.]\w+\.rb|structure[_.]\w+\.sql)$/;

export const TABLE_LINE = /^\s*(?:create_table[ (]+[:"']|CREATE TABLE (?:IF NOT EXISTS )?(?:public\.)?["`]?)([\w.]+)/;

export const dumpsOf = memoized((project: Project): readonly Dump[] => {
  const named = (pattern: RegExp): Dump[] =>
    project.paths
      .filter((path) => pattern.test(path) && !/(^|\/)(test|spec)\/(?!dummy)/.test(path))
      .map((path) => ({ path, database: pattern.exec(path)?.[1] ?? "", tables: tablesIn(project, path) }));
  const usual = named(USUAL_NAME);
  // Such a name may as well stand for another database, which would have other tables.
  const repeats = ({ tables }: Dump, main: Dump): boolean =>
    [...tables].filter((table) => main.tables.has(table)).length * 2 > tables.size;
  const variants = named(VARIANT_NAME).filter((variant) =>
    usual.some((main) => areOfOneDatabase(variant, main) && repeats(variant, main)),
  );
  return [...usual, ...variants];
});

function tablesIn(project: Project, path: string): Set<string> {
  const lines = project.textFile(path)?.text.split("\n") ?? [];
  return new Set(lines.flatMap((line) => TABLE_LINE.exec(line)?.[1] ?? []));
}

function areOfOneDatabase(a: Dump, b: Dump): boolean {
  return a.database === b.database && directoryOf(a.path) === directoryOf(b.path);
}

export function isDump(path: string): boolean {
  return USUAL_NAME.test(path) || VARIANT_NAME.test(path);
}

/** Whether a database has this table or lacks it, by which of its files it was made from. */
export function dependsOnDump(project: Project, table: string): boolean {
  const dumps = dumpsOf(project);
  // A `schema.rb` beside a `structure.sql` is most often a leftover, so one of the two must be a variant.
  return dumps
    .filter(({ path }) => VARIANT_NAME.test(path))
    .some((variant) =>
      dumps.some((other) => areOfOneDatabase(variant, other) && variant.tables.has(table) !== other.tables.has(table)),
    );
}
