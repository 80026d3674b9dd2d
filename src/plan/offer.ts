import { editedPaths, type Change } from "../changes/change.js";
import { NameMap } from "../changes/name-map.js";
import { strayKey } from "../changes/stray-keys.js";
import { validateChanges } from "../changes/validate.js";
import { withLevel } from "../codes.js";
import { RenestError } from "../errors.js";
import { compareText, sortNotes } from "../notes.js";
import type { Project } from "../project/project.js";
import type { Expansion } from "../renames/pipeline.js";
import type { Rules } from "../rules/rule.js";
import { Candidates } from "./candidates.js";
import { Plan, type PlannedChange } from "./plan.js";
import type { Rereader } from "./rereader.js";
import { settle, type HeadStart, type Settled } from "./settle.js";
import type { TransformResult } from "./transform.js";

/** The changes that hold together, and what the work on their renames has to report. */
type Accepted = Settled & Pick<Expansion, "unread" | "messages">;

/**
 * Makes a plan of those proposed changes that keep the project's meaning. If a failure shows that the project's facts
 * were wrong, this gives a project with corrected facts instead, on which the transform has to run again.
 */
export async function offer(
  project: Project,
  transform: string,
  proposed: TransformResult,
  rereader: Rereader,
  rules: Rules,
): Promise<Plan | Project> {
  rejectStrayKey(transform, proposed);
  validateChanges(project, `The transform "${transform}"`, proposed.changes ?? []);
  const candidates = new Candidates(project, proposed);
  const accepted = await narrowDown(project, candidates, rereader, rules);
  if (!("deltas" in accepted)) return accepted;

  const { skipped, refused, proposals } = candidates;
  const changes = plannedChanges(project, transform, accepted.changes, proposals);
  const unread = [...project.unread(), ...accepted.unread];
  const reselect = async (chosen: ReadonlySet<PlannedChange>): Promise<Plan> => {
    const kept = changes.filter((change) => chosen.has(change)).map(({ proposal }) => proposal);
    let outcome: Plan | Project = project;
    while (!(outcome instanceof Plan))
      outcome = await offer(outcome, transform, { ...proposed, skipped, refused, changes: kept }, rereader, rules);
    return outcome;
  };
  return new Plan({
    original: project,
    result: accepted.result,
    changes: accepted.deltas.length > 0 ? changes : [],
    deltas: accepted.deltas,
    unread: sortNotes(unread),
    skipped: sortNotes([...unread, ...skipped, ...refused]),
    review: sortNotes([...(proposed.review ?? []), ...accepted.changes.flatMap(({ review = [] }) => review)]).map(
      withLevel,
    ),
    messages: [...(proposed.messages ?? []), ...accepted.messages],
    refused: refused.length > 0,
    reselect,
  });
}

function rejectStrayKey(transform: string, proposed: TransformResult): void {
  const lists = ["changes", "skipped", "refused", "review", "messages"];
  const stray = proposed.changes === undefined ? strayKey(proposed, lists) : undefined;
  if (stray)
    throw new RenestError(
      `The transform "${transform}" returned no changes, and the unknown key \`${stray.key}\`. ${stray.advice} Nothing was written.`,
    );
}

/** Tries all the candidates together, and again without those that fail, until the rest hold. */
async function narrowDown(
  project: Project,
  candidates: Candidates,
  rereader: Rereader,
  rules: Rules,
): Promise<Accepted | Project> {
  let headStart: HeadStart = {};
  while (candidates.proposals.length > 0) {
    const { proposals } = candidates;
    const { changes, names, failures, unread, messages } = await expand(project, candidates, rules);
    if (failures.length > 0) {
      candidates.answer(changes, failures);
      continue;
    }
    const outcome = await settle(project, { proposals, changes, names }, rereader, headStart);
    if ("result" in outcome)
      return { ...outcome, changes: await withPackNotes(project, outcome, names), unread, messages };
    const corrected = await withCorrectedFacts(project, outcome.mismatched, rereader);
    if (corrected) return corrected;
    candidates.answer(changes, outcome.failures);
    headStart = outcome.headStart;
  }
  return { changes: [], deltas: [], result: project, unread: [], messages: [] };
}

/** Adds all that renames and moves entail. That code is large, so it is loaded only when there are any. */
async function expand(project: Project, { proposals, concessions }: Candidates, rules: Rules): Promise<Expansion> {
  if (!proposals.some(({ renames, moves }) => renames?.length || moves?.length))
    return { changes: proposals, names: new NameMap([]), failures: [], unread: [], messages: [] };
  return (await import("../renames/pipeline.js")).expandChanges(project, proposals, concessions, rules);
}

/** What packs depend on is read from the result, which also has the references that rules have written. */
async function withPackNotes(project: Project, { changes, result }: Settled, names: NameMap): Promise<Change[]> {
  if (!changes.some(({ renames }) => renames?.length)) return changes;
  return (await import("../renames/packs/dependencies.js")).withNewDependencies(project, result, changes, names);
}

/** The project with Prism's verdict on each of these files that only tree-sitter could read. Nothing, if there is none. */
async function withCorrectedFacts(project: Project, paths: string[], rereader: Rereader): Promise<Project | undefined> {
  const misread = paths.flatMap((path) => project.file(path) ?? []).filter(({ isDoubtful }) => isDoubtful);
  if (misread.length === 0) return undefined;
  return project.revise((await rereader.readOriginals(misread)).map(({ source }) => ({ file: source })));
}

function plannedChanges(base: Project, transform: string, settled: Change[], proposals: Change[]): PlannedChange[] {
  return settled
    .map((complete, at) => {
      const proposal = proposals[at] ?? complete;
      return { transform, title: complete.title, files: filesOf(complete), complete, proposal, base };
    })
    .filter(({ files }) => files.length > 0);
}

function filesOf(change: Change): PlannedChange["files"] {
  const files = new Map<string, PlannedChange["files"][number]>();
  for (const path of editedPaths(change)) files.set(path, { path });
  for (const { from } of change.moves ?? []) files.delete(from);
  for (const { from, to } of change.moves ?? []) files.set(to, { path: to, from });
  for (const { path } of change.newFiles ?? []) files.set(path, { path });
  return [...files.values()].sort((a, b) => compareText(a.path, b.path));
}
