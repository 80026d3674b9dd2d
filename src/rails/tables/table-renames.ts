import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import { definedAt, isTestOnly } from "../../project/sites.js";
import { isMigration } from "../../ruby/file-roles.js";
import { segmentsOf } from "../../ruby/names.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import { groupBy } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import { appRootOf, Databases } from "../records/databases.js";
import { dependsOnDump } from "../records/dumps.js";
import { appSettings } from "../records/settings.js";
import { schemaOf } from "../records/table-columns.js";
import { tablesOf, type Later } from "../records/tables.js";
import { derivedJoins, joinTableOf, type DerivedJoin } from "./join-tables.js";

/** PostgreSQL cuts a longer name off. */
const MAX_NAME_BYTES = 63;

/** A table that gets another name. `from` and `to` lack the app's own prefix and suffix, as names in a migration do. */
export interface TableRename {
  from: string;
  to: string;
  /** The two names as the database has them. */
  stored: { from: string; to: string };
  change: ChangeHandle;
  place: Place | undefined;
  /** The base classes that use the table. */
  models: Constant[];
  /** The folder of migrations for each database that has it. */
  folders: string[];
}

interface Obstacle {
  change: ChangeHandle;
  place: Place | undefined;
  text: string;
}

/** Whether the class stands in for a model in an old migration, which runs while the table has its old name. */
function isStandIn({ definitions }: Constant): boolean {
  return definitions.length > 0 && definitions.every(({ file }) => isMigration(file.path));
}

/** Decides which tables `--rename-tables` renames. It edits nothing. */
class TableRenames {
  /** Why a table keeps its name. */
  readonly kept: Obstacle[] = [];
  /** Why a change cannot be made. */
  readonly refused: Obstacle[] = [];
  readonly unknownJoins: Obstacle[] = [];
  /** The associations whose join table stays, although Rails would now derive another. */
  readonly keptJoins: (DerivedJoin & { change: ChangeHandle; table: string })[] = [];
  private readonly byOldName = new Map<string, TableRename>();
  private readonly users: Map<string | undefined, Constant[]>;
  private readonly databases: Databases;

  constructor(private readonly names: FrozenNames) {
    const classes = RailsClasses.of(names.project);
    const ownsTable = (each: Constant): boolean =>
      classes.isRecord(each) && !classes.isAbstract(each) && classes.baseClass(each) === each && !isStandIn(each);
    const asked = names.renamed.filter(
      ({ constant, rename }) => rename.renameTables && ownsTable(constant) && !isTestOnly(constant),
    );
    this.databases = new Databases(names);
    this.users = groupBy(asked.length > 0 ? classes.records.filter(ownsTable) : [], (each) => tablesOf(names).of(each));
    // The table of an inner model starts with that of the outer one.
    for (const each of asked.sort((a, b) => segmentsOf(a.newName).length - segmentsOf(b.newName).length))
      this.addModel(each);
    for (const join of this.byOldName.size > 0 ? derivedJoins(names) : []) this.addJoin(join);
  }

  get all(): TableRename[] {
    return [...this.byOldName.values()];
  }

  readonly later: Later = (table) => this.byOldName.get(table)?.to ?? table;

  of(model: Constant | undefined): TableRename | undefined {
    const isRecord = model && this.byOldName.size > 0 && RailsClasses.of(this.names.project).isRecord(model);
    return isRecord && !isStandIn(model) ? this.byOldName.get(tablesOf(this.names).of(model) ?? "") : undefined;
  }

