import { editedPaths, type Change, type Failure } from "../changes/change.js";
import { Concessions } from "../changes/concessions.js";
import { NameMap } from "../changes/name-map.js";
import { messageOf, RenestError } from "../errors.js";
import { compareText, sortNotes, type Note } from "../notes.js";
import type { Project } from "../project/project.js";
import type { Expansion } from "../renames/pipeline.js";
import { groupBy } from "../support/collections.js";
import { Plan, type PlannedChange } from "./plan.js";
import { Rereader } from "./rereader.js";
import { settle, type HeadStart, type Settled, type Unsettled } from "./settle.js";
import type { Transform, TransformOptions, TransformResult } from "./transform.js";
import { validateChanges } from "./validate.js";

/** Runs a transform, keeps the meaning of each change that it proposes, and verifies it. */
export async function plan<Options extends object>(
  project: Project,
  transform: Transform<Options>,
  ...[options]: Partial<Options> extends Options
    ? [options?: Options & TransformOptions]
    : [options: Options & TransformOptions]
): Promise<Plan> {
  const rereader = new Rereader(project);
  for (let base = project; ;) {
    const proposed = await runTransform(base, transform, (options ?? {}) as Options);
    const outcome = await offer(base, transform.name, proposed, rereader);
    if (outcome instanceof Plan) return outcome;
    base = outcome;
  }
}

async function runTransform<Options extends object>(
  project: Project,
  transform: Transform<Options>,
  options: Options,
): Promise<TransformResult> {
  let result: TransformResult | null | undefined;
  try {
    result = await transform.run(project, options);
  } catch (error) {
    // A user's transform may get its errors from another copy of this package.
    if (error instanceof Error && error.name === "RenestError") throw new RenestError(error.message);
    const origin = /[( ](?:file:\/\/)?([^() ]+:\d+):\d+\)?$/m.exec(
      error instanceof Error ? (error.stack ?? "") : "",
    )?.[1];
    throw new RenestError(
      `The transform "${transform.name}" failed${origin ? ` at ${origin}` : ""}: ${messageOf(error)}. Correct it and run it again. Nothing was written.`,
      { cause: error },
    );
  }
  const lists = result && [result.changes, result.skipped, result.refused, result.review, result.messages];
  if (
    !lists ||
    typeof result !== "object" ||
    Array.isArray(result) ||
    lists.some((list) => list !== undefined && !Array.isArray(list))
  ) {
    throw new RenestError(
      `The transform "${transform.name}" returned no result. Return an object such as { changes: [] }. Nothing was written.`,
    );
  }
  return result;
}

/** Drops failing changes until the rest hold. Gives a project instead, if its facts had to be corrected. */
async function offer(
  project: Project,
  transform: string,
  proposed: TransformResult,
  rereader: Rereader,
): Promise<Plan | Project> {
  const skipped = [...(proposed.skipped ?? [])];
  const refused = [...(proposed.refused ?? [])];
  const messages = [...(proposed.messages ?? [])];
  let proposals = proposed.changes ?? [];
  let settled: Settled = { changes: [], deltas: [], result: project };
  let headStart: HeadStart | undefined;
  const unread = project.unread();
  const concessions = new Concessions();
  validateChanges(project, transform, proposals);

  while (proposals.length > 0) {
    const expansion = await expand(project, proposals, concessions);
    const { changes } = expansion;
    const outcome: Settled | Unsettled =
      expansion.failures.length > 0
        ? { failures: expansion.failures, mismatched: [] }
        : await settle(project, expansion, proposals, rereader, headStart);
    if ("result" in outcome) {
      settled = outcome;
      unread.push(...expansion.unread);
      messages.push(...expansion.messages);
      break;
    }
    const misread = outcome.mismatched
      .flatMap((path) => project.file(path) ?? [])
      .filter(({ isDoubtful }) => isDoubtful);
    if (misread.length > 0)
      return project.revise((await rereader.readOriginals(misread)).map(({ source }) => ({ file: source })));

    // Changes that were expanded are made anew, and the old respellings belong to none of them.
    headStart = changes === proposals ? outcome.headStart : undefined;
    const failures = groupBy(outcome.failures, ({ change }) => change);
    proposals = proposals.flatMap((proposal, at) => {
      const own = failures.get(changes[at] ?? proposal) ?? [];
      const [failure] = own;
      if (failure && concessions.answer(project, proposal, own)) return proposal;
      const smaller =
        failure &&
        proposal.retry?.(
          failure.place,
          own.flatMap(({ place }) => place ?? []),
        );
      if (failure && !smaller?.length)
        (proposal.demanded ? refused : skipped).push(skipNote(project, proposal, failure));
      return failure ? (smaller ?? []) : proposal;
    });
  }

  const changes = settled.changes
    .map((complete, at) => ({
      transform,
      title: complete.title,
      files: filesOf(complete),
      complete,
      proposal: proposals[at] ?? complete,
      base: project,
    }))
    .filter(({ files }) => files.length > 0);
  const reselect = async (accepted: ReadonlySet<PlannedChange>): Promise<Plan> => {
    const kept = changes.filter((change) => accepted.has(change)).map(({ proposal }) => proposal);
    let outcome: Plan | Project = project;
    while (!(outcome instanceof Plan))
      outcome = await offer(outcome, transform, { ...proposed, skipped, refused, changes: kept }, rereader);
    return outcome;
  };
  return new Plan({
    original: project,
    result: settled.result,
    changes: settled.deltas.length > 0 ? changes : [],
    deltas: settled.deltas,
    unread: sortNotes(unread),
    skipped: sortNotes([...unread, ...skipped, ...refused]),
    review: sortNotes([...(proposed.review ?? []), ...settled.changes.flatMap(({ review = [] }) => review)]),
    messages,
    refused: refused.length > 0,
    reselect,
  });
}

async function expand(project: Project, changes: Change[], concessions: Concessions): Promise<Expansion> {
  if (!changes.some(({ renames, moves }) => renames?.length || moves?.length))
    return { changes, names: new NameMap([]), failures: [], unread: [], messages: [] };
  return (await import("../renames/pipeline.js")).expandChanges(project, changes, concessions);
}

function skipNote(project: Project, { title, place: own }: Change, { place, code, cause, remedy }: Failure): Note {
  const at = own ?? place;
  const isElsewhere = at && place && project.locate(at) !== project.locate(place) && !cause.includes(place.path);
  return project.report(at, code, `${title}: ${isElsewhere ? `at ${project.locate(place)}, ` : ""}${cause}.`, remedy);
}

function filesOf(change: Change): PlannedChange["files"] {
  const files = new Map<string, PlannedChange["files"][number]>();
  for (const path of editedPaths(change)) files.set(path, { path });
  for (const { from } of change.moves ?? []) files.delete(from);
  for (const { from, to } of change.moves ?? []) files.set(to, { path: to, from });
  for (const { path } of change.newFiles ?? []) files.set(path, { path });
  return [...files.values()].sort((a, b) => compareText(a.path, b.path));
}
