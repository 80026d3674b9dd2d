import { quoted } from "../../ruby/text/quoting.js";
import type { StoredNames } from "../../rules/output.js";

export interface MigrationSettings {
  className: string;
  version: string;
  /** Whether the app gives all its tables a prefix or a suffix. */
  hasAffixes: boolean;
}

const string = (text: string): string => quoted(undefined, text);
const listOf = (rows: string[]): string => [...new Set(rows)].sort().join(",\n");
const rowOf = (...texts: string[]): string => `    [${texts.map(string).join(", ")}]`;

const REPLACES_PARTS = `
  def replace_parts(names)
    PARTS.product(names.to_a) do |(table, column, pattern), pair|
AFFIXES      quoted = connection.quote_column_name(column)
      # PostgreSQL does not turn JSON into text and back by itself.
      type = connection.columns(table).find { |each| each.name == column }.sql_type
      casts = type.start_with?("json") && connection.adapter_name.start_with?("Post")
      text = casts ? "#{quoted}::text" : quoted
      from, to = pair.map { |name| connection.quote(format(pattern, name)) }
      replaced = "REPLACE(#{text}, #{from}, #{to})"
      connection.execute(<<~SQL)
        UPDATE #{connection.quote_table_name(table)}
        SET #{quoted} = #{casts ? "#{replaced}::#{type}" : replaced}
        WHERE #{text} LIKE #{connection.quote("%#{format(pattern, pair.first)}%")}
      SQL
    end
  end
`;

/** A migration that puts new class names into rows. A table that is missing stops it, since rows would be left behind. */
export function migrationText({ className, version, hasAffixes }: MigrationSettings, stored: StoredNames): string {
  const pairs = stored.names.map(({ from, to }) => `    ${string(from)} => ${string(to)}`);
  const columns = stored.columns.flatMap(({ table, column, within }) => (within ? [] : rowOf(table, column)));
  const parts = stored.columns.flatMap(({ table, column, within }) => (within ? rowOf(table, column, within) : []));
  const ifParts = (text: string): string => (parts.length > 0 ? text : "");
  const affixes = hasAffixes
    ? "      table = proper_table_name(table, table_name_options) unless connection.data_source_exists?(table)\n"
    : "";
  return `# frozen_string_literal: true

# Rows hold the names of classes. This uses no model, so it keeps working whatever becomes of them.
class ${className} < ActiveRecord::Migration[${version}]
  NAMES = {
${listOf(pairs)}
  }.freeze

  COLUMNS = [
${listOf(columns)}
  ].freeze
${ifParts(`\n  # In these a name is only a part of the value.\n  PARTS = [\n${listOf(parts)}\n  ].freeze\n`)}
  def up
    replace_names(NAMES)${ifParts("\n    replace_parts(NAMES)")}
  end

  def down
    replace_names(NAMES.invert)${ifParts("\n    replace_parts(NAMES.invert)")}
  end

  private

  def replace_names(names)
    COLUMNS.each do |table, column|
${affixes}      next if connection.view_exists?(table) || !connection.column_exists?(table, column)

      quoted = connection.quote_column_name(column)
      cases = names.map { |from, to| "WHEN #{connection.quote(from)} THEN #{connection.quote(to)}" }
      connection.execute(<<~SQL)
        UPDATE #{connection.quote_table_name(table)}
        SET #{quoted} = CASE #{quoted} #{cases.join(" ")} END
        WHERE #{quoted} IN (#{names.keys.map { |name| connection.quote(name) }.join(", ")})
      SQL
    end
  end
${ifParts(REPLACES_PARTS.replace("AFFIXES", affixes))}end
`;
}
