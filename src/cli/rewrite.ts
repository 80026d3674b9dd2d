import { assertWhole } from "../changes/write/lock.js";
import { changedError } from "../changes/write/workspace.js";
import { RenestError } from "../errors.js";
import type { Level } from "../notes.js";
import type { Plan } from "../plan/plan.js";
import { changedSinceRead } from "../project/disk/changed-since.js";
import type { Project } from "../project/project.js";
import { commandLine } from "./command-line.js";
import { printJson, printNotes } from "./report.js";
import { printReview, reaches } from "./review-notes.js";
import { pathRemarks, printPatch, summaryLine } from "./run-report.js";
import { locate, open, type ProjectFlags } from "./session.js";
import { out, printable, say, wrapped } from "./terminal.js";
import type { Verdict, VerifyOptionFlags } from "./verify.js";

export interface RewriteFlags extends ProjectFlags, VerifyOptionFlags {
  verify?: boolean;
  write?: boolean;
  commit?: boolean;
  dryRun?: boolean;
  check?: boolean;
  strict?: boolean;
  failOn?: Level;
  all?: boolean;
  /** The files with the user's own rules. */
  rule?: string[];
}

/** Narrows a plan to the changes that the user accepts. */
export type Choose = (plan: Plan) => Promise<Plan>;

/** Runs a rewriting command, from its arguments to its exit code. */
export async function rewrite(
  flags: RewriteFlags,
  given: readonly string[],
  makePlan: (project: Project, paths: string[], choose: Choose) => Promise<Plan>,
): Promise<number> {
  const idle = flags.verify ? undefined : (["exec", "require", "timeout"] as const).find((name) => flags[name]);
  if (idle) throw new RenestError(`--${idle} has an effect only with --verify. Add that, or leave --${idle} out.`);
  const { root, paths } = locate(flags, given);
  assertWhole(root);
  const isTerminal = process.stdout.isTTY && process.stderr.isTTY && process.stdin.isTTY;
  const asks = isTerminal && !flags.write && !flags.dryRun && !flags.check && flags.format === "text";
  const review = asks ? new (await import("./review/review.js")).Review() : undefined;
  const committer = flags.commit ? new (await import("../changes/write/commit.js")).Committer(root) : undefined;
  let offered = 0;
  const choose: Choose = async (plan) => {
    offered += plan.changes.length;
    // Nobody should go through a review only to be refused at its end.
    if (review && !plan.refused && offered === plan.changes.length) committer?.assertClean(plan.parts.deltas);
    return review ? review.choose(plan) : plan;
  };

  const project = await open(root, flags);
  const plan = await makePlan(project, paths, choose);
  // A refusal stops the whole run: a part of what was asked for may be worse than none.
  const changes = plan.refused ? [] : plan.changes;
  const written =
    (flags.write === true || flags.commit === true || flags.verify === true || asks) && changes.length > 0;
  // Files may have been edited during the review. Any of them counts, as the changes were verified against them all.
  const edited = written && asks ? changedSinceRead(project) : undefined;
  if (edited !== undefined) throw changedError(edited);
  if (written) committer?.assertClean(plan.parts.deltas);
  // A write is short. Ctrl-C in the middle of it waits, rather than leave work for `undo`.
  const committed = await uninterrupted(async () => {
    if (written) await plan.apply({ command: commandLine() });
    return written ? committer?.commit(plan.parts.deltas, plan.changes) : undefined;
  });
  const saved = review?.saveAnswers(root) ?? [];

  const notes = written ? plan.writtenNotes() : { skipped: plan.skipped, review: plan.refused ? [] : plan.review };
  const summary = {
    changes: changes.length,
    files: plan.refused ? 0 : plan.parts.deltas.length,
    skipped: notes.skipped.length,
    review: notes.review.length,
    unread: plan.parts.unread.length,
    refused: plan.refused,
    written,
    messages: plan.messages,
    commits: committed?.commits.map(({ hash }) => hash),
  };
  const verifier = written && flags.verify && !committed?.failure ? await import("./verify.js") : undefined;
  let verdict: Verdict | undefined;
  if (flags.format === "json") {
    verdict = await verifier?.verdictOn(root, [], flags);
    const verified = verdict && verifier?.asJson(verdict);
    printJson({ ...notes, changes, summary: { ...summary, verify: verified?.summary } }, verified?.lists);
  } else {
    if (flags.format === "html") out((await import("./review/html.js")).reviewPage(plan));
    else if (!written && changes.length > 0) printPatch(plan);
    printNotes("skipped", notes.skipped);
    printReview(notes.review, written ? plan.result : project, flags.all === true);
    for (const line of [
      ...plan.messages,
      ...pathRemarks(project, paths),
      ...saved,
      ...(committed?.commits ?? []).map(({ hash, subject }) => `Committed ${hash.slice(0, 9)}: ${subject}`),
      summaryLine(summary, notes.review, offered, root),
    ])
      say(wrapped(printable(line), "", process.stderr));
    verdict = await verifier?.verdictOn(root, [], flags);
    if (verdict) verifier?.printVerdict(verdict, flags.all === true);
  }
  if (verdict && verifier && verifier.exitCodeOf(verdict) > 0) return verifier.exitCodeOf(verdict);
  if (committed?.failure) throw new RenestError(committed.failure);
  return plan.refused ||
    (flags.check && changes.length > 0) ||
    (flags.strict && plan.skipped.length > 0) ||
    (flags.failOn && reaches(notes.review, flags.failOn)) ||
    plan.parts.failsStrict
    ? 1
    : 0;
}

async function uninterrupted<T>(work: () => Promise<T>): Promise<T> {
  const wait = (): void => undefined;
  process.on("SIGINT", wait).on("SIGTERM", wait);
  try {
    return await work();
  } finally {
    process.off("SIGINT", wait).off("SIGTERM", wait);
  }
}
