import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { nest, openProject, plan, rename, undo } from "../src/index.js";
import { BIN, folderWith, read, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";

const FILES = {
  Gemfile: "",
  "lib/old/fee.rb": "module Old\n  class Fee; end\nend\n",
  "main.rb": 'require_relative "lib/old/fee"\np Old::Fee\n',
};
const WRITE = ["rename", "Old::Fee", "New::Fee", "--write"];
const PRELOAD = `--require "${join(REPOSITORY, "test/support/faulty-disk.cjs")}"`;
const withFault = (root, args, fault) => renest(root, args, { env: { NODE_OPTIONS: PRELOAD, FAULT: fault } });
const planRename = async (root) => plan(await openProject(root), rename, { from: "Old::Fee", to: "New::Fee" });

/** Starts a write, and waits until it has stopped at the fault or has ended. */
async function pausedWrite(root, fault) {
  const env = { ...process.env, NODE_OPTIONS: PRELOAD, FAULT: `wait:${fault}` };
  const child = spawn(process.execPath, [BIN, ...WRITE], { cwd: root, env });
  onTestFinished(() => child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const ended = once(child, "close");
  await once(child.stderr, "data");
  const resume = async () => {
    // The run reports the fault just before it stops, so one signal could come too early.
    const waking = setInterval(() => child.kill("SIGCONT"), 20);
    const [status] = await ended;
    clearInterval(waking);
    return { status, stderr };
  };
  return { pid: child.pid, isPaused: stderr.startsWith("STRUCK"), resume };
}

async function applied() {
  const root = folderWith(FILES);
  await (await planRename(root)).apply();
  return root;
}

function expectOriginal(root) {
  expect(snapshot(root)).toEqual(FILES);
  expect(readdirSync(join(root, "lib"))).toEqual(["old"]);
}

describe("a run that is killed", () => {
  test("at any point of a write is reported, and undo restores every byte", async () => {
    const finished = snapshot(await applied());
    let halfWritten = 0;
    for (let moment = 1; ; moment++) {
      const root = folderWith(FILES);
      if (!withFault(root, WRITE, `kill:${moment}`).stderr.includes("STRUCK")) break;
      if (![FILES, finished].some((state) => JSON.stringify(state) === JSON.stringify(snapshot(root)))) {
        halfWritten++;
        expect(renest(root, ["nest"])).toMatchObject({
          status: 2,
          stderr: expect.stringContaining("Run `renest undo`"),
        });
      }
      undo(root);
      expectOriginal(root);
    }
    expect(halfWritten).toBeGreaterThan(1);
  });

  test("at any point of an undo is finished by the next undo", async () => {
    let moment = 1;
    for (; ; moment++) {
      const root = await applied();
      if (!withFault(root, ["undo"], `kill:${moment}`).stderr.includes("STRUCK")) break;
      undo(root);
      expectOriginal(root);
    }
    expect(moment).toBeGreaterThan(8);
  });
});

describe("a write that cannot be made", () => {
  test("as the disk fills at any point leaves the project whole", async () => {
    const finished = snapshot(await applied());
    let failures = 0;
    for (let moment = 1; ; moment++) {
      const root = folderWith(FILES);
      const { status, stderr } = withFault(root, WRITE, `ENOSPC:${moment}`);
      if (!stderr.includes("STRUCK")) break;
      if (status === 0) expect(snapshot(root)).toEqual(finished);
      else {
        failures++;
        expect(stderr).toMatch(/Cannot write .*: the disk is full\. Free some space/);
        expectOriginal(root);
        expect(undo(root)).toBeUndefined();
      }
    }
    expect(failures).toBeGreaterThan(6);
  });

  // Only Linux lets a process mount a small file system for itself, and some systems turn that off.
  const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "tmpfs", tmpdir()]).status === 0;

  test.skipIf(!canMount)("as a real disk runs out of blocks or of files leaves the project whole", async () => {
    const script = join(REPOSITORY, "test/support/full-disk.js");
    const given = JSON.stringify({ files: FILES, args: WRITE });
    const run = spawnSync("unshare", ["-rm", process.execPath, script, BIN, folderWith(), given], { encoding: "utf8" });
    expect(run.stderr).toBe("");
    const tries = JSON.parse(run.stdout);
    const own = (files) => Object.fromEntries(Object.entries(files).filter(([path]) => !path.startsWith(".renest/")));
    const finished = snapshot(await applied());
    for (const { command, resource, left, status, stderr, before, after, retry, last } of tries) {
      const label = `${command} with ${left} ${resource} left: ${stderr}`;
      expect([retry, own(last)], label).toEqual([0, command === "undo" ? FILES : finished]);
      if (status === 0) continue;
      expect([status, own(after)], label).toEqual([2, own(before)]);
      expect(stderr, label).toMatch(/^renest: Cannot write .*: the disk is full\. Free some space[^\n]*\n$/);
      // Nothing is left for git to list, or for the next run to wait for.
      expect(
        Object.keys(after).filter((path) => !(path in before) && after[path] !== "*\n"),
        label,
      ).toEqual([]);
    }
    const outcomes = new Set(tries.map(({ command, resource, status }) => `${command} ${resource} ${status}`));
    expect(outcomes.size).toBe(8);
  });

  test("as the system refuses the bytes leaves the project whole", () => {
    const files = { ...FILES, "main.rb": FILES["main.rb"] + "# padding\n".repeat(5000) };
    const root = folderWith(files);
    const { status, stderr } = spawnSync("bash", ["-c", `trap '' XFSZ; ulimit -f 16; node "$0" "$@"`, BIN, ...WRITE], {
      cwd: root,
      encoding: "utf8",
    });
    expect(stderr).toContain("Cannot write main.rb");
    expect(status).toBe(2);
    expect(snapshot(root)).toEqual(files);
  });

  test.each(["main.rb", "lib/old", "lib"])("as %s is read-only leaves the project whole", async (path) => {
    const root = folderWith(FILES);
    chmodSync(join(root, path), 0o555);
    await expect((await planRename(root)).apply()).rejects.toThrow(`${path} is read-only`);
    chmodSync(join(root, path), 0o755);
    expectOriginal(root);
  });

  test.each([
    ["edited", (root) => writeFiles(root, { "main.rb": "mine" }), "main.rb has changed"],
    ["deleted", (root) => rmSync(join(root, "main.rb")), "main.rb has changed"],
    ["made", (root) => writeFiles(root, { "lib/new/fee.rb": "mine" }), "lib/new/fee.rb has changed"],
    ["linked", (root) => symlinkSync(folderWith(), join(root, "lib/new")), "lib/new is a link"],
  ])("as a file was %s since it was read changes nothing", async (_, meddle, words) => {
    const root = folderWith(FILES);
    const planned = await planRename(root);
    meddle(root);
    const before = snapshot(root);
    await expect(planned.apply()).rejects.toThrow(words);
    expect(snapshot(root)).toEqual(before);
  });

  test("as another run is writing says so, and that run ends well", async () => {
    const root = folderWith(FILES);
    const first = await pausedWrite(root, "6");
    expect(renest(root, WRITE)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`Another renest run is writing in this project (process ${first.pid})`),
    });
    expect((await first.resume()).status).toBe(0);
    expect(snapshot(root)).toEqual(snapshot(await applied()));
  });

  test("as two runs clear one stale lock lets just one of them write", async () => {
    const finished = snapshot(await applied());
    const winners = new Set();
    for (let moment = 1; moment <= 5; moment++) {
      const root = folderWith({ ...FILES, ".renest/.gitignore": "*\n", ".renest/lock": "nonsense" });
      const first = await pausedWrite(root, `${moment}`);
      const second = await pausedWrite(root, "1:renameSync");
      const [loser, winner] = second.isPaused ? [first, second] : [second, first];
      expect(await loser.resume(), `at ${moment}`).toEqual({
        status: 2,
        stderr: expect.stringContaining(`Another renest run is writing in this project (process ${winner.pid})`),
      });
      expect((await winner.resume()).status).toBe(0);
      expect(snapshot(root)).toEqual(finished);
      winners.add(winner === first);
    }
    expect(winners.size).toBe(2);
  });

  test("goes ahead after a run was killed while it cleared a stale lock", async () => {
    const root = folderWith({ ...FILES, ".renest/.gitignore": "*\n", ".renest/lock": "nonsense" });
    expect(withFault(root, WRITE, "kill:1:rmSync").stderr).toBe("STRUCK\n");
    expect(renest(root, WRITE).status).toBe(0);
    expect(readdirSync(join(root, ".renest")).filter((name) => name.startsWith("lock"))).toEqual([]);
  });

  test.each([`${spawnSync("true").pid} ${hostname()}\n`, "nonsense"])(
    "goes ahead over the stale lock %j",
    async (lock) => {
      const root = folderWith({ ...FILES, ".renest/lock": lock });
      await (await planRename(root)).apply();
      expect(read(root, "main.rb")).toContain("New::Fee");
    },
  );
});

