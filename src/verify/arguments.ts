import { directoriesAbove, isUnder } from "../project/paths.js";
import type { LastRun } from "./last-run.js";
import type { Side } from "./scratch.js";

const TEST_FILE = /(_test|_spec)\.rb$|(^|\/)test_[^/]*\.rb$/;

/** The user's command as one version needs it. A test file or folder that the run moved can be given by either path. */
export function argumentsFor(side: Side, command: readonly string[], run: LastRun): string[] {
  const { files, moves } = run.snapshot;
  const isOld = side === "before";
  const paths = files.map(({ path }) => (isOld ? path : run.newPath(path)));
  const folders = new Set(paths.flatMap(directoriesAbove));
  const tests = moves
    .filter(({ from }) => TEST_FILE.test(from))
    .map(({ from, to }) => (isOld ? { here: from, there: to } : { here: to, there: from }));

  return command.flatMap((word, at) => {
    const folder = word.replace(/^\.\/|\/$/g, "");
    // A bare word, as in `rails test`, is as likely the name of a task.
    const elsewhere =
      at > 0 && word.includes("/")
        ? tests.filter(({ here, there }) => isUnder(there, folder) && there !== folder && !isUnder(here, folder))
        : [];
    if (elsewhere.length > 0) return [...(folders.has(folder) ? [word] : []), ...elsewhere.map(({ here }) => here)];
    // A file may come with a line.
    return word.replace(/^[^:]+/, (path) => (isOld ? run.oldPath(path) : run.newPath(path)));
  });
}
