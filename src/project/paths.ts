import { posix, relative, sep } from "node:path";

// Paths here are relative to the project's root and use `/`. The root itself is the empty string.

/** The project's path for an absolute path of the system. */
export function pathFrom(root: string, absolute: string): string {
  return relative(root, absolute).split(sep).join("/");
}

export function directoryOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function joinPath(...parts: string[]): string {
  return parts.filter((part) => part !== "").join("/");
}

/** Whether `path` is `directory` or lies below it. */
export function isUnder(path: string, directory: string): boolean {
  return directory === "" || path === directory || (path.startsWith(directory) && path[directory.length] === "/");
}

/** The part of `path` below `directory`. */
export function below(path: string, directory: string): string {
  return directory === "" ? path : path.slice(directory.length + 1);
}

/** The directories that hold `path`, nearest first, ending with the root. */
export function directoriesAbove(path: string): string[] {
  const directories: string[] = [];
  for (let at = path; at !== "";) directories.push((at = directoryOf(at)));
  return directories;
}

/** Tells whether a path is at or below any of `chosen`. With none chosen, every path is. */
export function pathFilter(chosen: readonly string[]): (path: string) => boolean {
  const set = new Set(chosen.map((path) => path.replace(/^\.(\/|$)|\/+$/g, "")));
  return (path) => set.size === 0 || set.has(path) || directoriesAbove(path).some((directory) => set.has(directory));
}

/** Whether a path from a transform or a journal stays among the project's own files. */
export function isProjectPath(path: string): boolean {
  const parts = path.split(process.platform === "win32" ? /[/\\:]/ : "/");
  return !path.includes("\0") && parts.every((part) => !/^(\.{0,2}|\.git|\.renest)$/i.test(part));
}

/** The way from the file at `from` to `to`, as `require_relative` takes it. */
export function relativePath(from: string, to: string): string {
  // An absolute start keeps the working directory out of it, also for a path that leaves the root.
  const start = "/root/of/the/project";
  return posix.relative(posix.join(start, directoryOf(from)), posix.join(start, to));
}
