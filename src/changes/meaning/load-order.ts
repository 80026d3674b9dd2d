import { resolveWithout, whyAbsent, type Use } from "../../constants/certainty.js";
import type { Resolution } from "../../constants/lookup.js";
import type { Project } from "../../project/project.js";
import { ReferenceFlag } from "../../ruby/facts/facts.js";
import type { Comparison } from "./comparison.js";
import type { LocatedReference, ReferencePair } from "./reference-pair.js";

export const LOAD_ORDER = "load-order";

/** The cause and remedy for a name that reaches one of two constants, depending on what has run. */
export function twoMeanings(
  path: string,
  first: Resolution,
  why: string,
  second: Resolution,
): { cause: string; remedy: string } {
  return {
    cause: `${path} may mean ${first.target} or ::${second.target}, because ${first.steps[0]?.name ?? path} ${why}`,
    remedy: `Write the one that is meant: ::${first.target} or ::${second.target}.`,
  };
}

function useOf({ index }: Project, { file, reference }: LocatedReference): Use {
  const scope = index.scope(file, reference.scope);
  return { path: reference.path, file, scope, moment: index.momentOf(file, reference) };
}

/** Fails, and returns true, where a name has two meanings and would lose one. No other spelling has both. */
export function losesSecondMeaning(comparison: Comparison, { place, was, now, old, fresh }: ReferencePair): boolean {
  const { before, after, names } = comparison;
  const head = old.steps[0];
  if (!head?.namespace?.namespace || was.reference.flags & ReferenceFlag.viaSelf) return false;
  const use = useOf(before, was);
  const why = whyAbsent(before.index, head, use);
  if (why === undefined) return false;
  const second = resolveWithout(before.index, head, use);
  if (!second.constant || [...old.steps, ...second.steps].some(({ name }) => names.renameOf(name))) return false;
  if (old.constant && before.index.real(old.constant) === before.index.real(second.constant)) return false;

  const freshHead = comparison.isSame(old, fresh) ? fresh.steps[0] : undefined;
  const freshSecond = freshHead && resolveWithout(after.index, freshHead, useOf(after, now));
  if (freshSecond && comparison.isSame(second, freshSecond)) return false;
  const { cause, remedy } = twoMeanings(use.path, old, why, second);
  comparison.fail(place, LOAD_ORDER, cause, remedy, comparison.culprit(place, old, freshSecond ?? fresh));
  return true;
}
