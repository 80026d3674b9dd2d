import { placeOf } from "../../project/sites.js";
import { isMigration } from "../../ruby/file-roles.js";
import type { BuiltInRule } from "../../rules/rule.js";

/** Rails takes a migration's class from its file's name, after the version and before an engine's suffix. */
export const migrationFiles: BuiltInRule = {
  name: "migration-files",
  why: "Rails finds a migration's class by its file name",
  mirrors: "activerecord: lib/active_record/migration.rb, parse_migration_filename",

  follow(names, _query, out): void {
    const { inflector } = names.project.layout;
    for (const { constant, newName, change } of names.direct) {
      for (const site of constant.definitions) {
        const { path } = site.file;
        const [, start, name = "", end] = /^(.*\/\d+_)(\w+)((?:\.\w+)?\.rb)$/.exec(isMigration(path) ? path : "") ?? [];
        if (inflector.camelize(name) !== constant.name) continue;
        const fileName = inflector.underscore(newName).replaceAll("/", "_");
        if (inflector.camelize(fileName) === newName) out.move(change, path, `${start}${fileName}${end}`);
        else {
          const cause = `Rails would expect ${inflector.camelize(fileName)} from the migration's file, not ${newName}`;
          const remedy = "Use that name, or add the acronym. A migration cannot be inside a namespace.";
          out.refuse(change, placeOf(site), { code: "needs-inflection", cause, remedy });
        }
      }
    }
  },
};
