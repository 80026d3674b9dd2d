import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import { fileNameOf, isUnder, joinPath } from "../../project/paths.js";
import { definedAt } from "../../project/sites.js";
import { namespaceOf } from "../../ruby/names.js";
import { quoted } from "../../ruby/text/quoting.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { RailsClasses } from "../classes.js";
import { tablesOf } from "./tables.js";

export interface Column {
  table: string;
  column: string;
}

/** Writes the migrations that put new class names into stored rows. */
export class Migrations {
  private readonly takenNames = new Set<string>();
  private readonly hasSeveralDatabases: boolean;
  private latest = Number(new Date().toISOString().replace(/\D/g, "").slice(0, 14));

  constructor(
    private readonly names: FrozenNames,
    private readonly out: RuleOutput,
  ) {
    this.hasSeveralDatabases = names.project.files.some(
      ({ text }) => text.includes("connect") && /^[ \t]*(connects_to|establish_connection)\b/m.test(text),
    );
    for (const { path } of names.project.files) {
      const [, number, name] = /(?:^|\/)db\/migrate\/(\d+)_(\w+)/.exec(path) ?? [];
      if (name) this.takenNames.add(name);
      if (number) this.latest = Math.max(this.latest, Number(number));
    }
  }

  add(change: ChangeHandle, newNames: Map<string, string>, columns: Column[], model: Constant | undefined): void {
    const { project } = this.names;
    const { inflector } = project.layout;
    const place = model && definedAt(project, model);
    const apps = project.layout.apps.filter(({ root }) => isUnder(place?.path ?? "", root));
    const app = apps.find(({ root }) => project.layout.directories.has(joinPath(root, "db"))) ?? apps.at(-1);
    const [first = "", ...others] = this.names.renames
      .filter((rename) => rename.change === change && !rename.isCompanion)
      .map(({ from }) => from);
    const common = others.length > 0 ? namespaceOf(first) || first : first;
    const subject = inflector.underscore(common).replace(/[^a-z0-9]+/g, "_");
    const stem = `rename_stored_${subject}_names`.replace(/_+/g, "_");
    let name = stem;
    for (let count = 2; this.takenNames.has(name); count++) name = `${stem}${count}`;
    this.takenNames.add(name);

    const path = joinPath(app?.root ?? "", `db/migrate/${this.nextVersion()}_${name}.rb`);
    this.out.createFile(change, { path, text: this.text(inflector.camelize(name), newNames, columns) });
    const message = `${fileNameOf(path).replace(/^\d+_/, "The migration ")} puts the new class names into stored rows. Until it has run, rows with the old names do not load.`;
    const remedy = `Run it with the deploy${this.hasSeveralDatabases ? ", on each database that holds those tables" : ""}, or use --keep-stored-names.`;
    this.out.review(change, place, "stored-name", message, remedy);
  }

  /** Rails 7.2 wants each version to be a valid time. */
  private nextVersion(): number {
    const [, ...parts] = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/.exec(String(this.latest)) ?? [];
    const [year = 0, month = 1, day, hour, minute, second = 0] = parts.map(Number);
    const next =
      parts.length > 0 ? new Date(Date.UTC(year, month - 1, day, hour, minute, second + 1)).toISOString() : "";
    return (this.latest = Math.max(this.latest + 1, Number(next.replace(/\D/g, "").slice(0, 14))));
  }

  private text(className: string, newNames: Map<string, string>, columns: Column[]): string {
    const { project } = this.names;
    const version = RailsClasses.of(project).version ?? "6.1";
    const string = (text: string): string => quoted(undefined, text);
    const pairs = [...newNames].sort().map(([from, to]) => `    ${string(from)} => ${string(to)}`);
    const listed = [...new Set(columns.map(({ table, column }) => `    [${string(table)}, ${string(column)}]`))].sort();
    const affixes = tablesOf(this.names).hasAppAffixes
      ? "      table = proper_table_name(table, table_name_options) unless connection.data_source_exists?(table)\n"
      : "";
    return `# frozen_string_literal: true

# Rows hold the names of classes. This uses no model, so it keeps working whatever becomes of them.
class ${className} < ActiveRecord::Migration[${version}]
  NAMES = {
${pairs.join(",\n")}
  }.freeze

  COLUMNS = [
${listed.join(",\n")}
  ].freeze

  def up
    replace_names(NAMES)
  end

  def down
    replace_names(NAMES.invert)
  end

  private

  def replace_names(names)
    COLUMNS.each do |table, column|
${affixes}      next unless connection.table_exists?(table) && connection.column_exists?(table, column)

      quoted = connection.quote_column_name(column)
      cases = names.map { |from, to| "WHEN #{connection.quote(from)} THEN #{connection.quote(to)}" }
      connection.execute(<<~SQL)
        UPDATE #{connection.quote_table_name(table)}
        SET #{quoted} = CASE #{quoted} #{cases.join(" ")} END
        WHERE #{quoted} IN (#{names.keys.map { |name| connection.quote(name) }.join(", ")})
      SQL
    end
  end
end
`;
  }
}
