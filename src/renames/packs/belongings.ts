import { Concessions } from "../../changes/concessions.js";
import { directoryOf, fileNameOf } from "../../project/paths.js";
import { controllersOf } from "../../rails/routing/controllers.js";
import { viewsOf } from "../../rails/views/views.js";
import { joinName, lastSegment, namespaceOf } from "../../ruby/names.js";
import { FrozenNames } from "../../rules/frozen-names.js";
import type { Rules } from "../../rules/rule.js";
import { Homes } from "../code/definitions/homes.js";
import { moveFiles } from "../files/move-files.js";
import { growable, Renaming } from "../renaming.js";
import { withCompanions } from "../rules/run-rules.js";

/**
 * The files that go with these constants: their own, their tests, their views, and those of their companions. They
 * are the ones that a move to another namespace would take along, so that is played through, and then thrown away.
 */
export async function belongingsOf(
  { project, query }: Renaming,
  constants: readonly string[],
  rules: Rules,
): Promise<string[]> {
  const change = growable({ title: "" });
  const renames = constants.map((from) => ({
    from,
    to: joinName(joinName(namespaceOf(from), "RenestElsewhere"), lastSegment(from)),
    change,
  }));
  const names = new FrozenNames(project, await withCompanions(project, renames, rules));
  const trial = new Renaming([change], names, query, new Concessions());
  moveFiles(trial, new Homes(trial));
  const views = project.layout.apps.length > 0 ? viewsOf(names).moves.map(({ from }) => from) : [];
  return [...new Set([...trial.moves.keys(), ...views, ...partialsOf(names)])];
}

/** The partial that `render item` finds, unless it lies among the views of a controller. */
function partialsOf(names: FrozenNames): string[] {
  const { paths, layout } = names.project;
  return names.direct.flatMap(({ constant }) => {
    const word = layout.inflector.underscore(constant.name);
    const folder = layout.inflector.pluralize(word);
    if (constant.kind !== "class" || controllersOf(names).at(folder)) return [];
    return paths.filter(
      (path) =>
        `/${directoryOf(path)}`.endsWith(`/app/views/${folder}`) &&
        fileNameOf(path).startsWith(`_${fileNameOf(word)}.`),
    );
  });
}
