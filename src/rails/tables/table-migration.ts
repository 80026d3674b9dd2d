import type { Project } from "../../project/project.js";
import { quoted } from "../../ruby/text/quoting.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { groupBy } from "../../support/collections.js";
import { RailsClasses } from "../classes.js";
import type { MigrationPaths } from "../records/migration-paths.js";
import { renamedIndexes } from "./indexes.js";
import { tableRenamesOf, type TableRename } from "./table-renames.js";

const string = (text: string): string => quoted(undefined, text);
const symbol = (text: string): string => `:${/^[a-z_]\w*$/i.test(text) ? text : string(text)}`;

/** Writes the migrations that rename tables: one for each change and database. */
export function writeTableMigrations(names: FrozenNames, out: RuleOutput, paths: MigrationPaths): void {
  const { project } = names;
  for (const [change, renames] of groupBy(tableRenamesOf(names).all, (each) => each.change)) {
    const placed = renames.flatMap((rename) => rename.folders.map((folder) => ({ folder, rename })));
    for (const [folder, group] of groupBy(placed, (each) => each.folder)) {
      const tables = group.map(({ rename }) => rename);
      const [first] = tables;
      if (!first) continue;
      const name = paths.freeName(`rename_${first.from}_to_${first.to}`);
      const text = `# frozen_string_literal: true

class ${project.layout.inflector.camelize(name)} < ActiveRecord::Migration[${RailsClasses.of(project).version ?? "6.1"}]
  def change
${tables.flatMap((each) => statementsFor(project, each).map((line) => `    ${line}\n`)).join("")}  end
end
`;
      out.createFile(change, { path: paths.next(folder, name), text });
      const listed = tables.map(({ stored }) => `${stored.from} to ${stored.to}`).join(", ");
      const message = `The migration ${name}.rb renames ${listed}. The old code works only before it runs, and the new code only after.`;
      out.review(change, first.place, "table-renamed", message);
    }
  }
}

/** `rename_table`, and around it what the indexes need that Rails would not rename well. */
function statementsFor(project: Project, table: TableRename): string[] {
  const [from, to] = [symbol(table.from), symbol(table.to)];
  const [before, after]: [string[], string[]] = [[], []];
  for (const { from: old, to: name, isLong, definition } of renamedIndexes(project, table)) {
    if (/\b(where|order): /.test(definition) && usesSqlite(project)) {
      before.push(
        "# On SQLite, Rails would drop this index's condition and order when it renames it.",
        `remove_index ${from}, ${definition}`,
      );
      after.push(`add_index ${to}, ${definition.replace(string(old), () => string(name))}`);
    } else if (isLong) {
      before.push(
        "# This name is too long for Rails to rename the index by itself.",
        `rename_index ${from}, ${string(old)}, ${string(name)}`,
      );
    }
  }
  return [...before, `rename_table ${from}, ${to}`, ...after];
}

function usesSqlite(project: Project): boolean {
  const settings = project.paths.filter((path) => /(^|\/)config\/database\.yml/.test(path));
  const adapters = settings.flatMap((path) => project.textFile(path)?.text.match(/^\s*adapter:.*/gm) ?? []);
  return adapters.length === 0 || adapters.some((line) => !/postg|mysql|trilogy/.test(line));
}
