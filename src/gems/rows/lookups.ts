import { findInAncestors } from "../../project/bodies.js";
import { withGemInUse } from "../../rules/conditions.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { columnsOf, migrateNames, recordsWith, reviewKeptNames, tablesWith } from "./gem-rows.js";

/** Keeps old slugs found. */
export const friendlyId: BuiltInRule = {
  name: "friendly-id",
  mirrors: "friendly_id: lib/friendly_id/history.rb, slug_history_clause",
  covers: "friendly_id",
  appliesTo: withGemInUse(/\bFriendlyId\b/, "friendly_id"),

  follow(names, _query, out): void {
    const { project } = names;
    const usesHistory = /\buse:?[ (=>]*(%i)?\[?[\w:, ]*\bhistory\b/;
    const isDefault = project.files.some(
      ({ path, text }) => path.includes("config/") && /^\s*config\.use\b.*\bhistory\b/m.test(text),
    );
    const records = recordsWith(names, "friendly_id").filter(
      ({ constant }) => isDefault || findInAncestors(project, constant, usesHistory),
    );
    const tables = tablesWith(project, "friendly_id_slugs", "sluggable_type", "slug");
    migrateNames(out, records, columnsOf(project, tables, "sluggable_type"));
    reviewKeptNames(names, out, records, "FriendlyId will not find the old slugs in friendly_id_slugs.");
  },
};

/** Keeps tags found. */
export const taggable: BuiltInRule = {
  name: "acts-as-taggable-on",
  mirrors: "acts-as-taggable-on: lib/acts-as-taggable-on/taggable/tagged_with_query/all_tags_query.rb, on_conditions",
  covers: "acts-as-taggable-on",
  appliesTo: withGemInUse(/\bacts_as_(ordered_)?tagg/, "acts-as-taggable-on"),

  follow(names, _query, out): void {
    const { project } = names;
    const macros = [
      "acts_as_taggable",
      "acts_as_taggable_on",
      "acts_as_ordered_taggable",
      "acts_as_ordered_taggable_on",
    ];
    const records = recordsWith(names, ...macros, "acts_as_tagger");
    const tables = tablesWith(project, "taggings", "taggable_type", "tag_id");
    migrateNames(out, records, columnsOf(project, tables, "taggable_type", "tagger_type"));
    reviewKeptNames(names, out, records, "`tagged_with` will not find the rows in taggings.");
  },
};
