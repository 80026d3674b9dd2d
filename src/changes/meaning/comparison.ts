import type { SkipCode } from "../../codes.js";
import type { Constant } from "../../constants/constant.js";
import type { Resolution } from "../../constants/lookup.js";
import type { Place } from "../../notes.js";
import type { Project } from "../../project/project.js";
import type { Span } from "../../ruby/text/spans.js";
import { groupBy } from "../../support/collections.js";
import type { Blame } from "../blame.js";
import type { Change, Edit, Failure } from "../change.js";
import type { Draft } from "../draft.js";
import type { NameMap } from "../name-map.js";
import type { Premise } from "./premises.js";

/** A project before and after some changes, and what is found wrong when the two are compared. */
export class Comparison {
  readonly failures: Failure[] = [];
  readonly premises: Premise[] = [];
  /** Files whose old facts do not fit the new text, perhaps because they were not valid Ruby. */
  readonly mismatched = new Set<string>();
  private moves?: Record<"forward" | "backward", Map<string, string>>;
  private proposedEdits?: Map<string, Edit[]>;

  constructor(
    readonly before: Project,
    readonly after: Project,
    readonly draft: Draft,
    readonly names: NameMap,
    readonly blame: Blame,
    /** The changes as the transform gave them, before the engine added to them. */
    private readonly proposals: readonly Change[],
  ) {}

  newPath(oldPath: string): string {
    return this.paths().forward.get(oldPath) ?? oldPath;
  }

  /** Nothing, for a file that is new. */
  oldPath(newPath: string): string | undefined {
    const { forward, backward } = this.paths();
    return backward.get(newPath) ?? (this.before.has(newPath) && !forward.has(newPath) ? newPath : undefined);
  }

  private paths(): Record<"forward" | "backward", Map<string, string>> {
    if (this.moves) return this.moves;
    const pairs = this.draft
      .deltas()
      .flatMap(({ before, after }) =>
        before && before.path !== after.path ? { from: before.path, to: after.path } : [],
      );
    const forward = new Map(pairs.map(({ from, to }) => [from, to]));
    return (this.moves = { forward, backward: new Map(pairs.map(({ from, to }) => [to, from])) });
  }

  /** Whether the transform itself edits this span, so that what changes there is meant to. */
  isProposed(path: string, { start, end }: Span): boolean {
    this.proposedEdits ??= groupBy(
      this.proposals.flatMap(({ edits = [] }) => edits),
      (edit) => edit.path,
    );
    return this.proposedEdits.get(path)?.some((edit) => edit.start < end && start < edit.end) ?? false;
  }

  /** Whether a path reaches afterwards what it reached before. */
  isSame(old: Resolution, fresh: Resolution): boolean {
    if (this.names.newName(old.target) !== fresh.target) return false;
    if (old.constant) return fresh.constant !== undefined || old.constant.origin === "unseen";
    // What was unknown, as a gem's constant is, must not become the constant that was just given its name.
    return !fresh.constant || this.names.renameTo(fresh.target) === undefined;
  }

  /** The classes and modules that may hide a name now and could not before. */
  newDoubts(old: Resolution, fresh: Resolution): Constant[] {
    return fresh.doubts.filter((doubt) => !old.doubts.some((known) => this.isSameHolder(known, doubt)));
  }

  /** Those that may have held a name before and are no longer searched. */
  lostDoubts(old: Resolution, fresh: Resolution): Constant[] {
    return old.doubts.filter((known) => !fresh.doubts.some((doubt) => this.isSameHolder(known, doubt)));
  }

  private isSameHolder(old: Constant, fresh: Constant): boolean {
    // A computed ancestor has only a description, such as "the superclass of Cart". The blank tells it from a name.
    return this.names.newName(old.name) === fresh.name || (old.name.includes(" ") && fresh.name.includes(" "));
  }

  /** The change that makes a name at this place resolve differently. */
  culprit(place: Place, old?: Resolution, fresh?: Resolution): Change {
    const [renamed] = [
      ...(old?.steps ?? []).toReversed().flatMap(({ name }) => this.names.renameOf(name) ?? []),
      ...(fresh?.steps ?? []).flatMap(({ name }) => this.names.renameTo(name) ?? []),
    ];
    const definedIn = [...(fresh?.steps ?? []), ...(old?.steps ?? [])].flatMap(({ definitions }) =>
      definitions.slice(0, 3).map(({ file }) => file.path),
    );
    return renamed?.change ?? this.blame.at(place, definedIn);
  }

  fail(place: Place, code: SkipCode, cause: string, remedy?: string, change: Change = this.culprit(place)): void {
    this.failures.push({ change, code, place, cause, remedy });
  }

  /** The new text does not read as the old one did, in a part that no edit touched. */
  failToMatch(place: Place): void {
    this.mismatched.add(place.path);
    this.fail(place, "verification-failed", "Ruby would parse the code there differently, although no edit touches it");
  }
}
