import { macrosOn } from "../../query/macros.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { fixtureMovesOf, fixtureSetAt, modelOfSet } from "../tables/fixture-sets.js";

/**
 * Tells each fixture file its model. Unless its table is renamed, the file stays where it is: its path gives the
 * accessors, and in the plural namespace's folder it would be loaded into the parent's table.
 */
export const fixtures: BuiltInRule = {
  name: "fixtures",
  why: "Rails finds the class of a fixture file by the file's name",
  mirrors: "activerecord: lib/active_record/fixtures.rb, default_fixture_model_name",

  follow(names, _query, out): void {
    const { project } = names;
    const namedAnew = new Set(fixtureMovesOf(names).flatMap(({ path, namesModel }) => (namesModel ? path : [])));
    for (const path of project.paths) {
      const set = fixtureSetAt(path);
      const constant = set === undefined ? undefined : modelOfSet(project, set);
      if (constant) keepSubclassesLoading(names, out, project.textFile(path)?.text ?? "");
      const renamed = constant ? names.of(constant) : undefined;
      const text = renamed && project.textFile(path)?.text;
      if (!renamed || text === undefined || namedAnew.has(path) || /^\s+model_class:/m.test(text)) continue;

      const section = /^_fixture:[ \t]*(?:#.*)?\r?\n(?=([ \t]+))/m.exec(text);
      const at = section
        ? section.index + section[0].length
        : (/^(?:(?:#.*|[ \t]*)\r?\n)*?---[ \t]*\r?\n/.exec(text)?.[0].length ?? 0);
      const setting = `model_class: ${renamed.newName}\n`;
      const emptyMapping = /^\{\}[ \t]*$/m.exec(text);
      if (emptyMapping)
        out.edit(
          renamed.change,
          path,
          { start: emptyMapping.index, end: emptyMapping.index + 2 },
          `_fixture:\n  ${setting.trimEnd()}`,
        );
      else
        out.edit(
          renamed.change,
          path,
          { start: at, end: at },
          section ? `${section[1]}${setting}` : `_fixture:\n  ${setting}\n`,
        );
    }
  },
};

/**
 * A fixture's type goes into its row as it stands, so with kept stored names it stays. Rails also looks it up as a
 * constant, to find the subclass's own associations and enums.
 */
function keepSubclassesLoading(names: FrozenNames, out: RuleOutput, text: string): void {
  const { project } = names;
  const classes = RailsClasses.of(project);
  for (const [, name] of text.matchAll(/^[ \t]+\w*type:\s*["']?([A-Z][\w:]*)/gm)) {
    const renamed = names.of(name);
    if (!renamed?.rename.keepStoredNames) continue;
    const { constant } = renamed;
    const lineage = classes.recordLineage(constant);
    const own = lineage.slice(0, lineage.indexOf(classes.baseClass(constant)));
    if (
      own.some(
        (each) => macrosOn(project, each, "belongs_to", "has_many", "has_and_belongs_to_many", "enum").length > 0,
      )
    )
      out.keepOldName(constant, "Rails looks the type of a fixture up as a constant.");
  }
}
