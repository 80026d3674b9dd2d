import { existsSync } from "node:fs";
import { join } from "node:path";
import { RenestError } from "../../errors.js";
import { entriesOf } from "../../project/disk/folders.js";
import { directoriesAbove, directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import { cached } from "../../support/memo.js";
import { STATE_FOLDER } from "./journal.js";

const folded = (name: string): string => name.normalize().toLowerCase();

/** Tells apart the names that a file system takes for one, as those of macOS and Windows do `a.rb` and `A.rb`. */
export class LetterCase {
  private readonly foldsCase: boolean;
  /** By folder: the names in it when it was first asked about, by their folded forms. */
  private readonly listings = new Map<string, Map<string, string>>();

  /** The root's state folder must exist. */
  constructor(private readonly root: string) {
    this.foldsCase = existsSync(join(root, STATE_FOLDER.toUpperCase()));
  }

  /** Whether the path, or a folder above it, is spelled otherwise on disk. */
  isMisspelled(path: string): boolean {
    return this.foldsCase && [path, ...directoriesAbove(path)].some((each) => this.twinOf(each));
  }

  /** The file or folder that answers to this path's last name, if it is spelled otherwise. */
  private twinOf(path: string): string | undefined {
    if (path === "") return undefined;
    const stored = this.listing(directoryOf(path)).get(folded(fileNameOf(path)));
    const isTwin = stored !== undefined && stored.normalize() !== fileNameOf(path).normalize();
    return isTwin ? joinPath(directoryOf(path), stored) : undefined;
  }

  /** Throws unless each written path will have its own spelling, once these files and empty folders are gone. */
  assertDistinct(written: readonly string[], removed: readonly string[], removable: readonly string[]): void {
    if (!this.foldsCase) return;
    const [files, folders] = [new Set(removed), new Set(removable)];
    const vanishes = (path: string): boolean =>
      files.has(path) ||
      (folders.has(path) && [...this.listing(path).values()].every((name) => vanishes(joinPath(path, name))));
    const claimed = new Map<string, string>();
    for (const path of new Set(written.flatMap((each) => [...directoriesAbove(each).reverse(), each]))) {
      // If the folder is spelled otherwise on disk, its own check covers all that lies in it.
      const twin = this.isMisspelled(directoryOf(path)) ? undefined : this.twinOf(path);
      const rival = claimed.get(folded(path)) ?? (twin !== undefined && !vanishes(twin) ? twin : undefined);
      if (rival !== undefined)
        throw new RenestError(
          `${path} and ${rival} differ only in letter case, which this file system ignores. Rename ${rival}, or move out what it holds, then run the command again. Nothing was written.`,
        );
      claimed.set(folded(path), path);
    }
  }

  private listing(folder: string): Map<string, string> {
    return cached(
      this.listings,
      folder,
      () => new Map(entriesOf(join(this.root, folder)).map((name) => [folded(name), name])),
    );
  }
}
