import type { Project } from "../project/project.js";
import { RailsClasses } from "../rails/classes.js";
import { textOf } from "../ruby/tree/values.js";
import { memoized } from "../support/memo.js";

/** The readers that the associations of all models define. A rename leaves their names as they are. */
export const associationMethods = memoized((project: Project): Set<string> => {
  const classes = RailsClasses.of(project);
  const calls = classes.records.flatMap((record) => classes.declarations(record).map(({ call }) => call));
  return new Set(
    calls.flatMap(({ name: macro, args }) => {
      const name = /^(belongs_to|has_(one|many|and_belongs_to_many))$/.test(macro) ? textOf(args[0]) : undefined;
      if (name === undefined) return [];
      return [name, macro.endsWith("many") ? `${project.layout.inflector.singularize(name)}_ids` : `${name}_id`];
    }),
  );
});
