import type { Rename } from "../../changes/change.js";
import type { OwnedRename } from "../../changes/name-map.js";
import { validateChanges } from "../../changes/validate.js";
import { runPlugin } from "../../errors.js";
import type { Project } from "../../project/project.js";
import { definedAt } from "../../project/sites.js";
import type { RenameRule, Rules } from "../../rules/rule.js";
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
  const renames = new Map(asked.map((rename) => [rename.from, rename]));
  const partnering = rules.filter((rule) => rule.companions !== undefined);
  for (const rename of renames.values()) {
    for (const rule of partnering) {
      const pairs = await blaming(rule, () => rule.companions?.({ from: rename.from, to: rename.to }, project) ?? []);
      validateChanges(project, `The rule "${rule.name}"`, [{ title: "", renames: pairs as Rename[] }]);
      for (const { from, to } of pairs) {
        const constant = project.index.get(from);
        if (from === to || renames.has(from) || !constant || !definedAt(project, constant)) continue;
        renames.set(from, { ...rename, from, to, isCompanion: true });
      }
    }
  }
  return [...asked, ...[...renames.values()].filter(({ isCompanion }) => isCompanion)];
}

export async function followRules(renaming: Renaming, rules: Rules): Promise<void> {
  for (const rule of rules)
    await blaming(rule, () => rule.follow?.(renaming.names, renaming.query, new CheckedOutput(renaming, rule.name)));
}
