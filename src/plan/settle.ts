import { Blame } from "../changes/blame.js";
import { editedPaths, type Change, type Failure } from "../changes/change.js";
import { Draft, OverlapError, type FileDelta } from "../changes/draft.js";
import { Comparison } from "../changes/meaning/comparison.js";
import { checkEvaluations } from "../changes/meaning/evaluations.js";
import { premiseNotes, type Premise } from "../changes/meaning/premises.js";
import { checkReferences } from "../changes/meaning/references.js";
import { followRenames, structuralReferences, type Respelling } from "../changes/meaning/respelling.js";
import type { NameMap } from "../changes/name-map.js";
import { isSource, type Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import type { Reference } from "../ruby/facts/facts.js";
import { groupBy } from "../support/collections.js";
import { checkPlacement } from "./placement.js";
import type { Reread, Rereader } from "./rereader.js";
import { verify } from "./verify.js";

/** Changes that keep the project's meaning, with all the edits that this takes. */
export interface Settled {
  changes: Change[];
  deltas: FileDelta[];
  result: Project;
}

export interface Unsettled {
  failures: Failure[];
  /** The paths of files whose facts may be what is wrong. */
  mismatched: string[];
  headStart?: HeadStart;
}

/** The respellings found so far, and what they rest on. A new attempt without the failed changes starts from them. */
export interface HeadStart {
  respellings: Respelling[];
  premises: Premise[];
  draft: Draft;
}

const MAX_ROUNDS = 8;

/**
 * Writes the changes in memory, reads the result afresh with Prism, and compares it with the original.
 * References that would reach something else are respelled, and the result is read and compared again.
 * Only a text in which the comparison finds nothing at all is given back.
 */
export async function settle(
  project: Project,
  { changes, names }: { changes: Change[]; names: NameMap },
  proposals: readonly Change[],
  rereader: Rereader,
  earlier?: HeadStart,
): Promise<Settled | Unsettled> {
  const blame = new Blame(changes);
  const respellings = new Map<Reference, Respelling>();
  const premises = [...(earlier?.premises ?? [])];
  let needed = earlier?.respellings ?? followRenames(project, changes, names);
  let lastDraft = earlier?.draft;

  for (let round = 0; round < MAX_ROUNDS; round++) {
    for (const respelling of needed) respellings.set(respelling.reference, respelling);
    const added = groupBy(respellings.values(), ({ change }) => change);
    const complete = changes.map((change) => ({
      ...change,
      edits: [...(change.edits ?? []), ...(added.get(change) ?? []).map(({ edit }) => edit)],
    }));
    const misplaced = checkPlacement(project, complete).map(({ position, ...failure }) => ({
      ...failure,
      change: changes[position] ?? failure.change,
    }));
    const draft = misplaced.length > 0 ? misplaced : draftOrFailures(project, complete, blame, lastDraft);
    if (!(draft instanceof Draft)) return { failures: draft, mismatched: [] };

    lastDraft = draft;
    const deltas = draft.deltas();
    const rereads = await rereader.read(deltas);
    const broken = deltas.filter(({ after }) => rereads.get(after.path)?.source.problem);
    if (broken.length > 0) return blameSyntax(project, broken, rereads, blame, rereader);

    const result = project.revise(
      deltas.map((delta) => ({ from: delta.before?.path, file: revisedFile(delta, rereads) })),
    );
    const compare = (): Comparison => new Comparison(project, result, draft, names, blame, proposals);
    // While a superclass or mixin is still wrong, so is all that is looked up through it.
    let comparison = compare();
    needed = checkReferences(comparison, respellings, structuralReferences);
    const isStructural = needed.length > 0;
    if (!isStructural) {
      comparison = compare();
      needed = checkReferences(comparison, respellings, ({ facts }) => facts.references);
    }
    for (const premise of comparison.premises) premises.push(premise);
    if (isStructural) continue;
    // Evaluated code is the usual cause of a skip. To know of it now saves a round.
    const evaluated = compare();
    if (needed.length > 0) checkEvaluations(evaluated);
    if (needed.length > 0 && comparison.failures.length + evaluated.failures.length === 0) continue;

    await verify(comparison, deltas, rereads, complete, rereader);
    const { failures, mismatched } = comparison;
    if (failures.length > 0) {
      return {
        failures,
        mismatched: [...mismatched],
        headStart: unaffectedBy(failures, { respellings: [...respellings.values(), ...needed], premises, draft }),
      };
    }
    const notes = groupBy(premiseNotes(project, premises), ({ change }) => change);
    const withReview = complete.map((change, at) => ({
      ...change,
      review: [...(change.review ?? []), ...(notes.get(changes[at] ?? change) ?? []).map(({ note }) => note)],
    }));
    return { changes: withReview, deltas, result };
  }
  const failures = needed.map(({ change, file, reference }): Failure => ({
    change,
    code: "no-spelling",
    place: { path: file.path, offset: reference.start },
    cause: `no spelling of ${reference.path} holds`,
    remedy: "Write its full name there first.",
  }));
  return { failures, mismatched: [] };
}

function unaffectedBy(failures: Failure[], { respellings, premises, draft }: HeadStart): HeadStart {
  const failed = new Set(failures.map(({ change }) => change));
  const paths = new Set([...failed].flatMap((change) => [...editedPaths(change)]));
  return {
    respellings: respellings.filter(({ change, file }) => !failed.has(change) && !paths.has(file.path)),
    premises: premises.filter(({ change, place }) => !failed.has(change) && !paths.has(place.path)),
    draft,
  };
}

function draftOrFailures(
  project: Project,
  changes: Change[],
  blame: Blame,
  earlier: Draft | undefined,
): Draft | Failure[] {
  try {
    return new Draft(project, changes, earlier);
  } catch (error) {
    if (!(error instanceof OverlapError)) throw error;
    const { place } = error;
    return [
      {
        change: blame.at(place),
        code: "overlapping-edits",
        place,
        cause: "two of its edits claim the same text",
      },
    ];
  }
}

function revisedFile({ before, after }: FileDelta, rereads: Map<string, Reread>): FileDelta["after"] | SourceFile {
  // A file that only moves keeps its facts.
  return (
    rereads.get(after.path)?.source ??
    (isSource(before) && before.text === after.text ? { ...before, path: after.path } : after)
  );
}

/** Where a parser stops says little of where the fault is, so the changes in a broken file are tried in halves. */
async function blameSyntax(
  project: Project,
  broken: FileDelta[],
  rereads: Map<string, Reread>,
  blame: Blame,
  rereader: Rereader,
): Promise<Unsettled> {
  const failures: Failure[] = [];
  for (const { before, after } of broken) {
    const { path } = before ?? after;
    const breaks = async (changes: Change[]): Promise<boolean> => {
      const deltas = new Draft(project, changes)
        .deltas()
        .filter((delta) => (delta.before ?? delta.after).path === path);
      return [...(await rereader.read(deltas)).values()].some(({ source }) => source.problem);
    };
    const culprits = async (changes: Change[]): Promise<Change[]> => {
      if (changes.length <= 1) return changes;
      const found: Change[] = [];
      for (const half of [changes.slice(0, changes.length >> 1), changes.slice(changes.length >> 1)]) {
        if (await breaks(half)) found.push(...(await culprits(half)));
      }
      return found.length > 0 ? found : changes.slice(-1);
    };
    const suspects = blame.inFile(path);
    const cause = `${after.path} would not be valid Ruby: ${rereads.get(after.path)?.source.problem?.message ?? ""}`;
    for (const change of await culprits(suspects.length > 0 ? suspects : [blame.at(undefined)])) {
      const place = { path, offset: change.edits?.find((edit) => edit.path === path)?.start ?? 0 };
      failures.push({
        change,
        code: "invalid-result",
        place,
        cause,
      });
    }
  }
  return { failures, mismatched: broken.flatMap(({ before }) => before?.path ?? []) };
}
