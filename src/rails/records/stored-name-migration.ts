import type { ChangeHandle } from "../../changes/name-map.js";
import type { Place } from "../../notes.js";
import { definedAt } from "../../project/sites.js";
import { namespaceOf } from "../../ruby/names.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { Column, RuleOutput, StoredNames } from "../../rules/output.js";
import { pushTo } from "../../support/collections.js";
import { RailsClasses } from "../classes.js";
import { appRootOf, Databases } from "./databases.js";
import { dependsOnDump } from "./dumps.js";
import type { MigrationPaths } from "./migration-paths.js";
import { migrationText } from "./migration-text.js";
import { schemaOf } from "./table-columns.js";
import { tablesOf } from "./tables.js";

/** Writes the migrations that put new class names into stored rows: one for each change and database. */
export function writeMigrations(
  names: FrozenNames,
  out: RuleOutput,
  wanted: ReadonlyMap<ChangeHandle, readonly StoredNames[]>,
  paths: MigrationPaths,
): void {
  if (wanted.size === 0) return;
  const migrations = new Migrations(names, out, paths);
  for (const [change, all] of wanted) {
    const columns = [...new Set(all.flatMap((each) => each.columns))];
    migrations.add(change, { names: all.flatMap((each) => each.names), columns });
  }
}

class Migrations {
  private readonly databases: Databases;

  constructor(
    private readonly names: FrozenNames,
    private readonly out: RuleOutput,
    private readonly paths: MigrationPaths,
  ) {
    this.databases = new Databases(names);
  }

  add(change: ChangeHandle, stored: StoredNames): void {
    const { project } = this.names;
    const model = project.index.get(stored.names[0]?.from ?? "");
    const place = model && definedAt(project, model);
    const root = appRootOf(project, place);
    const schema = schemaOf(project);
    const isKnown = (table: string): boolean =>
      schema.size === 0 || schema.has(table) || tablesOf(this.names).hasAppAffixes;
    const byFolder = new Map<string | undefined, Column[]>();
    for (const column of stored.columns) {
      const folders = isKnown(column.table) ? this.databases.foldersFor(column.table, root) : [undefined];
      for (const folder of folders) pushTo(byFolder, folder, column);
    }
    for (const [folder, columns] of byFolder) {
      if (folder === undefined) this.reviewLeftOut(change, place, columns);
      else this.write(change, place, folder, { ...stored, columns });
    }
  }

  private write(change: ChangeHandle, place: Place | undefined, folder: string, stored: StoredNames): void {
    const { project } = this.names;
    const name = this.freeName(change);
    const text = migrationText(
      {
        className: project.layout.inflector.camelize(name),
        version: RailsClasses.of(project).version ?? "6.1",
        hasAffixes: tablesOf(this.names).hasAppAffixes,
        optionalTables: stored.columns.map(({ table }) => table).filter((table) => dependsOnDump(project, table)),
      },
      stored,
    );
    this.out.createFile(change, { path: this.paths.next(folder, name), text });
    const hasAliases = stored.names.every(({ from }) => this.names.of(from)?.rename.alias);
    const meanwhile = hasAliases ? "load, but queries miss them" : "do not load";
    const message = `The migration ${name}.rb puts the new class names into stored rows. Until it has run, rows with the old names ${meanwhile}.`;
    this.out.review(change, place, "stored-name", message, "Run it when you deploy, or use --keep-stored-names.");
  }

  private reviewLeftOut(change: ChangeHandle, place: Place | undefined, columns: readonly Column[]): void {
    const listed = [...new Set(columns.map(({ table, column }) => `${table}.${column}`))].sort().join(", ");
    const message = `No migration updates the class names in ${listed}: the schema lacks the table, or the project has no migrations for its database.`;
    this.out.review(change, place, "stored-name", message, "If such rows exist, update them when you deploy.");
  }

  private freeName(change: ChangeHandle): string {
    const [first = "", ...others] = this.names.renames
      .filter((rename) => rename.change === change && !rename.isCompanion)
      .map(({ from }) => from);
    const common = others.length > 0 ? namespaceOf(first) || first : first;
    const subject = this.names.project.layout.inflector.underscore(common).replace(/[^a-z0-9]+/g, "_");
    return this.paths.freeName(`rename_stored_${subject}_names`);
  }
}
