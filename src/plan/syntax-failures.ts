import type { Blame } from "../changes/blame.js";
import type { Change, Failure } from "../changes/change.js";
import { Draft, type FileDelta } from "../changes/draft.js";
import type { Project } from "../project/project.js";
import type { Reread, Rereader } from "./rereader.js";

/** A failure for each change that makes one of these files invalid Ruby. */
export async function syntaxFailures(
  project: Project,
  broken: readonly FileDelta[],
  rereads: ReadonlyMap<string, Reread>,
  blame: Blame,
  rereader: Rereader,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const { before, after } of broken) {
    const { path } = before ?? after;
    const breaks = async (changes: Change[]): Promise<boolean> => {
      const deltas = new Draft(project, changes)
        .deltas()
        .filter((delta) => (delta.before ?? delta.after).path === path);
      return [...(await rereader.read(deltas)).values()].some(({ source }) => source.problem);
    };
    const suspects = blame.inFile(path);
    const cause = `${after.path} would not be valid Ruby: ${rereads.get(after.path)?.source.problem?.message ?? ""}`;
    for (const change of await culprits(suspects.length > 0 ? suspects : [blame.at(undefined)], breaks)) {
      const place = { path, offset: change.edits?.find((edit) => edit.path === path)?.start ?? 0 };
      failures.push({ change, code: "invalid-result", place, cause });
    }
  }
  return failures;
}

/**
 * Where a parser stops says little of where the fault is, so the changes are tried in halves. If neither half breaks
 * the file alone, the last change takes the blame.
 */
async function culprits(changes: Change[], breaks: (changes: Change[]) => Promise<boolean>): Promise<Change[]> {
  if (changes.length <= 1) return changes;
  const found: Change[] = [];
  for (const half of [changes.slice(0, changes.length >> 1), changes.slice(changes.length >> 1)]) {
    if (await breaks(half)) found.push(...(await culprits(half, breaks)));
  }
  return found.length > 0 ? found : changes.slice(-1);
}
