import type { Change } from "../changes/change.js";
import type { Premise } from "../changes/meaning/premises.js";
import type { Respelling } from "../changes/meaning/respelling.js";
import type { NameMap } from "../changes/name-map.js";
import { segmentsOf } from "../ruby/names.js";
import { pushTo } from "../support/collections.js";
import { cached } from "../support/memo.js";

/** One try at a set of changes. */
export interface Attempt {
  /** The changes as the transform gave them. */
  proposals: readonly Change[];
  /** What each proposal expands to, before any reference is respelled. */
  changes: readonly Change[];
  names: NameMap;
}

/** The respellings that the comparisons of an attempt have asked for, and the premises that they rest on. */
export class Corrections {
  readonly respellings: Respelling[] = [];
  readonly premises: Premise[] = [];

  constructor(private readonly attempt: Attempt) {}

  add(respellings: readonly Respelling[], premises: readonly Premise[]): void {
    for (const respelling of respellings) this.respellings.push(respelling);
    for (const premise of premises) this.premises.push(premise);
  }

  /**
   * Those that the next attempt would most likely find again, round by round: their change is still proposed, their
   * file gets the same edits, and they spell no name whose fate differs. They are only a first guess there, since that
   * attempt compares every reference too.
   */
  carriedTo(next: Attempt): Corrections {
    const { proposals, changes, names } = this.attempt;
    const byProposal = new Map(next.proposals.map((proposal, at) => [proposal, next.changes[at]]));
    const successors = new Map(proposals.map((proposal, at) => [changes[at], byProposal.get(proposal)]));
    const [oldWork, newWork] = [workByPath(changes), workByPath(next.changes)];
    const unsettled = new Set([...keysRenamedOnlyIn(names, next.names), ...keysRenamedOnlyIn(next.names, names)]);
    const carried = <T extends { change: Change }>(item: T, path: string, spellings: string): T | [] => {
      const change = successors.get(item.change);
      const isAlike = oldWork(path) === newWork(path) && !spellings.split(/[\s:()]+/).some((key) => unsettled.has(key));
      return change && isAlike ? { ...item, change } : [];
    };
    const corrections = new Corrections(next);
    corrections.add(
      this.respellings.flatMap((each) => carried(each, each.file.path, `${each.reference.path} ${each.edit.text}`)),
      this.premises.flatMap((each) => carried(each, each.place.path, each.path)),
    );
    return corrections;
  }
}

/** Gives a text for each path that is the same wherever the changes do the same to that file. */
function workByPath(changes: readonly Change[]): (path: string) => string {
  const work = new Map<string, object[]>();
  for (const { edits = [], shifts = [], transfers = [] } of changes)
    for (const item of [...edits, ...shifts, ...transfers]) pushTo(work, item.path, item);
  const texts = new Map<string, string>();
  return (path) => cached(texts, path, () => JSON.stringify(work.get(path) ?? []));
}

/** The segments of the old and new names of each rename that `other` lacks. */
function keysRenamedOnlyIn(names: NameMap, other: NameMap): string[] {
  return names.renames
    .filter(({ from, to }) => other.newName(from) !== to)
    .flatMap(({ from, to }) => [...segmentsOf(from), ...segmentsOf(to)]);
}
