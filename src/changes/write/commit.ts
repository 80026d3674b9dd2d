import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { RenestError, messageOf } from "../../errors.js";
import { counted, firstFew } from "../../support/wording.js";
import type { FileDelta } from "../draft.js";

const PATHS_NAMED = 5;
const SUBJECT_LENGTH = 72;
const UNDER_WAY = { MERGE_HEAD: "merge", CHERRY_PICK_HEAD: "cherry-pick", REVERT_HEAD: "revert" };

interface Message {
  subject: string;
  body: string;
}

/** The commits that were made, and if git made not all of them, where things stand. */
export interface Committed {
  commits: { hash: string; subject: string }[];
  failure?: string;
}

/**
 * Commits a run in two steps: first the moves alone, then the edits. Git takes a file that is moved and re-indented in
 * one commit for a new one, and loses its history.
 */
export class Committer {
  private readonly top: string;
  /** The project's root within the repository. */
  private readonly prefix: string;

  /** Throws unless git is ready to commit here. */
  constructor(root: string) {
    const refuse = (cause: string, remedy: string): never => {
      throw new RenestError(`Cannot use --commit: ${cause}. ${remedy} Nothing was written.`);
    };
    const found = spawnSync("git", ["rev-parse", "--show-toplevel", "--show-prefix"], { cwd: root, encoding: "utf8" });
    if (found.error) refuse("git is not installed", "Install it, or use --write.");
    if (found.status !== 0) refuse(`git finds no repository for ${root} (${firstLine(found.stderr)})`, "Use --write.");
    [this.top = root, this.prefix = ""] = found.stdout.split("\n");
    if (!this.succeeds("rev-parse", "--verify", "HEAD"))
      refuse("the repository has no commit yet", "Commit the project first.");
    for (const [head, work] of Object.entries(UNDER_WAY))
      if (this.succeeds("rev-parse", "--verify", head)) refuse(`a ${work} is under way`, "Finish or abort it first.");
    if (!this.succeeds("var", "GIT_AUTHOR_IDENT"))
      refuse("git does not know who you are", "Set user.name and user.email with `git config`.");
  }

  /** Throws if a commit of these files would hold anything but the run's work. */
  assertClean(deltas: readonly FileDelta[]): void {
    const status = this.git(["status", "--porcelain", "-z", "--no-renames", "--untracked-files=no"]);
    const changed = new Set(status.split("\0").map((line) => line.slice(3)));
    const tracked = this.trackedEntries();
    // Git reports no change in a file that it has been told to overlook.
    const overlooked = [...tracked].flatMap(([path, { tag }]) => (tag === "H" ? [] : path));
    const sources = deltas.flatMap(({ before }) => (before ? this.prefix + before.path : []));
    const dirty = [
      ...this.pathsOf(deltas).filter((path) => changed.has(path) || overlooked.includes(path)),
      ...sources.filter((path) => !tracked.has(path)),
    ];
    if (dirty.length === 0) return;
    const named = [...new Set(dirty)].map((path) => path.slice(this.prefix.length));
    const list = firstFew(named, PATHS_NAMED);
    throw new RenestError(
      `Cannot use --commit: the run would change ${list}, where there is work that is not committed in this repository. Commit or stash that first, or use --write. Nothing was written.`,
    );
  }

