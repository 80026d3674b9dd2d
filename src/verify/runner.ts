import { spawn, type ChildProcess } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RenestError, errorCode } from "../errors.js";
import { readIfThere } from "../project/disk/folders.js";
import { SCRATCH, type Scratch, type Side } from "./scratch.js";

/** How long a Ruby gets to stop its own children before it is killed. It looks every 300 ms. */
const GRACE_MS = 2000;
const LINES_QUOTED = 12;

/** What a task of the Ruby side came to. */
export interface Answer {
  lines: unknown[][];
  /** Ruby's error, if the task could not go on. */
  failure?: { message: string; path?: string; line?: number };
  /** All that was printed. */
  output: string;
}

/** Runs tasks with the project's Ruby, and sees to it that none outlives renest. */
export class Runner {
  private readonly running = new Map<ChildProcess, Promise<unknown>>();
  private stopped?: Error;

  constructor(
    private readonly root: string,
    private readonly scratch: Scratch,
    /** A shell command that runs its arguments, as in a container. */
    private readonly prefix: string | undefined,
  ) {}

  /** Throws if Ruby could not be run, was stopped, or refused the database. */
  async run(task: "facts" | "migrate" | "command", side: Side, args: readonly string[] = []): Promise<Answer> {
    this.assertRunning();
    const log = join(this.scratch.folder, `${side}.log`);
    const ending = await this.ruby([`${SCRATCH}/ruby/main.rb`, task, side, ...args], log);
    this.assertRunning();
    const output = readIfThere(log) ?? "";
    const [refusal] = this.scratch.take(side, "refusal");
    if (refusal) {
      throw new RenestError(
        `Stopped before connecting, as ${String(refusal[0])}, and nothing shows that to be a test database. Unset DATABASE_URL, or give the test environment a database of its own with "test" in its name.`,
      );
    }
    const lines = this.scratch.take(side, task);
    const [last, message, path, line] = lines.at(-1) ?? [];
    if (last === "done") return { lines, output };
    if (last === "failed") {
      // Bundler and `abort` print their reason, and raise only the exit.
      const printed = /^SystemExit: exit$/.test(String(message)) ? ` It printed: ${lastLines(output)}` : "";
      return {
        lines,
        output,
        failure: {
          message: String(message) + printed,
          path: (path ?? undefined) as string | undefined,
          line: (line ?? undefined) as number | undefined,
        },
      };
    }
    const remedy = this.prefix
      ? "Check that the --exec prefix runs `ruby` in the project's folder."
      : "Put the project's Ruby on the PATH, or use --exec.";
    throw new RenestError(
      `Ruby exited without a result (${ending}). ${output.trim() && `It printed: ${lastLines(output)} `}${remedy}`,
    );
  }

  /** Makes each running and later task throw this. */
  async stop(reason: Error): Promise<void> {
    this.stopped ??= reason;
    this.scratch.callOff();
    const ended = Promise.all(this.running.values());
    await Promise.race([ended, sleep(GRACE_MS, undefined, { ref: false })]);
    for (const child of this.running.keys()) killGroup(child);
    await ended;
  }

  /** A container's user may have left files that only it can delete. */
  async removeScratch(): Promise<void> {
    try {
      this.scratch.remove();
    } catch {
      await this.ruby(["-rfileutils", "-e", "FileUtils.rm_rf(ARGV[0])", SCRATCH], undefined);
      this.scratch.remove();
    }
  }

  private assertRunning(): void {
    if (this.stopped) throw this.stopped;
  }

  /** Gives the way in which it ended, in words. */
  private ruby(args: string[], log: string | undefined): Promise<string> {
    const [program = "", ...rest] = this.prefix
      ? ["sh", "-c", `${this.prefix} "$@"`, "sh", "ruby", ...args]
      : ["ruby", ...args];
    const output = log === undefined ? "ignore" : openSync(log, "w");
    const child = spawn(program, rest, {
      cwd: this.root,
      env: withoutBundler(process.env),
      stdio: ["ignore", output, output],
      detached: true,
    });
    if (output !== "ignore") closeSync(output);
    const ended = new Promise<string>((resolve) => {
      child.on("error", (error) =>
        resolve(errorCode(error) === "ENOENT" ? `there is no \`${program}\`` : error.message),
      );
      child.on("exit", (status, signal) => resolve(signal ? `killed by ${signal}` : `exit code ${status}`));
    }).finally(() => {
      killGroup(child);
      this.running.delete(child);
    });
    this.running.set(child, ended);
    return ended;
  }
}

function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(-pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

/** Under `bundle exec renest`, the variables would load the work tree's bundle before Ruby gets to the copy. */
function withoutBundler(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const restored: NodeJS.ProcessEnv = { ...env, BUNDLER_SETUP: undefined };
  for (const [name, value] of Object.entries(env)) {
    if (!name.startsWith("BUNDLER_ORIG_")) continue;
    restored[name.slice("BUNDLER_ORIG_".length)] = value?.includes("INTENTIONALLY_NIL") ? undefined : value;
    restored[name] = undefined;
  }
  return restored;
}

export function lastLines(output: string): string {
  return output.trim().split("\n").slice(-LINES_QUOTED).join("\n");
}
