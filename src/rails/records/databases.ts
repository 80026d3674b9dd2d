import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import { directoryOf, isUnder, joinPath } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { macrosInherited } from "../../query/macros.js";
import { option, textOf } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { groupBy } from "../../support/collections.js";
import { cached } from "../../support/memo.js";
import { yaml } from "../../support/yaml.js";
import { RailsClasses } from "../classes.js";
import type { Dump } from "./dumps.js";
import { schemaOf } from "./table-columns.js";
import { tablesOf } from "./tables.js";

type Settings = Record<string, unknown>;

const USUAL_FOLDER = "db/migrate";

const isMain = (database: string | undefined): boolean => database === "" || database === "primary";
const isSettings = (value: unknown): value is Settings => typeof value === "object" && value !== null;

/** The root of the app or engine whose migrations serve the code at this place. */
export function appRootOf({ layout }: Project, place: Place | undefined): string {
  const apps = layout.apps.filter(({ root }) => isUnder(place?.path ?? "", root));
  return (apps.find(({ root }) => layout.directories.has(joinPath(root, "db"))) ?? apps.at(-1))?.root ?? "";
}

/** Tells which folders' migrations reach a table, in an app that may have several databases. */
export class Databases {
  private models?: Map<string | undefined, Constant[]>;
  private readonly environments = new Map<string, Settings[]>();

  constructor(private readonly names: FrozenNames) {}

  /** One for each database that has the table, and `undefined` for a database on which the app runs no migrations. */
  foldersFor(table: string, root: string): (string | undefined)[] {
    const { project } = this.names;
    const dumped = schemaOf(project).get(table)?.dumps;
    if (dumped) return [...new Set(dumped.map((each) => this.folderOfDump(each, root)))];

    this.models ??= groupBy(RailsClasses.of(project).records, (record) => tablesOf(this.names).of(record));
    const [model] = this.models.get(table) ?? [];
    return [this.folderOf(model, root)];
  }

  /** As `foldersFor`, for a table that all these models use. A namesake in another database is in no schema. */
  foldersOfModels(table: string, models: readonly Constant[], root: string): (string | undefined)[] {
    const dumped = schemaOf(this.names.project)
      .get(table)
      ?.dumps.map(({ database }) => database);
    const isDumped = (model: Constant): boolean => {
      const database = this.databaseOf(model);
      return dumped !== undefined && (database === undefined ? models.length === 1 : dumped.includes(database));
    };
    const others = models.filter((model) => !isDumped(model)).map((model) => this.folderOf(model, root));
    return [...new Set([...(dumped ? this.foldersFor(table, root) : []), ...others])];
  }

  private folderOfDump({ path, database }: Dump, root: string): string | undefined {
    const given = this.givenFolder(database, root);
    const usual = joinPath(root, USUAL_FOLDER);
    if (given !== undefined || isMain(database)) return given ?? usual;
    // The settings may be computed, or lie outside the project. Then the folders beside the file tell.
    const { project } = this.names;
    const beside = [`${database}_migrate`, "migrate"]
      .map((name) => joinPath(directoryOf(path), name))
      .find((folder) => folder !== usual && project.paths.some((each) => isUnder(each, folder)));
    const sharesUsual = new RegExp(String.raw`^\s+${database}:`, "m").test(this.settingsText(root));
    return beside ?? (sharesUsual ? usual : undefined);
  }

  private settingsText(root: string): string {
    return this.names.project.textFile(joinPath(root, "config/database.yml"))?.text ?? "";
  }

  private folderOf(model: Constant | undefined, root: string): string | undefined {
    const database = model ? this.databaseOf(model) : "";
    const usual = isMain(database) ? joinPath(root, USUAL_FOLDER) : undefined;
    return database === undefined ? undefined : (this.givenFolder(database, root) ?? usual);
  }

  private givenFolder(database: string, root: string): string | undefined {
    const settings = cached(this.environments, root, () => this.read(root))
      .flatMap((environment) => (database === "" ? [environment.primary, environment] : environment[database]))
      .filter(isSettings);
    const [given] = settings.flatMap(({ migrations_paths: paths }) => paths).filter((each) => typeof each === "string");
    const folder = given && joinPath(root, given.replace(/^\.?\/+|\/$/g, ""));
    return folder && /^[\w/-]+$/.test(folder) ? folder : undefined;
  }

  /** Empty for the main database, and nothing for one that is computed. */
  private databaseOf(model: Constant): string | undefined {
    const macro = macrosInherited(this.names.project, model, "connects_to", "establish_connection").at(-1);
    // Whatever the base class of all models connects to is the main database.
    if (!macro || macro.holder.key === "ApplicationRecord") return "";
    const roles = option(macro.call, "database") ?? macro.call.args[0];
    return roles?.kind === "hash"
      ? /\bwriting(?::|\s*=>)\s*[:"'](\w+)/.exec(macro.file.text.slice(roles.start, macro.call.end))?.[1]
      : textOf(roles);
  }

  private read(root: string): Settings[] {
    const text = this.settingsText(root);
    if (!text.includes("migrations_path")) return [];
    const plain = text.replace(/<%=.*?%>/gs, "computed").replace(/<%.*?%>/gs, "");
    try {
      const all: unknown = yaml().parse(plain, { merge: true, uniqueKeys: false, logLevel: "silent" });
      return isSettings(all) ? [all.production, ...Object.values(all)].filter(isSettings) : [];
    } catch {
      // Its tables are then listed as out of reach.
      return [];
    }
  }
}
