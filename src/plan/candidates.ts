import type { Change, Failure } from "../changes/change.js";
import { Concessions } from "../changes/concessions.js";
import type { Note } from "../notes.js";
import type { Project } from "../project/project.js";
import { groupBy } from "../support/collections.js";
import type { TransformResult } from "./transform.js";

/** The proposed changes that are still to be tried, and the notes about those that were given up. */
export class Candidates {
  proposals: Change[];
  readonly skipped: Note[];
  readonly refused: Note[];
  readonly concessions = new Concessions();

  constructor(
    private readonly project: Project,
    { changes = [], skipped = [], refused = [] }: TransformResult,
  ) {
    this.proposals = changes;
    this.skipped = [...skipped];
    this.refused = [...refused];
  }

  /** Deals with the failures of one attempt. `tried` holds what each proposal was expanded to, in the same order. */
  answer(tried: readonly Change[], failures: readonly Failure[]): void {
    const byChange = groupBy(failures, ({ change }) => change);
    this.proposals = this.proposals.flatMap((proposal, at) =>
      this.successorsOf(proposal, byChange.get(tried[at] ?? proposal) ?? []),
    );
  }

  /** What to try next: the same change if a concession may save it, or else its smaller parts, or else nothing. */
  private successorsOf(proposal: Change, failures: readonly Failure[]): Change[] {
    const [first] = failures;
    if (!first || this.concessions.answer(this.project, proposal, failures)) return [proposal];
    const places = failures.flatMap(({ place }) => place ?? []);
    const parts = proposal.retry?.(first.place, places) ?? [];
    if (parts.length === 0) (proposal.demanded ? this.refused : this.skipped).push(this.skipNote(proposal, first));
    return parts;
  }

  private skipNote({ title, place: own }: Change, { place, code, cause, remedy, subject }: Failure): Note {
    const { project } = this;
    const at = own ?? place;
    const isElsewhere = at && place && project.locate(at) !== project.locate(place) && !cause.includes(place.path);
    const note = project.report(
      at,
      code,
      `${title}: ${isElsewhere ? `at ${project.locate(place)}, ` : ""}${cause}.`,
      remedy,
    );
    return subject === undefined ? note : { ...note, subject };
  }
}
