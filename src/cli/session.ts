import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { RenestError } from "../errors.js";
import { parseAssumptions } from "../project/config/config.js";
import { findRoot, realFolder } from "../project/disk/folders.js";
import { openProject } from "../project/open.js";
import type { Project } from "../project/project.js";
import { progressMeter } from "./terminal.js";
import { tuneForShortRun, tuneForSize } from "./tuning.js";

/** The options of every command that reads a project. */
export interface ProjectFlags {
  root?: string;
  assume?: string[];
  cache?: boolean;
  workers?: number;
  format: string;
}

/** The project's root, and the PATH arguments relative to it. */
export function locate(flags: Pick<ProjectFlags, "root">, given: readonly string[]): { root: string; paths: string[] } {
  const root = realFolder(flags.root ?? findRoot(given[0] !== undefined && existsSync(given[0]) ? given[0] : "."));
  const inside = (absolute: string): string | undefined => {
    const path = relative(root, absolute);
    return path === ".." || path.startsWith(`..${sep}`) || isAbsolute(path) ? undefined : path.split(sep).join("/");
  };
  const paths = given.map((path) => {
    // With --root, a path may be relative to the root as well as to the working directory.
    const candidates = [resolve(path), ...(flags.root === undefined ? [] : [resolve(root, path)])].filter((each) =>
      existsSync(each),
    );
    if (candidates.length === 0) throw new RenestError(`${path} does not exist. Check the path.`);
    const spellings = candidates.flatMap((each) => [
      realpathSync(each),
      join(realpathSync(dirname(each)), basename(each)),
      each,
    ]);
    const found = spellings.map(inside).find((each) => each !== undefined);
    if (found === undefined)
      throw new RenestError(
        `${path} is outside the project at ${root}. Run renest once for each project, or pass --root.`,
      );
    return found;
  });
  return { root, paths };
}

/** A folder that a flag names from the working directory, or from the root. The transform judges one that is missing. */
export function folderFromRoot(flags: Pick<ProjectFlags, "root">, given: string): string {
  if (given === "") throw new RenestError("The name of the folder is empty. Give a folder, or . for the root.");
  const { root } = locate(flags, []);
  if (!existsSync(given) || (flags.root !== undefined && !isAbsolute(given) && existsSync(join(root, given))))
    return given;
  const path = relative(root, realpathSync(given)).split(sep).join("/") || ".";
  return isAbsolute(given) && path.split("/")[0] === ".." ? given : path;
}

export function open(root: string, flags: ProjectFlags): Promise<Project> {
  tuneForShortRun();
  const assume = parseAssumptions(flags.assume ?? []);
  const { cache, workers } = flags;
  return openProject(root, { assume, cache, workers, onProgress: progressMeter(), onSized: tuneForSize });
}
