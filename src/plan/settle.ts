import type { Change, Failure } from "../changes/change.js";
import type { Draft, FileDelta } from "../changes/draft.js";
import { Comparison } from "../changes/meaning/comparison.js";
import { checkEvaluations } from "../changes/meaning/evaluations.js";
import { premiseNotes, type Premise } from "../changes/meaning/premises.js";
import { checkReferences } from "../changes/meaning/references.js";
import { followRenames, structuralReferences, type Respelling } from "../changes/meaning/respelling.js";
import type { Project } from "../project/project.js";
import type { Reference } from "../ruby/facts/facts.js";
import { groupBy } from "../support/collections.js";
import { Corrections, type Attempt } from "./corrections.js";
import type { Rereader } from "./rereader.js";
import { TrialWriter, type Rejection } from "./trial.js";
import { verify } from "./verify.js";

/** Changes that keep the project's meaning, with all the edits that this takes. */
export interface Settled {
  changes: Change[];
  deltas: FileDelta[];
  result: Project;
}

/** What a failed attempt leaves to the next one. */
export interface HeadStart {
  draft?: Draft;
  corrections?: Corrections;
}

/** What a comparison of the references comes to. */
interface Verdict {
  comparison: Comparison;
  needed: Respelling[];
  /** Whether to make those respellings and look again, before anything else is checked. */
  repeats: boolean;
}

const MAX_ROUNDS = 8;

/**
 * Writes the changes in memory, reads the result afresh with Prism, and compares it with the original.
 * References that would reach something else are respelled, and the result is read and compared again.
 * Only a text in which the comparison finds nothing at all is given back.
 */
export async function settle(
  project: Project,
  attempt: Attempt,
  rereader: Rereader,
  earlier: HeadStart,
): Promise<Settled | (Rejection & { headStart: HeadStart })> {
  const { proposals, changes, names } = attempt;
  const writer = new TrialWriter(project, changes, rereader, earlier.draft);
  const respellings = new Map<Reference, Respelling>();
  const corrections = earlier.corrections?.carriedTo(attempt) ?? new Corrections(attempt);
  let needed = [...followRenames(project, changes, names), ...corrections.respellings];

  for (let round = 0; round < MAX_ROUNDS; round++) {
    for (const respelling of needed) respellings.set(respelling.reference, respelling);
    const trial = await writer.write(respellings.values());
    if ("failures" in trial) return { ...trial, headStart: { draft: writer.draft } };

    const { draft, deltas, result } = trial;
    const compare = (): Comparison => new Comparison(project, result, draft, names, writer.blame, proposals);
    const verdict = compareReferences(compare, respellings);
    const { comparison } = verdict;
    needed = verdict.needed;
    corrections.add(needed, comparison.premises);
    if (verdict.repeats) continue;

    await verify(comparison, trial, rereader);
    const { failures, mismatched } = comparison;
    if (failures.length === 0)
      return { changes: withPremiseNotes(project, trial.changes, changes, corrections.premises), deltas, result };
    return { failures, mismatched: [...mismatched], headStart: { draft, corrections } };
  }
  return { failures: needed.map(restlessSpelling), mismatched: [], headStart: { draft: writer.draft } };
}

/** `compare` starts a comparison in which nothing has been found yet. */
function compareReferences(compare: () => Comparison, current: ReadonlyMap<Reference, Respelling>): Verdict {
  // While a superclass or mixin is still wrong, so is all that is looked up through it.
  const structure = compare();
  const structural = checkReferences(structure, current, structuralReferences);
  if (structural.length > 0) return { comparison: structure, needed: structural, repeats: true };

  const comparison = compare();
  const needed = checkReferences(comparison, current, ({ facts }) => facts.references);
  if (needed.length === 0 || comparison.failures.length > 0) return { comparison, needed, repeats: false };
  // Evaluated code is the usual cause of a skip. To know of it now saves a round.
  const evaluated = compare();
  checkEvaluations(evaluated);
  return { comparison, needed, repeats: evaluated.failures.length === 0 };
}

/** Adds the notes about premises to the `complete` changes. The premises name the `bare` ones, which are in the same order. */
function withPremiseNotes(
  project: Project,
  complete: Change[],
  bare: readonly Change[],
  premises: Premise[],
): Change[] {
  const notes = groupBy(premiseNotes(project, premises), ({ change }) => change);
  return complete.map((change, at) => ({
    ...change,
    review: [...(change.review ?? []), ...(notes.get(bare[at] ?? change) ?? []).map(({ note }) => note)],
  }));
}

/** The failure for a reference that needs another spelling in every round. */
function restlessSpelling({ change, file, reference }: Respelling): Failure {
  return {
    change,
    code: "no-spelling",
    place: { path: file.path, offset: reference.start },
    cause: `renest found no way to write ${reference.path} that keeps its meaning`,
    remedy: "Write its full name there first.",
  };
}