  /** The files must have been written. What else is staged stays staged, since the commits use an index of their own. */
  commit(deltas: readonly FileDelta[], changes: readonly { transform: string; title: string }[]): Committed {
    const moves = deltas.flatMap(({ before, after }) =>
      before && before.path !== after.path ? { from: this.prefix + before.path, to: this.prefix + after.path } : [],
    );
    const hasEdits = deltas.some(({ before, after }) => before?.text !== after.text);
    const messages = messagesFor(changes, moves.length, hasEdits);
    const tracked = this.trackedEntries();
    const index = resolve(this.top, this.git(["rev-parse", "--git-path", "index"]).trim());
    const scratch = mkdtempSync(`${index}-renest-`);
    const env = { GIT_INDEX_FILE: join(scratch, "index") };
    const commits: Committed["commits"] = [];
    const commitAs = ({ subject, body }: Message, paths: readonly string[]): void => {
      writeFileSync(join(scratch, "message"), `${subject}\n\n${body}\n`);
      // Hooks print, and signing may ask for a passphrase.
      const { status } = spawnSync(
        "git",
        ["commit", "--quiet", "--cleanup=whitespace", "--file", join(scratch, "message")],
        {
          cwd: this.top,
          env: { ...process.env, ...env },
          stdio: ["inherit", 2, 2],
        },
      );
      if (status !== 0) throw new RenestError("`git commit` failed, as it does when a hook rejects a commit");
      commits.push({ hash: this.git(["rev-parse", "HEAD"]).trim(), subject });
      this.git(
        ["--literal-pathspecs", "reset", "--quiet", "--pathspec-from-file=-", "--pathspec-file-nul"],
        nulSeparated(paths),
      );
    };
    try {
      copyFileSync(index, env.GIT_INDEX_FILE);
      this.git(["read-tree", "--reset", "HEAD"], "", env);
      if (moves.length > 0) {
        const entryOf = (from: string): string => tracked.get(from)?.entry ?? "";
        const removals = moves.map(({ from }) => `${entryOf(from).replace(/^\d+/, "0")}\t${from}`);
        const additions = moves.map(({ from, to }) => `${entryOf(from)}\t${to}`);
        this.git(["update-index", "-z", "--index-info"], nulSeparated([...removals, ...additions]), env);
        commitAs(
          messages.moves,
          moves.flatMap(({ from, to }) => [from, to]),
        );
      }
      if (hasEdits) {
        this.git(["update-index", "--add", "--remove", "-z", "--stdin"], nulSeparated(this.pathsOf(deltas)), env);
        commitAs(messages.edits, this.pathsOf(deltas));
      }
      return { commits };
    } catch (error) {
      const state =
        commits.length === 0
          ? "The files are rewritten, and nothing is committed. Fix the cause, run `renest undo`, and run this command again."
          : `The files are rewritten, and "${commits.at(-1)?.subject}" is committed. The rest is in your work tree: fix the cause, and commit it with \`git add\` and \`git commit\`.`;
      return { commits, failure: `${messageOf(error)}. ${state}` };
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }

  private pathsOf(deltas: readonly FileDelta[]): string[] {
    return [...new Set(deltas.flatMap(({ before, after }) => [(before ?? after).path, after.path]))].map(
      (path) => this.prefix + path,
    );
  }

  /** By path: git's letter for the state of the file, and its mode and hash. */
  private trackedEntries(): Map<string, { tag: string; entry: string }> {
    const lines = this.git(["ls-files", "--stage", "-v", "-z"]).split("\0").slice(0, -1);
    return new Map(
      lines.map((line) => {
        const tab = line.indexOf("\t");
        return [line.slice(tab + 1), { tag: line.charAt(0), entry: line.slice(2, tab) }];
      }),
    );
  }

  private succeeds(...args: string[]): boolean {
    return spawnSync("git", args, { cwd: this.top }).status === 0;
  }

  private git(args: string[], input: string = "", env: Record<string, string> = {}): string {
    const options = { cwd: this.top, input, env: { ...process.env, ...env }, maxBuffer: Infinity };
    const { status, stdout, stderr } = spawnSync("git", args, { ...options, encoding: "utf8" });
    if (status !== 0)
      throw new RenestError(`\`git ${args.find((each) => !each.startsWith("-"))}\` failed: ${firstLine(stderr)}`);
    return stdout;
  }
}

function nulSeparated(lines: readonly string[]): string {
  return lines.map((line) => `${line}\0`).join("");
}

function firstLine(text: string): string {
  return text.trim().split("\n")[0] ?? "";
}

function messagesFor(
  changes: readonly { transform: string; title: string }[],
  moved: number,
  hasEdits: boolean,
): Record<"moves" | "edits", Message> {
  const commands = [...new Set(changes.map(({ transform }) => transform))].join(", ");
  const [only] = changes.length === 1 ? changes : [];
  const title =
    only && only.title.length <= SUBJECT_LENGTH - " (moves only)".length ? only.title : `Apply renest ${commands}`;
  const list = title === only?.title ? "" : `${changes.map((change) => `- ${change.title}\n`).join("")}\n`;
  const origin = `${list}Made with renest ${commands}.`;
  if (!hasEdits) return { moves: { subject: title, body: origin }, edits: { subject: title, body: origin } };
  return {
    moves: {
      subject: `${title} (moves only)`,
      body: `This moves ${counted(moved, "file")} and changes no contents, so that git can follow\nthe history. The code works again with the next commit.`,
    },
    edits: { subject: title, body: origin },
  };
}
