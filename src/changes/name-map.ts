import { namespaceOf } from "../ruby/names.js";
import type { Change, Rename } from "./change.js";

/** Stands for a change, so that more can be added to it. What the change holds is not for a rule to read or alter. */
export type ChangeHandle = Readonly<Pick<Change, "title">>;

export interface OwnedRename extends Readonly<Rename> {
  readonly change: ChangeHandle;
  /** Set if a rule added it, because the constant is named after another one that is renamed. */
  readonly isCompanion?: boolean;
}

/** A move into a pack under the same name is not among them. */
export function renamesOf(changes: readonly Change[]): OwnedRename[] {
  return changes
    .flatMap((change) => (change.renames ?? []).map((rename) => ({ ...rename, change })))
    .filter(({ from, to, into }) => from !== to || into === undefined);
}

/** The new name of every constant, under a set of renames. */
export class NameMap {
  private readonly byOldName = new Map<string, OwnedRename>();
  private readonly byNewName = new Map<string, OwnedRename>();
  /** Verification asks about the same names for every reference, in every round. */
  private readonly answers = new Map<string, { rename?: OwnedRename; newName: string }>();

  constructor(renames: readonly OwnedRename[]) {
    for (const rename of renames) {
      this.byOldName.set(rename.from, rename);
      this.byNewName.set(rename.to, rename);
    }
  }

  get isEmpty(): boolean {
    return this.byOldName.size === 0;
  }

  get renames(): OwnedRename[] {
    return [...this.byOldName.values()];
  }

  /** The rename of this constant, or of the nearest namespace around it. */
  renameOf(oldName: string): OwnedRename | undefined {
    return this.isEmpty ? undefined : this.answerFor(oldName).rename;
  }

  /** The rename that gives a constant this name. */
  renameTo(newName: string): OwnedRename | undefined {
    return innermost(this.byNewName, newName);
  }

  newName(oldName: string): string {
    return this.isEmpty ? oldName : this.answerFor(oldName).newName;
  }

  /** The constant that will have this name. Nothing, if the one that has it today moves away. */
  oldName(newName: string): string | undefined {
    const rename = this.renameTo(newName);
    if (rename) return rename.from + newName.slice(rename.to.length);
    return this.renameOf(newName) ? undefined : newName;
  }

  private answerFor(oldName: string): { rename?: OwnedRename; newName: string } {
    let answer = this.answers.get(oldName);
    if (answer) return answer;
    const rename = innermost(this.byOldName, oldName);
    answer = { rename, newName: rename ? rename.to + oldName.slice(rename.from.length) : oldName };
    this.answers.set(oldName, answer);
    return answer;
  }
}

function innermost(renames: Map<string, OwnedRename>, name: string): OwnedRename | undefined {
  if (renames.size === 0) return undefined;
  for (let at = name; at !== ""; at = namespaceOf(at)) {
    const rename = renames.get(at);
    if (rename) return rename;
  }
  return undefined;
}
