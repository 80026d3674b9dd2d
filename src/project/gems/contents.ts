import { readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { entriesOf, readIfThere } from "../disk/folders.js";

/** The files of a gem, in a folder or in an archive. */
export interface GemContents {
  /** The absolute path of the folder or archive. */
  location: string;
  /** Whether the contents are fixed, as those of a version or a commit are. */
  isReleased: boolean;
  /** The folders that `require` searches, and that have something in them. */
  requirePaths: string[];
  /** The names in one of the gem's folders. */
  entriesOf(folder: string): string[];
  /** All that lies below one of the gem's folders, by its path from the gem's top. */
  pathsBelow(folder: string): string[];
  /** The text of a file, by a path that starts with `location`. */
  read(path: string): string | undefined;
}

/** Adds the require paths to a gem's files. Without any there is no code to read, as for a gem that ships with Ruby. */
export function withCode(files: Omit<GemContents, "requirePaths">, declared: string[]): GemContents | undefined {
  const folders = new Set(["lib", ...declared].map((path) => posix.normalize(path).replace(/\/$/, "")));
  const requirePaths = [...folders].filter((path) => files.entriesOf(path).length > 0);
  return requirePaths.length > 0 ? { ...files, requirePaths } : undefined;
}

export function gemInFolder(location: string, requirePaths: string[], isReleased: boolean): GemContents | undefined {
  const pathsBelow = (folder: string): string[] =>
    entriesOf(join(location, folder)).length === 0
      ? []
      : readdirSync(join(location, folder), { recursive: true, encoding: "utf8" }).map((path) => join(folder, path));
  return withCode(
    { location, isReleased, entriesOf: (folder) => entriesOf(join(location, folder)), pathsBelow, read: readIfThere },
    requirePaths,
  );
}