  private addModel(renamed: Renamed): void {
    const { project } = this.names;
    const { constant, change } = renamed;
    const tables = tablesOf(this.names);
    const place = definedAt(project, constant);
    const [from, to] = [tables.of(constant), tables.usualFor(renamed, this.later)];
    const keep = (reason: string): void =>
      void this.kept.push({ change, place, text: `The table of ${constant.name} keeps its name, because ${reason}.` });
    if (from === undefined || to === undefined) return keep("the name is computed at run time");
    if (from === to || this.byOldName.has(from)) return;
    if (!tables.isNamedAfter(constant)) return keep(`the model sets the name ${from} itself`);
    const models = this.users.get(from) ?? [];
    if (models.some(({ origin }) => origin === "gem")) return keep("a gem's model uses it too");
    const stored = this.storedNames(from, to);
    if (!stored || (tables.hasAppAffixes && !models.every((each) => tables.takesAppAffixes(each))))
      return keep("its prefix or suffix is computed at run time, or differs from the app's");
    if (!/^[\p{L}\p{N}_]+$/u.test(from + to))
      return keep("the old or new name has characters other than letters, digits and underscores");
    if (this.isMissing(from, stored.from)) return keep(`the schema has no table ${from}, which may be a view`);
    if (dependsOnDump(project, stored.from)) return keep("only some of the schema files have it");
    const folders = this.databases.foldersOfModels(from, models, appRootOf(project, place));
    if (!folders.every((each) => each !== undefined)) return keep("the project has no migrations for its database");
    const fault = this.faultOf(to, stored.to);
    if (fault) this.refused.push({ change, place, text: `the table ${from} would become ${to}, which ${fault}` });
    else this.byOldName.set(from, { from, to, stored, change, place, models, folders });
  }

  private addJoin(join: DerivedJoin): void {
    const sides = [join.owner, join.target];
    const cause = sides.flatMap((each) => this.of(each) ?? [])[0];
    if (!cause) return;
    const { change, folders } = cause;
    const place = { path: join.file.path, offset: join.call.start };
    const [own, other] = sides.map((each) => each && tablesOf(this.names).of(each));
    if (own === undefined || other === undefined) {
      const text = "Rails names this join table after a table whose name renest cannot work out";
      return void this.unknownJoins.push({ change, place, text });
    }
    const [from, to] = [joinTableOf(own, other), joinTableOf(this.later(own), this.later(other))];
    if (from === to || this.later(from) === to) return;
    const stored = this.storedNames(from, to);
    // Rails joins the names with their affixes, which a migration would put around them once more.
    const canFollow = stored?.from === from && !this.isMissing(from, from) && !this.byOldName.has(from);
    if (canFollow && !this.faultOf(to, to))
      return void this.byOldName.set(from, {
        from,
        to,
        stored,
        change,
        place,
        models: this.users.get(from) ?? [],
        folders,
      });
    const whole = (table: string): string => this.storedNames(table, table)?.from ?? table;
    this.keptJoins.push({ ...join, change, table: joinTableOf(whole(own), whole(other)) });
  }

  private isMissing(...spellings: string[]): boolean {
    const schema = schemaOf(this.names.project);
    return schema.size > 0 && !spellings.some((each) => schema.has(each));
  }

  private faultOf(to: string, stored: string): string | undefined {
    const schema = schemaOf(this.names.project);
    if (schema.has(to) || schema.has(stored) || this.users.has(to)) return "exists already";
    if (this.all.some((each) => each.to === to)) return "is also the new name of another table";
    return Buffer.byteLength(stored) > MAX_NAME_BYTES ? `is longer than ${MAX_NAME_BYTES} bytes` : undefined;
  }

  /** Nothing, if the app computes its prefix or suffix. */
  private storedNames(from: string, to: string): TableRename["stored"] | undefined {
    const [prefix, suffix] = ["table_name_prefix=", "table_name_suffix="].map(
      (writer) => /^["'](\w*)["']$/.exec(appSettings(this.names.project).get(writer) ?? '""')?.[1],
    );
    if (prefix === undefined || suffix === undefined) return undefined;
    return { from: prefix + from + suffix, to: prefix + to + suffix };
  }
}

export const tableRenamesOf = memoized((names: FrozenNames): TableRenames => new TableRenames(names));
