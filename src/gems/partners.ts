import type { Constant } from "../constants/constant.js";
import { heirsOf } from "../project/heirs.js";
import type { Project } from "../project/project.js";
import { isTestOnly } from "../project/sites.js";
import { canFollow } from "../rails/companions/namesakes.js";
import { isTestPath } from "../ruby/file-roles.js";
import { isWithin } from "../ruby/names.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import type { RuleOutput } from "../rules/output.js";
import { ownMethod } from "../rules/pins.js";
import type { NamePair } from "../rules/rule.js";
import { cached, memoized } from "../support/memo.js";

/** The project's classes outside its tests whose names end in a suffix such as `Policy`. */
export function classesEndingIn(project: Project, suffix: string): Constant[] {
  return cached(bySuffix(project), suffix, () =>
    project.index
      .all()
      .filter((each) => each.kind === "class" && each.key.endsWith(suffix) && each.key !== suffix)
      .filter((each) => each.origin === "project" && !isTestOnly(each)),
  );
}

const bySuffix = memoized((_: Project) => new Map<string, Constant[]>());

/** Those of the pairs that can be renamed along with a class. A namespace has no partners. */
export function partnersOf(project: Project, { from }: NamePair, pairs: readonly NamePair[]): NamePair[] {
  if (project.index.get(from)?.kind !== "class") return [];
  return pairs.filter((pair) => canFollow(project, pair, (path) => !isTestPath(path)));
}

export function withSuffix({ from, to }: NamePair, suffix: string): NamePair {
  return { from: from + suffix, to: to + suffix };
}

/**
 * The lines of a method that names a class's partner. Subclasses have partners of their own, so where there are any,
 * they get `otherwise`.
 */
export function partnerMethod(
  names: FrozenNames,
  constant: Constant,
  method: string,
  value: string,
  otherwise?: string,
): string[] {
  if (heirsOf(names.project).subclassesOf(constant).length > 0)
    return ownMethod(names, constant, method, value, otherwise);
  return [`def ${method}`, `  ${value}`, "end"];
}

/** Keeps a class loading under its old name, unless that is only possible through an alias of its namespace. */
export function tryKeepOldName(names: FrozenNames, out: RuleOutput, constant: Constant, reason: string): boolean {
  const renamed = names.of(constant);
  const canKeep = renamed?.rename.from === constant.name && !isWithin(renamed.newName, constant.name);
  if (canKeep) out.keepOldName(constant, reason);
  return canKeep;
}
