import * as fs from "node:fs";
import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { ioError, RenestError } from "../../errors.js";

/** The nearest folder at or above `start` with a Gemfile, a gemspec or `.git`, or else `start`'s own folder. */
export function findRoot(start: string): string {
  const absolute = resolve(start);
  const folder = fs.statSync(absolute, { throwIfNoEntry: false })?.isDirectory() ? absolute : dirname(absolute);
  for (let at = folder; ; at = dirname(at)) {
    if (entriesOf(at).some((name) => name === "Gemfile" || name === ".git" || name.endsWith(".gemspec"))) return at;
    if (at === dirname(at)) return folder;
  }
}

/** The names in a folder, or none if it cannot be listed. */
export function entriesOf(directory: string): string[] {
  try {
    return fs.readdirSync(directory).sort();
  } catch {
    return [];
  }
}

/** The text of a small file that need not exist. */
export function readIfThere(path: string): string | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })?.isFile()
      ? fs.readFileSync(path, "utf8").replace(/^\ufeff/, "")
      : undefined;
  } catch {
    return undefined;
  }
}

/** A user in a container may have no home, and then Node throws. */
export function homeFolder(): string | undefined {
  try {
    return homedir() || undefined;
  } catch {
    return undefined;
  }
}

export function realFolder(given: string): string {
  try {
    const real = fs.realpathSync(given);
    if (fs.statSync(real).isDirectory()) return real;
  } catch (error) {
    throw ioError("open", given, error);
  }
  throw new RenestError(`${given} is not a folder. Give the folder that holds the project.`);
}
