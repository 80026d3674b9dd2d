import { Interrupted, RenestError } from "../errors.js";
import { sortNotes } from "../notes.js";
import { Listing } from "../project/disk/listing.js";
import { isMigration, isTestPath } from "../ruby/file-roles.js";
import { firstFew } from "../support/wording.js";
import { type Outcome, compareCommand } from "./command.js";
import { compare } from "./compare.js";
import { type Description, describe } from "./description.js";
import { type Difference, difference } from "./difference.js";
import { LastRun } from "./last-run.js";
import { type ReadsResult, judgeReads } from "./reads.js";
import { Runner } from "./runner.js";
import { type Side, Scratch } from "./scratch.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface VerifyOptions {
  /** A command to run on both versions too. */
  command: readonly string[];
  /** A shell command to put before each Ruby command. */
  prefix?: string;
  /** The project's files to load, relative to its root. */
  entries: readonly string[];
  timeLimitSeconds: number;
  onStage: (stage: string) => void;
}

export interface Verification {
  /** The title of the run that was verified. */
  title: string;
  differences: Difference[];
  compared: { facts: number; references: number; files: number };
  outcomes?: Record<Side, Outcome>;
  maybeNotes?: ReadsResult["maybeNotes"];
  messages: string[];
}

/** Runs the project as it was before the last run and as it is now, and compares. Throws if that cannot be done. */
export async function verify(root: string, options: VerifyOptions): Promise<Verification> {
  const { paths } = new Listing(root);
  const run = LastRun.in(root, paths);
  const scratch = new Scratch(root);
  const runner = new Runner(root, scratch, options.prefix);
  const interrupt = (): void => void runner.stop(new Interrupted("The verification did not finish."));
  const late = new RenestError(
    `The verification took more than ${options.timeLimitSeconds} seconds, and was stopped. Allow more with --timeout.`,
  );
  const timer = setTimeout(() => void runner.stop(late), options.timeLimitSeconds * 1000);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    options.onStage("Copying the old and the new version");
    await runner.removeScratch();
    scratch.build(run, paths);
    const loading = await compareLoaded(run, runner, options);
    if (options.command.length === 0) return loading;
    if (loading.compared.facts === 0)
      return { ...loading, messages: ["The command was not run, as the project does not load."] };

    const known = new Set(run.snapshot.files.map(({ path }) => run.newPath(path)));
    const hasNewMigrations = paths.some((path) => isMigration(path) && !known.has(path));
    const { outcomes, differences, messages } = await compareCommand(options.command, {
      root,
      run,
      runner,
      hasNewMigrations,
      onStage: options.onStage,
    });
    options.onStage("Finding where the old names were read");
    const reads = await judgeReads(scratch, run);
    return {
      ...loading,
      differences: [...loading.differences, ...differences, ...sortNotes(reads.differences)],
      outcomes,
      maybeNotes: reads.maybeNotes,
      messages: [...loading.messages, ...messages],
    };
  } finally {
    clearTimeout(timer);
    await runner.stop(late);
    await runner.removeScratch();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

async function compareLoaded(run: LastRun, runner: Runner, { entries, onStage }: VerifyOptions): Promise<Verification> {
  const { title } = run.journal;
  onStage("Loading both versions");
  const [old, now] = await Promise.all([
    runner.run(
      "facts",
      "before",
      entries.map((path) => run.oldPath(path)),
    ),
    runner.run(
      "facts",
      "after",
      entries.map((path) => run.newPath(path)),
    ),
  ]);
  if (old.failure) {
    const place = old.failure.path === undefined ? "" : ` (${old.failure.path}:${old.failure.line})`;
    throw new RenestError(
      `The project did not load before the run, so there is nothing to compare: ${old.failure.message}${place}\nMake it load in the test environment, with its gems installed. If that takes an edit, run \`renest undo\` first.`,
    );
  }
  const before = describe(old.lines, run);
  if (before.facts.size === 0)
    throw new RenestError(
      "None of the project's classes were loaded, so there is nothing to compare. Name a file that loads them with --require.",
    );
  if (now.failure) {
    const failure = difference(
      "load",
      now.failure,
      `The project no longer loads: ${now.failure.message}`,
      "loads",
      now.failure.message,
    );
    return { title, differences: [failure], compared: { facts: 0, references: 0, files: 0 }, messages: [] };
  }
  const after = describe(now.lines);
  return {
    title,
    differences: compare(before, after, run.snapshot.transforms),
    compared: { facts: before.facts.size, references: before.references.length, files: before.loaded.size },
    messages: blindSpots(run, before),
  };
}

/** What Ruby could not judge. */
function blindSpots(run: LastRun, before: Description): string[] {
  const changed = run.journal.entries.flatMap(({ path, before: old }) =>
    old && path.endsWith(".rb") ? run.newPath(path) : [],
  );
  const unseen = changed.filter(
    (path) => !before.loaded.has(path) && !before.unloaded.has(path) && !isTestPath(path) && !isMigration(path),
  );
  const some = (paths: string[]): string => firstFew(paths, 3);
  return [
    ...[...before.unchecked].map(
      ([code, { message }]) => `Not all of \`${code}\` was compared, as it fails before the run too: ${message}`,
    ),
    ...(before.unloaded.size > 0
      ? [`Not compared, as they did not load before the run either: ${some([...before.unloaded.keys()])}.`]
      : []),
    ...(unseen.length > 0
      ? [
          `Not compared, as the project does not load them by itself: ${some(unseen)}. To load one of them too, and so run it, pass --require FILE.`,
        ]
      : []),
  ];
}
