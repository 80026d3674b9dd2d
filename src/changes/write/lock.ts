import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { errorCode, ioError, RenestError } from "../../errors.js";
import { readIfThere } from "../../project/disk/folders.js";
import { listJournals, STATE_FOLDER } from "./journal.js";

/** A lock without a readable owner was left by a crash once it is this old. Another machine's lasts longer. */
const UNOWNED_LIFE_MS = 2000;
const FOREIGN_LIFE_MS = 10 * 60_000;

/** Who holds the lock, if it is held by a run that is still alive. */
export function liveOwner(lock: string): string | undefined {
  const stats = fs.lstatSync(lock, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const age = Date.now() - stats.mtimeMs;
  const [, pid, host] = /^([1-9]\d*) (.*)\n$/.exec(readIfThere(lock) ?? "") ?? [];
  if (pid === undefined) return stats.size === 0 && age < UNOWNED_LIFE_MS ? "just starting" : undefined;
  if (host !== hostname()) return age < FOREIGN_LIFE_MS ? `process ${pid} on ${host}` : undefined;
  return Number(pid) !== process.pid && isRunning(Number(pid)) ? `process ${pid}` : undefined;
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process still accepts signals as a zombie (state Z), until its parent has waited for it.
    return !/\) Z /.test(readIfThere(`/proc/${pid}/stat`) ?? "");
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

function busy(owner: string): RenestError {
  return new RenestError(
    `Another renest run is writing in this project (${owner}). Wait for it to end; if there is none, delete ${STATE_FOLDER}/lock.`,
  );
}

/** Throws if a run is writing in the project, or was cut off while it did. */
export function assertWhole(root: string): void {
  if (!listJournals(root).some(({ pending }) => pending)) return;
  const owner = liveOwner(join(root, STATE_FOLDER, "lock"));
  if (owner) throw busy(owner);
  throw new RenestError(
    `An earlier renest run was interrupted, so ${root} may be half rewritten. Run \`renest undo\` to restore every file.`,
  );
}

/** Runs `work` as the only writer in the project. It gets an empty folder on the project's own file system. */
export function withLock<T>(root: string, work: (scratch: string) => T): T {
  const folder = join(root, STATE_FOLDER);
  const lock = join(folder, "lock");
  const scratch = join(folder, `scratch-${process.pid}`);
  try {
    if (fs.lstatSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new RenestError(
        `${folder} is a link or a file, and renest needs a folder there to record its runs for undo. Remove it.`,
      );
    }
    fs.mkdirSync(folder, { recursive: true });
    const ignoreFile = join(folder, ".gitignore");
    if (readIfThere(ignoreFile) !== "*\n") {
      fs.rmSync(ignoreFile, { force: true });
      create(ignoreFile, "*\n");
    }
    acquire(lock);
  } catch (error) {
    throw error instanceof RenestError ? error : ioError("write", folder, error);
  }
  try {
    for (const name of fs.readdirSync(folder))
      if (name.startsWith("scratch-")) fs.rmSync(join(folder, name), { recursive: true, force: true });
    fs.mkdirSync(scratch);
    return work(scratch);
  } catch (error) {
    throw errorCode(error) ? ioError("write", folder, error) : error;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
    fs.rmSync(lock, { force: true });
  }
}

/** Makes a file that must not exist yet. A full disk would leave it empty, so then it goes again. */
function create(path: string, text: string): void {
  const descriptor = fs.openSync(path, "wx");
  try {
    fs.writeFileSync(descriptor, text);
  } catch (error) {
    fs.rmSync(path, { force: true });
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

export function lockSignature(): string {
  return `${process.pid} ${hostname()}\n`;
}

function acquire(lock: string): void {
  const signature = lockSignature();
  for (let attempt = 0; ; attempt++) {
    try {
      create(lock, signature);
      // If this run stalled before it signed the lock, another may have cleared it as unowned.
      if (readIfThere(lock) === signature) return;
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
      const owner = liveOwner(lock);
      if (owner === "just starting" && attempt < 30) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      else if (owner) throw busy(owner);
      else clearStale(lock);
    }
  }
}

/** Of two runs that both find a lock stale, the slower would remove the other's new one. So clearing has a lock too. */
function clearStale(lock: string): void {
  const clearing = `${lock}-clearing`;
  const identity = (): bigint | undefined => fs.lstatSync(lock, { bigint: true, throwIfNoEntry: false })?.ctimeNs;
  acquire(clearing);
  try {
    // While the owner is checked, it may release the lock and another run may take it. The lock's change time shows
    // that.
    const judged = identity();
    if (judged !== undefined && !liveOwner(lock) && identity() === judged)
      fs.rmSync(lock, { force: true, recursive: true });
  } finally {
    fs.rmSync(clearing, { force: true });
  }
}
