import type * as ChildProcess from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { lazy } from "../../support/lazy.js";
import { readIfThere } from "./folders.js";

const childProcess = lazy<typeof ChildProcess>("node:child_process");

/** One checkout of a git repository. */
export interface Repository {
  top: string;
  /** The folder of git's that all the repository's worktrees share. */
  shared: string;
  excludeFile: string;
  mayBeSparse: boolean;
}

/** The checkout whose top is this folder. In a worktree or submodule, `.git` is a file that names git's folder. */
export function repositoryAt(top: string): Repository {
  const own = resolve(top, /^gitdir: (.+)/.exec(readIfThere(join(top, ".git")) ?? "")?.[1] ?? ".git");
  const shared = resolve(own, readIfThere(join(own, "commondir"))?.trim() ?? "");
  const mayBeSparse = existsSync(join(own, "info/sparse-checkout"));
  return { top, shared, excludeFile: join(shared, "info/exclude"), mayBeSparse };
}

export function repositoryAround(folder: string): Repository | undefined {
  if (existsSync(join(folder, ".git"))) return repositoryAt(folder);
  return folder === dirname(folder) ? undefined : repositoryAround(dirname(folder));
}

/** The files below a folder that git tracks. None if git is not installed, or does not trust the repository. */
export function trackedFiles(folder: string): { path: string; isLeftOut: boolean }[] {
  // No setting or program that came with the project may run, and a hook's variables may be for another folder.
  const settings = ["-c", "core.fsmonitor=false", "-c", "safe.bareRepository=explicit"];
  const env = Object.entries(process.env).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE)$/.test(name));
  const { status, stdout } = childProcess().spawnSync("git", ["-C", folder, ...settings, "ls-files", "-t", "-z"], {
    cwd: dirname(process.execPath),
    env: { ...Object.fromEntries(env), GIT_NO_LAZY_FETCH: "1" },
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const lines = status === 0 ? stdout.split("\0").slice(0, -1) : [];
  return lines.map((line) => ({ path: line.slice(2), isLeftOut: line.startsWith("S") }));
}
