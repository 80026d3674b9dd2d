/** A fault in the input or the surroundings. Its message names the file, the cause and the remedy. */
export class RenestError extends Error {
  override readonly name = "RenestError";
}

/** The code of an error from the operating system, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const CAUSES: Record<string, [cause: string, remedy: string] | undefined> = {
  ENOSPC: ["the disk is full", "Free some space"],
  EDQUOT: ["the disk quota is used up", "Free some space"],
  EFBIG: ["the file would exceed the size limit", "Raise the limit"],
  EACCES: ["permission is denied", "Check its permissions and those of its folder"],
  EPERM: ["permission is denied", "Check its permissions and those of its folder"],
  EROFS: ["the file system is read-only", "Work on a writable copy"],
  ENOENT: ["it does not exist", "Check the path"],
  ENOTDIR: ["a part of its path is not a folder", "Check the path"],
  EISDIR: ["it is a folder", "Check the path"],
  ELOOP: ["its links form a loop", "Fix the link"],
  ENAMETOOLONG: ["its name is too long", "Choose a shorter name"],
};

/** Why the operating system refused, and what to do about it. */
export function describeIoError(error: unknown): { cause: string; remedy: string } {
  const [cause, remedy] = CAUSES[errorCode(error) ?? ""] ?? [messageOf(error), "Remove the cause"];
  return { cause, remedy };
}

export function ioError(action: string, path: string, error: unknown): RenestError {
  const { cause, remedy } = describeIoError(error);
  return new RenestError(`Cannot ${action} ${path}: ${cause}. ${remedy}, then run the command again.`);
}

/** Runs a transform or a rule, which may be a user's. What it throws becomes an error that names its `author`. */
export async function runPlugin<T>(author: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    // A user's code may get its errors from another copy of this package.
    if (error instanceof Error && error.name === "RenestError") throw new RenestError(error.message);
    const stack = error instanceof Error ? (error.stack ?? "") : "";
    const origin = /[( ](?:file:\/\/)?([^() ]+:\d+):\d+\)?$/m.exec(stack)?.[1];
    throw new RenestError(
      `${author} failed${origin ? ` at ${origin}` : ""}: ${messageOf(error)}. Correct it and run it again. Nothing was written.`,
      { cause: error },
    );
  }
}

/** The user pressed Ctrl-C, or the terminal went away. The message says where things stand, if anything was written. */
export class Interrupted extends Error {
  override readonly name = "Interrupted";
}
