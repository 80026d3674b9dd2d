import type { Change } from "../changes/change.js";
import type { Renaming } from "../changes/renaming.js";
import { below, directoriesAbove, directoryOf, fileNameOf, joinPath } from "../project/paths.js";

export interface MovedPath {
  to: string;
  change: Change;
}

/** Tells where a path leads after the moves: a file, a file without its `.rb`, a directory, or a glob. */
export class MovedPaths {
  /** Each directory that files leave. It is whole if all its files go to one place. */
  private readonly directories = new Map<string, MovedPath & { isWhole: boolean }>();

  constructor(private readonly renaming: Renaming) {
    for (const [from, { to, change }] of renaming.moves) {
      for (const directory of directoriesAbove(from)) {
        const rest = below(from, directory);
        const target = to === rest ? "" : to.endsWith(`/${rest}`) ? to.slice(0, -rest.length - 1) : undefined;
        const known = this.directories.get(directory);
        if (!known) this.directories.set(directory, { to: target ?? directory, change, isWhole: target !== undefined });
        else if (known.to !== target) known.isWhole = false;
      }
    }
    for (const path of renaming.project.paths) {
      for (const directory of renaming.moves.has(path) ? [] : directoriesAbove(path)) {
        const known = this.directories.get(directory);
        if (known) known.isWhole = false;
      }
    }
  }

  of(path: string): MovedPath | undefined {
    const { moves } = this.renaming;
    const script = moves.get(`${path}.rb`);
    const directory = this.directories.get(path);
    if (moves.has(path)) return moves.get(path);
    if (script) return { to: script.to.slice(0, -".rb".length), change: script.change };
    if (directory?.isWhole) return directory;
    // A glob, or a file that is made at run time, goes with its directory.
    const outer = path === "" || this.renaming.project.has(path) ? undefined : this.directory(directoryOf(path));
    return outer && { to: joinPath(outer.to, fileNameOf(path)), change: outer.change };
  }

  /** Where a directory goes, if all of it goes. */
  directory(path: string): MovedPath | undefined {
    const known = this.directories.get(path);
    return known ? (known.isWhole ? known : undefined) : this.of(path);
  }

  /** The change that takes some files out of this directory and leaves others. */
  splitting(directory: string): Change | undefined {
    const known = this.directories.get(directory);
    return known && !known.isWhole && known.to !== directory ? known.change : undefined;
  }
}
