import type { Change } from "../changes/change.js";
import { composeDeltas, Draft, type FileDelta } from "../changes/draft.js";
import { patchOf } from "../changes/patch.js";
import type { RunRecord } from "../changes/write/snapshot.js";
import { RenestError } from "../errors.js";
import { sortNotes, type Note } from "../notes.js";
import type { AssumedKind } from "../project/config/config.js";
import type { Project } from "../project/project.js";
import { groupBy } from "../support/collections.js";
import { notesAfter, notesBefore } from "./note-places.js";

/** A change that has been verified and is on offer. */
export interface PlannedChange {
  /** The name of the transform that proposed it. */
  transform: string;
  title: string;
  /** Each file that it touches, by its new path. `from` is the old path of a file that moves. */
  files: { path: string; from?: string }[];
  /** @internal With every edit that it takes. */ complete: Change;
  /** @internal */ proposal: Change;
  /** @internal The project that its offsets refer to. */ base: Project;
}

interface Parts {
  original: Project;
  result: Project;
  changes: PlannedChange[];
  deltas: FileDelta[];
  skipped: Note[];
  /** Those of the skips that are about files that could not be read. */
  unread: Note[];
  review: Note[];
  messages: string[];
  refused: boolean;
  /** A step of a recipe that allows no skips had some. */
  failsStrict?: boolean;
  /** The plans that this one chains, each with notes about its own starting project. */
  steps?: Parts[];
  reselect(accepted: ReadonlySet<PlannedChange>): Promise<Plan>;
  /** Runs the transform again, with what the user has said since. */
  replan?(answers: Answers): Promise<Plan>;
}

/** What a user can tell renest during a review. */
export interface Answers {
  assume: Record<string, AssumedKind>;
  /** By the name of a model, the namespace for its members. */
  plurals: Record<string, string>;
  /** The members to leave where they are. */
  except: string[];
}

/** Verified changes to a project. Nothing is written until `apply`. The project must be as it was read from disk. */
export class Plan {
  /** @internal */
  constructor(/** @internal */ readonly parts: Parts) {}

  get changes(): readonly PlannedChange[] {
    return this.parts.changes;
  }

  /** What was left alone, files that could not be read included. The places are those before the changes. */
  get skipped(): readonly Note[] {
    return this.parts.skipped;
  }

  /** What is changed but needs a person's eye, or lives outside the code. The places are those before the changes. */
  get review(): readonly Note[] {
    return this.parts.review;
  }

  /** `skipped` and `review` with the paths, lines and columns that hold once the plan is applied. */
  writtenNotes(): { skipped: readonly Note[]; review: readonly Note[] } {
    const steps = stepsOf(this.parts);
    const moved = (kind: "skipped" | "review"): Note[] =>
      sortNotes(steps.flatMap((step, at) => notesAfter(steps.slice(at), step[kind])));
    return { skipped: moved("skipped"), review: moved("review") };
  }

  /** Plain remarks, such as that the work is already done. */
  get messages(): readonly string[] {
    return this.parts.messages;
  }

  /** Whether something that was asked for by name is among the skips. */
  get refused(): boolean {
    return this.parts.refused;
  }

  /** The project as it will be. Further plans can build on it. */
  get result(): Project {
    return this.parts.result;
  }

  /** A patch that `git apply` accepts in the project's root. Use `patchBytes` if a file may not be UTF-8. */
  patch(): string {
    return patchOf(this.parts.deltas).toString("utf8");
  }

  /** The patch, with each file in its own encoding. */
  patchBytes(): Uint8Array {
    return patchOf(this.parts.deltas);
  }

  /** A plan of only some of the changes, verified anew. */
  async select(accepted: Iterable<PlannedChange>): Promise<Plan> {
    const set = new Set(accepted);
    return this.changes.every((change) => set.has(change)) ? this : this.parts.reselect(set);
  }

  /** Writes the changes to disk, all or none, so that `undo` can take them back. */
  async apply({ command }: { command?: string } = {}): Promise<void> {
    const { root } = this.parts.original;
    if (this.refused)
      throw new RenestError(
        "A part of this plan was refused, so none of it is written. See `plan.skipped` for the cause.",
      );
    if (root === undefined)
      throw new RenestError(
        "This project is in memory, so there is nowhere to write. Read the new files from `plan.result`.",
      );
    const { applyDeltas } = await import("../changes/write/apply.js");
    const commands = [...new Set(this.changes.map(({ transform }) => transform))].join(", ");
    applyDeltas(
      root,
      this.parts.deltas,
      this.changes.length === 1 ? (this.changes[0]?.title ?? "") : `${this.changes.length} changes by ${commands}`,
      command,
      this.record(),
    );
  }

  /** What `renest verify` needs to know of this plan. */
  private record(): RunRecord {
    const steps = [...groupBy(this.changes, ({ base }) => base).values()].map((changes) =>
      changes.flatMap(({ complete: { renames = [], companions = [] } }) => {
        const keepStoredNames = renames.some((rename) => rename.keepStoredNames);
        return [...renames, ...companions]
          .filter(({ from, to }) => from !== to)
          .map(({ from, to }) => ({ from, to, keepStoredNames }));
      }),
    );
    return {
      paths: this.parts.original.paths,
      transforms: [...new Set(this.changes.map(({ transform }) => transform))],
      steps,
      tables: this.changes.flatMap(({ complete }) => complete.tables ?? []),
      moves: this.parts.deltas.flatMap(({ before, after }) =>
        before && before.path !== after.path ? { from: before.path, to: after.path } : [],
      ),
      notes: this.review.map(({ code, level, path, line }) => ({ code, level, path, line })),
    };
  }

  /** @internal This plan and one made on its result, as one. */
  followedBy(next: Plan, reselect: Parts["reselect"], isStrict: boolean = false): Plan {
    const [first, second] = [this.parts, next.parts];
    const joined = (kind: "skipped" | "unread" | "review"): Note[] =>
      sortNotes([...first[kind], ...notesBefore(stepsOf(first), second[kind])]);
    return new Plan({
      original: first.original,
      result: second.result,
      changes: [...first.changes, ...second.changes],
      deltas: composeDeltas(first.deltas, second.deltas),
      skipped: joined("skipped"),
      unread: joined("unread"),
      review: joined("review"),
      messages: [...first.messages, ...second.messages],
      refused: first.refused || second.refused,
      failsStrict: first.failsStrict === true || (isStrict && second.skipped.length > 0),
      steps: [...stepsOf(first), ...stepsOf(second)],
      reselect,
    });
  }
}

function stepsOf(parts: Parts): Parts[] {
  return parts.steps ?? [parts];
}

/** A plan that changes nothing. */
export function emptyPlan(project: Project, messages: string[] = []): Plan {
  const unread = project.unread();
  const empty: Plan = new Plan({
    original: project,
    result: project,
    changes: [],
    deltas: [],
    skipped: [...unread],
    unread,
    review: [],
    messages,
    refused: false,
    reselect: async () => empty,
  });
  return empty;
}

/** The files as one change alone would leave them. */
export function previewOf(change: PlannedChange): { draft: Draft; deltas: FileDelta[] } {
  const draft = new Draft(change.base, [change.complete]);
  return { draft, deltas: draft.deltas() };
}
