import type { Rename } from "../../changes/change.js";
import { NameMap, type OwnedRename } from "../../changes/name-map.js";
import { validateChanges } from "../../changes/validate.js";
import { runPlugin } from "../../errors.js";
import type { Project } from "../../project/project.js";
import { definedAt } from "../../project/sites.js";
import { MigrationPaths } from "../../rails/records/migration-paths.js";
import { writeMigrations } from "../../rails/records/stored-name-migration.js";
import { writeTableMigrations } from "../../rails/tables/table-migration.js";
import { tableRenamesOf } from "../../rails/tables/table-renames.js";
import { isWithin, namespaceOf, segmentsOf } from "../../ruby/names.js";
import type { NamePair, RenameRule, Rules } from "../../rules/rule.js";
import type { Renaming } from "../renaming.js";
import { CheckedOutput } from "./checked-output.js";

function blaming<T>({ name }: RenameRule<string>, work: () => T | Promise<T>): Promise<T> {
  return runPlugin(`The rule "${name}"`, work);
}

/** The rules that the project needs. */
export async function rulesFor(project: Project, rules: Rules): Promise<Rules> {
  const applying: RenameRule<string>[] = [];
  for (const rule of rules) if (await blaming(rule, () => rule.appliesTo?.(project) ?? true)) applying.push(rule);
  return applying;
}

/** The renames, followed by those that the rules add for them, and for those in turn. */
export async function withCompanions(
  project: Project,
  asked: readonly OwnedRename[],
  rules: Rules,
): Promise<OwnedRename[]> {
  const askedNames = new NameMap(asked);
  // An inner rename overrules that of its namespace, so it picks its companions first.
  const innerFirst = asked.toSorted((a, b) => segmentsOf(b.from).length - segmentsOf(a.from).length);
  const renames = new Map(innerFirst.map((rename) => [rename.from, rename]));
  const partnering = rules.filter((rule) => rule.companions !== undefined);
  for (const rename of renames.values()) {
    for (const rule of partnering) {
      const pairs = await blaming(rule, () => rule.companions?.({ from: rename.from, to: rename.to }, project) ?? []);
      validateChanges(project, `The rule "${rule.name}"`, [{ title: "", renames: pairs as Rename[] }]);
      for (const { from, to } of pairs) {
        const constant = project.index.get(from);
        if (from === to || renames.has(from) || !constant || !definedAt(project, constant)) continue;
        renames.set(from, { ...rename, from, to: rebased(askedNames, { from, to }), isCompanion: true });
      }
    }
  }
  return [...asked, ...[...renames.values()].filter(({ isCompanion }) => isCompanion)];
}

/** A companion's new name, with the namespaces that it keeps spelled as other renames leave them. */
function rebased(asked: NameMap, { from, to }: NamePair): string {
  let shared = namespaceOf(from);
  while (shared !== "" && !isWithin(namespaceOf(to), shared)) shared = namespaceOf(shared);
  const [moved, rest] = [asked.newName(from), from.slice(shared.length)];
  return shared !== "" && moved.endsWith(rest) ? moved.slice(0, -rest.length) + to.slice(shared.length) : to;
}

export async function followRules(renaming: Renaming, rules: Rules): Promise<void> {
  for (const rule of rules) {
    await blaming(rule, () => rule.follow?.(renaming.names, renaming.query, new CheckedOutput(renaming, rule.name)));
    const topic = rule.name.charAt(0).toUpperCase() + rule.name.slice(1).replaceAll("-", " ");
    renaming.explain(topic, rule.why ?? `the rule "${rule.name}" asks for this`);
  }
  const paths = new MigrationPaths(renaming.project);
  writeMigrations(renaming.names, new CheckedOutput(renaming, "stored-names"), renaming.storedNames, paths);
  renaming.explain("Stored names", "database rows hold the old class names");
  // These run last, since the migrations above know each table by its old name.
  writeTableMigrations(renaming.names, new CheckedOutput(renaming, "table-settings"), paths);
  renaming.explain("Table names", "the table is renamed with its model");
  for (const { change, stored } of tableRenamesOf(renaming.names).all)
    (renaming.grow(change).tables ??= []).push(stored);
}
