import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";

/**
 * Tells each fixture file its model. The file stays where it is: its path gives the accessors and the ids,
 * and in the plural namespace's folder it would be loaded into the parent's table.
 */
export const fixtures: BuiltInRule = {
  name: "fixtures",
  mirrors: "activerecord: lib/active_record/fixtures.rb, default_fixture_model_name",

  follow(names, _query, out): void {
    const { project } = names;
    const { inflector } = project.layout;
    for (const path of project.paths) {
      const set = /(?:^|\/)(?:test|spec)\/fixtures\/(?!files\/)(.*)\.yml$/.exec(path)?.[1];
      const constant =
        set &&
        [inflector.singularize(set), set]
          .map((name) => project.index.get(inflector.camelize(name)))
          .find((each) => each && RailsClasses.of(project).isRecord(each));
      const renamed = constant ? names.of(constant) : undefined;
      const text = renamed && project.textFile(path)?.text;
      if (!renamed || text === undefined || /^\s+model_class:/m.test(text)) continue;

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
