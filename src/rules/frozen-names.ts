import { NameMap, type ChangeHandle, type OwnedRename } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import type { Project } from "../project/project.js";

/** A constant whose full name changes. */
export interface Renamed {
  readonly constant: Constant;
  readonly newName: string;
  /** The rename of this constant, or of the namespace that takes it along. */
  readonly rename: OwnedRename;
  readonly change: ChangeHandle;
}

/** The final name of every constant of a project. Nothing can add a rename to it. */
export class FrozenNames extends NameMap {
  private all?: readonly Renamed[];
  private named?: readonly Renamed[];

  /** @internal */
  constructor(
    readonly project: Project,
    renames: readonly OwnedRename[],
  ) {
    super(renames);
  }

  /** Every constant whose name changes. */
  get renamed(): readonly Renamed[] {
    return (this.all ??= this.project.index.all().flatMap((constant) => this.of(constant) ?? []));
  }

  /** Those of them that a rename names, as against those that go along with their namespace. */
  get direct(): readonly Renamed[] {
    return (this.named ??= this.renamed.filter(({ constant, rename }) => rename.from === constant.name));
  }

  /** What becomes of a constant, which may be given by its full name. Nothing, if its name stays. */
  of(given: Constant | string | undefined): Renamed | undefined {
    const constant = typeof given === "string" ? this.project.index.get(given) : given;
    const rename = constant && this.renameOf(constant.name);
    return rename && { constant, newName: this.newName(constant.name), rename, change: rename.change };
  }

  /** The constant that will have this name, if there is one today. */
  future(newName: string): Constant | undefined {
    const oldName = this.oldName(newName);
    const constant = oldName === undefined ? undefined : this.project.index.get(oldName);
    return constant?.origin === "unseen" && constant.definitions.length === 0 && constant.members().length === 0
      ? undefined
      : constant;
  }
}
