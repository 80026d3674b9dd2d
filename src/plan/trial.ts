import { Blame } from "../changes/blame.js";
import type { Change, Failure } from "../changes/change.js";
import { Draft, OverlapError, type FileDelta } from "../changes/draft.js";
import type { Respelling } from "../changes/meaning/respelling.js";
import { isSource, type Project } from "../project/project.js";
import type { SourceFile, TextFile } from "../project/reading/source-file.js";
import { groupBy } from "../support/collections.js";
import { checkPlacement } from "./placement.js";
import type { Reread, Rereader } from "./rereader.js";
import { syntaxFailures } from "./syntax-failures.js";

/** Changes as they come out when they are written in memory and read afresh. */
export interface Trial {
  /** Each change with the edits of its respellings. */
  changes: Change[];
  draft: Draft;
  deltas: FileDelta[];
  /** Prism's reading of each file whose text differs, by its new path. */
  rereads: Map<string, Reread>;
  result: Project;
}

export interface Rejection {
  failures: Failure[];
  /** The paths of files whose facts may be what is wrong. */
  mismatched: string[];
}

/** Writes one set of changes in memory, as often as their respellings change. */
export class TrialWriter {
  readonly blame: Blame;

  constructor(
    private readonly project: Project,
    private readonly changes: readonly Change[],
    private readonly rereader: Rereader,
    /** The latest draft. The next one takes over the files that come out the same. */
    public draft: Draft | undefined,
  ) {
    this.blame = new Blame(changes);
  }

  async write(respellings: Iterable<Respelling>): Promise<Trial | Rejection> {
    const { project, blame, rereader } = this;
    const added = groupBy(respellings, ({ change }) => change);
    const changes = this.changes.map((change) => ({
      ...change,
      edits: [...(change.edits ?? []), ...(added.get(change) ?? []).map(({ edit }) => edit)],
    }));
    const draft = this.drafted(changes);
    if (!(draft instanceof Draft)) return { failures: draft, mismatched: [] };

    const deltas = draft.deltas();
    const rereads = await rereader.read(deltas);
    const broken = deltas.filter(({ after }) => rereads.get(after.path)?.source.problem);
    if (broken.length > 0) {
      const failures = await syntaxFailures(project, broken, rereads, blame, rereader);
      return { failures, mismatched: broken.flatMap(({ before }) => before?.path ?? []) };
    }
    const revisions = deltas.map((delta) => ({ from: delta.before?.path, file: revisedFile(delta, rereads) }));
    return { changes, draft, deltas, rereads, result: project.revise(revisions) };
  }

  private drafted(changes: Change[]): Draft | Failure[] {
    const misplaced = checkPlacement(this.project, changes);
    if (misplaced.length > 0)
      return misplaced.map(({ position, ...failure }) => ({
        ...failure,
        change: this.changes[position] ?? failure.change,
      }));
    try {
      return (this.draft = new Draft(this.project, changes, this.draft));
    } catch (error) {
      if (!(error instanceof OverlapError)) throw error;
      const { place } = error;
      const cause = "it needs two different edits to the same text";
      return [{ change: this.blame.at(place), code: "overlapping-edits", place, cause }];
    }
  }
}

function revisedFile({ before, after }: FileDelta, rereads: Map<string, Reread>): TextFile | SourceFile {
  // A file that only moves keeps its facts.
  return (
    rereads.get(after.path)?.source ??
    (isSource(before) && before.text === after.text ? { ...before, path: after.path } : after)
  );
}
