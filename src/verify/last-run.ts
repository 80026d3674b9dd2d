import { statSync } from "node:fs";
import { join } from "node:path";
import { NameMap } from "../changes/name-map.js";
import { type Journal, journalPath, listJournals, loadJournal } from "../changes/write/journal.js";
import { assertWhole } from "../changes/write/lock.js";
import { type Snapshot, loadSnapshot, readSnapshotFile } from "../changes/write/snapshot.js";
import { RenestError } from "../errors.js";
import { directoryOf } from "../project/paths.js";

/** The last applied run: the project before it, and what it made of each name and path. */
export class LastRun {
  private readonly steps: NameMap[];
  private readonly newPaths: Map<string, string>;

  private constructor(
    readonly journal: Journal,
    readonly snapshot: Snapshot,
  ) {
    const change = { title: journal.title };
    this.steps = snapshot.steps.map((renames) => new NameMap(renames.map((rename) => ({ ...rename, change }))));
    this.newPaths = new Map(snapshot.moves.map(({ from, to }) => [from, to]));
  }

  /** `paths` are the project's files now. Throws if the old version cannot be rebuilt. */
  static in(root: string, paths: readonly string[]): LastRun {
    assertWhole(root);
    const file = listJournals(root).at(-1);
    if (!file) throw new RenestError(`There is no applied run to verify in ${root}. Run a command with --write first.`);
    const journal = loadJournal(root, file);
    const snapshot = loadSnapshot(root, file.number, journal.time);
    return new LastRun(
      journal,
      snapshot ?? fromJournal(root, paths, journal, statSync(journalPath(root, file)).mtimeMs),
    );
  }

  /** The old names that change. What lies inside one changes too. */
  get renamed(): string[] {
    return this.snapshot.steps.flatMap((renames, at) =>
      renames.map(({ from }) => this.steps.slice(0, at).reduceRight((name, step) => step.oldName(name) ?? name, from)),
    );
  }

  newName(name: string): string {
    return this.steps.reduce((current, step) => step.newName(current), name);
  }

  /** What rows should hold for a class that they knew by this name. */
  newStoredName(name: string): string {
    return this.steps.reduce(
      (current, step) => (step.renameOf(current)?.keepStoredNames ? current : step.newName(current)),
      name,
    );
  }

  newTable(name: string): string {
    return (this.snapshot.tables ?? []).reduce((current, { from, to }) => (current === from ? to : current), name);
  }

  newPath(path: string): string {
    return this.newPaths.get(path) ?? path;
  }

  oldPath(path: string): string {
    return this.snapshot.moves.find(({ to }) => to === path)?.from ?? path;
  }
}

/** A journal holds only the files that its run wrote, and no renames. That will do only if nothing else has happened. */
function fromJournal(root: string, paths: readonly string[], { title, entries }: Journal, writtenAt: number): Snapshot {
  const refuse = (cause: string): never => {
    throw new RenestError(
      `Cannot rebuild the project as it was before "${title}": no snapshot of it is kept, and ${cause}. Run \`renest undo\`, and repeat the command.`,
    );
  };
  if (/^(Rename|Move) /.test(title) || entries.some(({ before, afterHash }) => !before || afterHash === undefined))
    refuse("its journal does not say what was renamed");
  const written = new Set(entries.map(({ path }) => path));
  const others = paths.filter((path) => !written.has(path));
  // A folder's time shows that a file was added to it or deleted.
  const folders = new Set(
    others
      .map(directoryOf)
      .filter((folder) => folder !== "" && ![...written].some((path) => directoryOf(path) === folder)),
  );
  const edited = [...others, ...folders].find(
    (path) => (statSync(join(root, path), { throwIfNoEntry: false })?.ctimeMs ?? 0) > writtenAt,
  );
  if (edited !== undefined) refuse(`${edited} has changed since`);
  const files = [
    ...entries.flatMap(({ path, before }) => (before ? { path, size: before.bytes.length, ...before } : [])),
    ...others.flatMap((path) => readSnapshotFile(root, path) ?? []),
  ];
  // The journal does not name the transform, so it may have been this one.
  return { transforms: ["extend-self"], steps: [], moves: [], notes: [], files };
}