describe("undo", () => {
  test("refuses to destroy later edits, and works once they are gone", async () => {
    const root = await applied();
    const written = snapshot(root);
    writeFiles(root, { "main.rb": "mine" });
    expect(() => undo(root)).toThrow("main.rb changed after renest's run");
    expect(snapshot(root)).toEqual({ ...written, "main.rb": "mine" });
    writeFiles(root, written);
    chmodSync(join(root, "main.rb"), 0o700);
    undo(root);
    expectOriginal(root);
    expect(statSync(join(root, "main.rb")).mode & 0o777).toBe(0o700);
  });

  test("does not call a journal damaged that it may not read", async () => {
    const root = await applied();
    const { status, stderr } = withFault(root, ["undo"], "EACCES:1:readFileSync:.journal");
    expect([status, stderr]).toEqual([2, expect.stringMatching(/Cannot read .*1\.journal: permission is denied/)]);
  });

  test("takes back one run after another, and git sees no trace of the journal", async () => {
    const root = await applied();
    writeFiles(root, { "more.rb": "class New::More; end\n" });
    await (await plan(await openProject(root), nest)).apply();
    spawnSync("git", ["init", "-q"], { cwd: root });
    expect(spawnSync("git", ["status", "--porcelain"], { cwd: root, encoding: "utf8" }).stdout).not.toContain(
      ".renest",
    );
    expect([undo(root).title, undo(root).title, undo(root)]).toEqual([
      "Nest New::More",
      "Rename Old::Fee to New::Fee",
      undefined,
    ]);
    expect(snapshot(root)).toEqual({ ...FILES, "more.rb": "class New::More; end\n" });
  });

  test.each([
    ["lib/old/fee.rb", "../escaped.rb", "outside the project"],
    ["lib/old/fee.rb", ".git/hooks/pre-commit", "outside the project"],
    ["lib/old/fee.rb", "out/escaped.rb", "out is a link"],
    ['"version":1', '"version":2', "Upgrade renest"],
    ["class Fee", "class Foo", "is damaged"],
    ['"entries"', '"other"', "is damaged"],
  ])("does not trust a journal in which %s became %s", async (from, to, words) => {
    const root = await applied();
    const outside = folderWith();
    symlinkSync(outside, join(root, "out"));
    const journal = join(root, ".renest/1.journal");
    writeFileSync(journal, readFileSync(journal, "utf8").replace(from, to));
    const before = snapshot(root);
    expect(() => undo(root)).toThrow(words);
    expect([snapshot(root), snapshot(outside), existsSync(join(root, "../escaped.rb"))]).toEqual([before, {}, false]);
  });

  test("opens a journal of format 1", () => {
    const root = folderWith({ "a.rb": "new\n", ".renest/1.journal": read(REPOSITORY, "fixtures/formats/1.journal") });
    expect(undo(root)).toEqual({ title: "Example", paths: ["a.rb"] });
    expect(read(root, "a.rb")).toBe("old\n");
  });

  test("keeps no journal behind a link", async () => {
    const [root, outside] = [folderWith(FILES), folderWith()];
    symlinkSync(outside, join(root, ".renest"));
    await expect((await planRename(root)).apply()).rejects.toThrow("is a link or a file");
    expect(snapshot(outside)).toEqual({});
  });
});
