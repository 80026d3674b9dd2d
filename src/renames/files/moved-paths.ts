import type { Change } from "../../changes/change.js";
import { expandGlob, globMatcher } from "../../project/loading/globs.js";
import { customaryLoadPath } from "../../project/loading/requires.js";
import { below, directoriesAbove, directoryOf, fileNameOf, isUnder, joinPath } from "../../project/paths.js";
import { foldersLeftStanding } from "../packs/places.js";
import type { Renaming } from "../renaming.js";
import { signatureRoots } from "../signatures/files.js";

export interface MovedPath {
  to: string;
  change: Change;
}

/** Tells where a path leads after the moves: a file, a file without its `.rb`, a directory, or a glob. */
export class MovedPaths {
  /** Each directory that files leave. It is whole if all its files go to one place. */
  private readonly directories = new Map<string, MovedPath & { isWhole: boolean }>();
  /** The names of the files and folders that some path loses, without extensions. */
  private readonly goneNames = new Set<string>();

  constructor(private readonly renaming: Renaming) {
    for (const [from, { to, change }] of renaming.moves) {
      for (const directory of directoriesAbove(from)) {
        const rest = below(from, directory);
        const target = to === rest ? "" : to.endsWith(`/${rest}`) ? to.slice(0, -rest.length - 1) : undefined;
        const known = this.directories.get(directory);
        if (!known) this.directories.set(directory, { to: target ?? directory, change, isWhole: target !== undefined });
        else if (known.to !== target) known.isWhole = false;
      }
      for (const directory of foldersLeftStanding(renaming.project, from, to)) {
        const known = this.directories.get(directory);
        if (known) known.isWhole = false;
      }
      const newParts = to.split("/");
      const gone = from.split("/").filter((part, at) => newParts[at] !== part);
      for (const part of [...gone, fileNameOf(directoryOf(from))]) this.goneNames.add(part.split(".")[0] ?? "");
    }
    // A folder from which names are spelled stays, even if its only file goes into a folder below it.
    const roots = [...customaryLoadPath(renaming.project), ...signatureRoots(renaming.project)].map(
      (root) => `${root}/`,
    );
    for (const path of [...roots, ...renaming.project.paths]) {
      for (const directory of renaming.moves.has(path) ? [] : directoriesAbove(path)) {
        const known = this.directories.get(directory);
        if (known && !(path.endsWith("/") && this.leavesItself(directory))) known.isWhole = false;
      }
    }
  }

  private leavesItself(directory: string): boolean {
    return !isUnder(this.directories.get(directory)?.to ?? directory, directory);
  }

  /** Whether some path loses a folder or file of one of these names. */
  losesAny(names: readonly string[]): boolean {
    return names.some((name) => this.goneNames.has(name));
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

  /** As `of`, but `lib/shop` is the folder if there is one, and not `lib/shop.rb`. */
  folderOrFile(path: string): MovedPath | undefined {
    const isFolder = this.directories.has(path) || this.renaming.project.layout.directories.has(path);
    return isFolder ? this.directory(path) : this.of(path);
  }

  /** Where a directory goes, if all of it goes. */
  directory(path: string): MovedPath | undefined {
    const known = this.directories.get(path);
    if (known) return known.isWhole ? known : undefined;
    return this.renaming.project.layout.directories.has(path) || this.renaming.moves.has(`${path}.rb`)
      ? undefined
      : this.of(path);
  }

  /** A change by which a pattern, once it is rewritten, would match other files than it did. */
  upsetting(oldPattern: string, newPattern: string = oldPattern): Change | undefined {
    const { project, moves } = this.renaming;
    const [matched, matches] = [globMatcher(oldPattern), globMatcher(newPattern)];
    const crossing = [...moves].find(([from, { to }]) => matched(from) !== matches(to));
    const takesInOthers =
      newPattern !== oldPattern && expandGlob(project, newPattern).some((path) => !moves.has(path) && !matched(path));
    return (crossing ?? (takesInOthers ? [...moves].find(([from]) => matched(from)) : undefined))?.[1].change;
  }
}
