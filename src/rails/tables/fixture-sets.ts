import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import { directoriesAbove } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { isTestPath } from "../../ruby/file-roles.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import { appSettings } from "../records/settings.js";
import { tableRenamesOf, type TableRename } from "./table-renames.js";

/** A fixture file that follows its table. `from` and `to` are the names of its set, such as `shop/tills`. */
export interface FixtureMove {
  path: string;
  newPath: string;
  from: string;
  to: string;
  change: ChangeHandle;
  /** Whether Rails finds the model by the new name of the file. */
  namesModel: boolean;
  /** Set if the file has to stay although it names no model, so that Rails would fill the old table. */
  isStuck: boolean;
}

export function fixtureSetAt(path: string): string | undefined {
  return /(?:^|\/)(?:test|spec)\/fixtures\/(?!files\/)(.*)\.yml$/.exec(path)?.[1];
}

/** The model that Rails finds by the name of a set. */
export function modelOfSet(project: Project, set: string): Constant | undefined {
  const { inflector } = project.layout;
  return [inflector.singularize(set), set]
    .map((name) => project.index.get(inflector.camelize(name)))
    .find((each) => each && RailsClasses.of(project).isRecord(each));
}

export const accessorOf = (set: string): string => set.replaceAll("/", "_");

export const fixtureMovesOf = memoized((names: FrozenNames): FixtureMove[] => {
  const { project } = names;
  const renames = tableRenamesOf(names);
  return (renames.all.length > 0 ? project.paths : []).flatMap((path) => {
    const from = fixtureSetAt(path);
    if (from === undefined) return [];
    const model = modelOfSet(project, from);
    const table = model ? renames.of(model) : renames.all.find((each) => each.from === accessorOf(from));
    return table && (!model || names.of(model)) ? (moveOf(names, path, from, table, model) ?? []) : [];
  });
});

function moveOf(
  names: FrozenNames,
  path: string,
  from: string,
  table: TableRename,
  model: Constant | undefined,
): FixtureMove | undefined {
  const { project } = names;
  const { inflector } = project.layout;
  const folder = path.slice(0, -`${from}.yml`.length);
  const usual = model && inflector.pluralize(inflector.underscore(names.newName(model.name)));
  // Rails loads all that lies in the folder `items/` into the table of `items.yml`.
  const isInOtherSet = (set: string): boolean =>
    directoriesAbove(set).some(
      (each) => project.has(`${folder}${each}.yml`) || tableRenamesOf(names).all.some(({ to }) => to === each),
    );
  const isBase = !model || table.models.includes(model);
  const to = usual !== undefined && !isInOtherSet(usual) ? usual : isBase ? table.to : from;
  const newPath = `${folder}${to}.yml`;
  const isFree =
    to !== from &&
    project.isWritable(path) &&
    !project.has(newPath) &&
    !project.paths.some((each) => each.startsWith(`${folder}${to}/`) || each.startsWith(`${folder}${from}/`)) &&
    !definesInTests(project, [accessorOf(from), accessorOf(to)]);
  const hasModel = model !== undefined || /^\s+model_class:/m.test(project.textFile(path)?.text ?? "");
  if (!isFree && hasModel) return undefined;
  const namesModel = isFree && to === usual && !tablesAreSingular(project);
  return { path, newPath, from, to, change: table.change, namesModel, isStuck: !isFree };
}

function tablesAreSingular(project: Project): boolean {
  return appSettings(project).get("pluralize_table_names=") === "false";
}

/** A helper of the same name would hide an accessor, or be taken for one. */
function definesInTests({ files }: Project, methods: readonly string[]): boolean {
  const words = methods.map((each) => each.replace(/[^\p{L}\p{N}_]/gu, ".")).join("|");
  const definition = new RegExp(String.raw`(\bdef |\b(let!?|subject|attr_\w+)[ (]+:)(${words})\b(?![?!=])`);
  return files.some(({ path, text }) => isTestPath(path) && definition.test(text));
}
