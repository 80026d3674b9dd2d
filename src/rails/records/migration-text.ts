import { quoted } from "../../ruby/text/quoting.js";
import type { StoredNames } from "../../rules/output.js";

export interface MigrationSettings {
  className: string;
  version: string;
  /** Whether the app gives all its tables a prefix or a suffix. */
  hasAffixes: boolean;
  /** The tables that a database may lack. */
  optionalTables: readonly string[];
}

const string = (text: string): string => quoted(undefined, text);
const listOf = (rows: string[]): string => [...new Set(rows)].sort().join(",\n");
const rowOf = (...texts: string[]): string =>
  texts.every((text) => /^[\w.-]+$/.test(text))
    ? `    %w[${texts.join(" ")}]`
    : `    [${texts.map(string).join(", ")}]`;

// The SQL is in no heredoc, because RuboCop would have that squished, which alters the line ends in a pattern.
const REPLACES_PARTS = `
  def replace_parts(names)
    PARTS.product(names.to_a) do |(table, column, pattern), pair|
OPENING      quoted = connection.quote_column_name(column)
      # PostgreSQL does not turn JSON into text and back by itself.
      type = connection.columns(table).find { |each| each.name == column }.sql_type
      casts = type.start_with?("json") && connection.adapter_name.start_with?("Post")
      text = casts ? "#{quoted}::text" : quoted
      from, to = pair.map { |name| connection.quote(format(pattern, name)) }
      replaced = "REPLACE(#{text}, #{from}, #{to})"
      value = casts ? "#{replaced}::#{type}" : replaced
      like = connection.quote("%#{format(pattern, pair.first)}%")
      target = connection.quote_table_name(table)
      connection.execute("UPDATE #{target} SET #{quoted} = #{value} WHERE #{text} LIKE #{like}")
    end
  end
`;

/** A migration that puts new class names into rows. A table that should be there and is not stops it, since rows would be left behind. */
export function migrationText(settings: MigrationSettings, stored: StoredNames): string {
  const { className, version, hasAffixes, optionalTables } = settings;
  const pairs = stored.names.map(({ from, to }) => `    ${string(from)} => ${string(to)}`);
  const columns = stored.columns.flatMap(({ table, column, within }) => (within ? [] : rowOf(table, column)));
  const parts = stored.columns.flatMap(({ table, column, within }) => (within ? rowOf(table, column, within) : []));
  const ifParts = (text: string): string => (parts.length > 0 ? text : "");
  const affixes = hasAffixes
    ? "      table = proper_table_name(table, table_name_options) unless connection.data_source_exists?(table)\n"
    : "";
  const ifOptional = (text: string): string => (optionalTables.length > 0 ? text : "");
  const optional = [...new Set(optionalTables)].sort().map((table) => `    ${table}\n`);
  const opening = affixes + ifOptional("      next if OPTIONAL.include?(table) && !connection.table_exists?(table)\n");
  return `# frozen_string_literal: true

# Rows hold the names of classes. This uses no model, so it keeps working whatever becomes of them.
class ${className} < ActiveRecord::Migration[${version}]
  NAMES = {
${listOf(pairs)}
  }.freeze

  COLUMNS = [
${listOf(columns)}
  ].freeze
${ifParts(`\n  # In these a name is only a part of the value.\n  PARTS = [\n${listOf(parts)}\n  ].freeze\n`)}${ifOptional(`\n  # Only some of the app's schema files have these tables.\n  OPTIONAL = %w[\n${optional.join("")}  ].freeze\n`)}
  def up
    replace_names(NAMES)${ifParts("\n    replace_parts(NAMES)")}
  end

  def down
    replace_names(NAMES.invert)${ifParts("\n    replace_parts(NAMES.invert)")}
  end

  private

  def replace_names(names)
    COLUMNS.each do |table, column|
${opening}      next if connection.view_exists?(table) || !connection.column_exists?(table, column)

      quoted = connection.quote_column_name(column)
      cases = names.map { |from, to| "WHEN #{connection.quote(from)} THEN #{connection.quote(to)}" }.join(" ")
      olds = names.keys.map { |name| connection.quote(name) }.join(", ")
      target = connection.quote_table_name(table)
      connection.execute("UPDATE #{target} SET #{quoted} = CASE #{quoted} #{cases} END WHERE #{quoted} IN (#{olds})")
    end
  end
${ifParts(REPLACES_PARTS.replace("OPENING", opening))}end
`;
}
