import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { STATE_FOLDER } from "../changes/write/journal.js";
import { RenestError } from "../errors.js";
import { counted, firstFew } from "../support/wording.js";
import { argumentsFor } from "./arguments.js";
import { type Difference, difference } from "./difference.js";
import type { LastRun } from "./last-run.js";
import { Runner, lastLines } from "./runner.js";
import type { Side } from "./scratch.js";

const FAILURES_NAMED = 5;
/** The last line of a run of Minitest or RSpec. Parallel workers may each print one. */
const TOTALS = /^(\d+) (?:runs|tests|examples?),(?: \d+ assertions,)? (\d+) failures?(?:, (\d+) errors?)?/gm;
const FAILED_TEST = /^\s*(?:\d+\) )?(?:Failure|Error):\n(.+?)(?: \[.*\])?:$|^rspec \S+ # (.+)$/gm;

/** How the user's command ended on one version. */
export interface Outcome {
  exitCode: number;
  /** Absent if it printed no totals. */
  tests?: number;
  failures?: number;
  /** Relative to the project's root. */
  log: string;
}

export interface CommandResult {
  outcomes: Record<Side, Outcome>;
  differences: Difference[];
  messages: string[];
}

interface Context {
  root: string;
  run: LastRun;
  runner: Runner;
  /** Whether the project has migrations that the old version lacks. */
  hasNewMigrations: boolean;
  onStage: (stage: string) => void;
}

/** Runs the command on the old version, and then on the new one, since the two may share a database. */
export async function compareCommand(command: readonly string[], context: Context): Promise<CommandResult> {
  const { run, runner, onStage } = context;
  const messages: string[] = [];
  onStage("Running the command on the old version");
  const before = await runCommand("before", argumentsFor("before", command, run), context);
  if (before.outcome.exitCode !== 0 && !before.outcome.tests) {
    throw new RenestError(
      `The command fails on the old version and runs no test, so there is nothing to compare. Make it work first. It printed: ${lastLines(before.output)}`,
    );
  }

  if (context.hasNewMigrations) onStage("Migrating the test database");
  const migration = context.hasNewMigrations ? await runner.run("migrate", "after") : undefined;
  const applied = migration?.lines.flatMap(([word, version]) => (word === "applied" ? String(version) : [])) ?? [];
  try {
    if (migration?.failure)
      throw new RenestError(`The new migration fails on the test database: ${migration.failure.message}`);
    onStage("Running the command on the new version");
    const after = await runCommand("after", argumentsFor("after", command, run), context);
    if (before.outcome.exitCode !== 0)
      messages.push(`The command fails on the old version too: ${summaryOf(before.outcome)}.`);
    return {
      outcomes: { before: before.outcome, after: after.outcome },
      differences: compareRuns(before, after, run),
      messages,
    };
  } finally {
    if (applied.length > 0) {
      onStage("Taking the migration back");
      const { failure } = await runner.run("migrate", "after", applied);
      messages.push(
        failure
          ? `The test database keeps the migration ${applied.join(", ")}, which could not be rolled back: ${failure.message}`
          : `The test database got the migration ${applied.join(", ")} for the command, and is rolled back again. Before you run tests yourself, run \`bin/rails db:migrate\`.`,
      );
    }
  }
}

interface Ran {
  outcome: Outcome;
  output: string;
}

async function runCommand(side: Side, command: string[], { root, runner }: Context): Promise<Ran> {
  const answer = await runner.run("command", side, command);
  if (answer.failure)
    throw new RenestError(`Cannot start \`${command.join(" ")}\`: ${answer.failure.message}. Check the command.`);
  const log = `${STATE_FOLDER}/verify-${side}.log`;
  rmSync(join(root, log), { force: true });
  writeFileSync(join(root, log), answer.output);
  const output = stripVTControlCharacters(answer.output).replaceAll("\r", "");
  const totals = [...output.matchAll(TOTALS)];
  const sum = (...groups: number[]): number | undefined =>
    totals.length === 0
      ? undefined
      : totals.reduce((all, match) => groups.reduce((count, at) => count + Number(match[at] ?? 0), all), 0);
  const exitCode = Number(answer.lines.find(([word]) => word === "status")?.[1]);
  return { outcome: { exitCode, tests: sum(1), failures: sum(2, 3), log }, output };
}

function compareRuns(before: Ran, after: Ran, run: LastRun): Difference[] {
  const failedIn = ({ output }: Ran): string[] =>
    [...output.matchAll(FAILED_TEST)].map(([, test, example]) => test ?? example ?? "");
  const known = new Set(
    failedIn(before).flatMap((name) => [name, name.replace(/^[\w:]*\w/, (subject) => run.newName(subject))]),
  );
  const fresh = [...new Set(failedIn(after))].filter((name) => !known.has(name));
  const [old, now] = [before.outcome, after.outcome];
  const isWorse =
    (old.exitCode === 0 && now.exitCode !== 0) ||
    (now.failures ?? 0) > (old.failures ?? 0) ||
    (now.tests ?? 0) < (old.tests ?? 0);
  if (!isWorse && fresh.length === 0) return [];
  const named = fresh.length > 0 ? ` Newly failing: ${firstFew(fresh, FAILURES_NAMED, "; ")}.` : "";
  const message = `The command gave ${summaryOf(old)} before, and now gives ${summaryOf(now)}.${named}`;
  return [difference("command", { path: now.log }, message, summaryOf(old), summaryOf(now))];
}

export function summaryOf({ exitCode, tests, failures = 0 }: Outcome): string {
  return tests === undefined ? `exit code ${exitCode}` : `${counted(failures, "failure")} in ${counted(tests, "test")}`;
}
