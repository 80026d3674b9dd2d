import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { entriesOf } from "../../project/disk/folders.js";
import { STATE_FOLDER } from "./journal.js";
import type { Target } from "./workspace.js";

/** Copies of the files that were edited after a run. */
export interface SetAside {
  /** Relative to the root. Each copy has its own path below it. */
  folder: string;
  paths: string[];
}

/** Saves files in a new folder that neither git nor renest reads. They are on disk before their originals go. */
export function setAside(root: string, files: readonly Required<Target>[]): SetAside {
  const taken = new Set(entriesOf(join(root, STATE_FOLDER)));
  let number = 1;
  while (taken.has(`edited-${number}`)) number++;
  const folder = `${STATE_FOLDER}/edited-${number}`;
  fs.mkdirSync(join(root, folder), { mode: 0o700 });
  for (const { path, file } of files) {
    const copy = join(root, folder, path);
    fs.mkdirSync(dirname(copy), { recursive: true });
    fs.writeFileSync(copy, file.bytes, { flag: "wx", mode: file.mode & 0o777, flush: true });
  }
  return { folder, paths: files.map(({ path }) => path) };
}
