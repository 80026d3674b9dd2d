import type { Constant } from "../../constants/constant.js";
import { opensNamespace } from "../../ruby/facts/facts.js";
import { isWithin, namespaceOf } from "../../ruby/names.js";
import { groupBy } from "../../support/collections.js";
import type { Renaming } from "../renaming.js";
import { wrapperLines } from "./lines.js";
import type { Declaration } from "./outline.js";
import { oldSteps, type SignatureSet } from "./signature-set.js";

/** The wrappers that all their contents leave, and that can go. The last one of a namespace stays while that is needed. */
export function emptiedWrappers(renaming: Renaming, set: SignatureSet): Set<Declaration> {
  const { names } = renaming;
  const byName = groupBy(
    [...set.outlines, ...set.generated].flatMap(({ declarations }) => declarations),
    ({ name }) => name,
  );
  const kept = new Set<Declaration>();
  for (;;) {
    const emptied = new Set<Declaration>();
    const leaves = (inner: Declaration, wrapper: Declaration): boolean =>
      emptied.has(inner)
        ? inner.children.every((child) => leaves(child, wrapper))
        : isWithin(inner.name, wrapper.name) &&
          !isWithin(namespaceOf(names.newName(inner.name)), names.newName(wrapper.name));
    for (const { file, declarations } of set.outlines)
      for (const each of [...declarations].reverse()) {
        const isLeft = each.isBare && each.children.length > 0 && each.children.every((child) => leaves(child, each));
        if (isLeft && !kept.has(each) && wrapperLines(file.text, each)) emptied.add(each);
      }
    const lost = [...emptied].find(
      ({ name }) => byName.get(name)?.every((each) => emptied.has(each)) && isNeeded(renaming, set, name, emptied),
    );
    if (!lost) return emptied;
    kept.add(lost);
  }
}

function isNeeded(renaming: Renaming, set: SignatureSet, name: string, emptied: ReadonlySet<Declaration>): boolean {
  const { names, project } = renaming;
  const constant = project.index.get(name);
  // Sorbet reads the code too, while RBS knows only what is declared.
  if (constant && outlives(renaming, constant)) return set.language === "rbs";
  const needs = (other: string): boolean => isWithin(names.newName(other), names.newName(name));
  return [...set.outlines, ...set.generated].some(
    (outline) =>
      outline.declarations.some((each) => !emptied.has(each) && needs(each.name)) ||
      outline.uses.some((use) => needs(oldSteps(set.world, outline, use).at(-1) ?? "")),
  );
}

/** Whether the code has more of a namespace than wrappers around what leaves it. */
function outlives(renaming: Renaming, constant: Constant): boolean {
  const { names } = renaming;
  const stays = (member: Constant): boolean =>
    isWithin(names.newName(member.name), names.newName(constant.name)) && outlives(renaming, member);
  return (
    constant.members().some(stays) ||
    constant.definitions.some(({ file: { facts }, definition }) => {
      const scope = facts.definitions.indexOf(definition);
      const inner = facts.definitions.filter((each) => each.scope === scope && each.form !== "singleton").length;
      return (
        !opensNamespace(definition) || definition.base !== undefined || inner === 0 || definition.statements > inner
      );
    })
  );
}
