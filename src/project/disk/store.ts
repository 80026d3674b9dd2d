import { isUnder } from "../paths.js";

/** The files of a project, wherever they are kept. */
export interface FileStore {
  /** The absolute path of the root, if the project is on disk. */
  root?: string;
  /** Every file that is not ignored, sorted. */
  paths: readonly string[];
  /** The outermost folders, and the Ruby files, views and locale files, that git ignores. */
  ignored: readonly string[];
  /** Files that are never written: those reached through a link, and ignored ones that are loaded. */
  readOnly: Set<string>;
  /** Each path that is a link to something else in the project, with that thing's own path. Only the latter is parsed. */
  links: ReadonlyMap<string, string>;
  /** The outermost folders and files with code in them that a sparse checkout leaves out. */
  leftOut: readonly string[];
  /** Folders that could not be listed, each with the error. */
  unlisted: ReadonlyMap<string, unknown>;
  /** The file's bytes, or nothing if there are more than `limit`. The next read may overwrite them. */
  read(path: string, limit: number): Buffer | undefined;
  /** The files at or below a path, ignored or not. No link is followed. */
  filesAt(path: string): string[];
  firstLine(path: string): string;
  /** Whether anything has this path, ignored or not. */
  exists(path: string): boolean;
  isExecutable(path: string): boolean;
}

export function memoryStore(files: Readonly<Record<string, string | Uint8Array>>): FileStore {
  const contents = new Map(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)]));
  return {
    paths: [...contents.keys()].sort(),
    ignored: [],
    readOnly: new Set(),
    links: new Map(),
    leftOut: [],
    unlisted: new Map(),
    read(path: string, limit: number): Buffer | undefined {
      const bytes = contents.get(path);
      if (!bytes) throw Object.assign(new Error(`${path} does not exist`), { code: "ENOENT" });
      return bytes.length > limit ? undefined : bytes;
    },
    filesAt: (path) => [...contents.keys()].filter((each) => isUnder(each, path)),
    firstLine: (path) => contents.get(path)?.toString("latin1", 0, 128) ?? "",
    exists: (path) => contents.has(path),
    isExecutable: () => false,
  };
}
