import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, read, renest, snapshot, writeFiles } from "./support/files.js";

const FILES = {
  Gemfile: "",
  "lib/fee.rb": `class Fee\n${["a", "b", "c", "d"].map((name) => `  def ${name} = 1\n`).join("")}end\n`,
  "lib/till [1].rb": "class Till\n  def fee = Fee.new\nend\n",
  "notes.txt": "old\n",
};
const RENAME = ["rename", "Fee", "Billing::Fee", "--commit"];

function repository(files = FILES) {
  const root = folderWith(files);
  const git = (...args) => execFileSync("git", args, { cwd: root, encoding: "utf8" }).trimEnd();
  git("init", "-q");
  for (const [key, value] of Object.entries({
    "user.name": "test",
    "user.email": "test@example.com",
    "commit.gpgsign": "false",
    "core.hooksPath": ".git/hooks",
  }))
    git("config", key, value);
  git("add", "-A");
  git("commit", "-qm", "Start");
  return { root, git, subjects: () => git("log", "--format=%s").split("\n") };
}

function addHook(root, script) {
  writeFiles(root, { ".git/hooks/pre-commit": `#!/bin/sh\n${script}\n` });
  chmodSync(join(root, ".git/hooks/pre-commit"), 0o755);
}

test("commits the moves and then the edits, so that git keeps the history", () => {
  const { root, git, subjects } = repository();
  const { status, stdout } = renest(root, [...RENAME, "--format", "json"]);
  expect(status).toBe(0);
  expect(subjects()).toEqual(["Rename Fee to Billing::Fee", "Rename Fee to Billing::Fee (moves only)", "Start"]);
  expect(JSON.parse(stdout).summary.commits).toEqual([git("rev-parse", "HEAD~"), git("rev-parse", "HEAD")]);
  expect(git("show", "--name-status", "--format=", "HEAD~")).toBe("R100\tlib/fee.rb\tlib/billing/fee.rb");
  expect(git("log", "--follow", "--format=%s", "lib/billing/fee.rb")).toContain("Start");
  expect(git("blame", "-w", "lib/billing/fee.rb").match(/^\^.*def /gm)).toHaveLength(4);
  expect(git("status", "--porcelain")).toBe("");
  expect(readdirSync(join(root, ".git")).filter((name) => name.includes("renest"))).toEqual([]);
});

test("commits nothing else, and leaves what was staged staged", () => {
  const { root, git } = repository();
  writeFiles(root, { "notes.txt": "staged\n", "new.txt": "" });
  git("add", "notes.txt");
  expect(renest(root, RENAME).status).toBe(0);
  expect(git("status", "--porcelain")).toBe("M  notes.txt\n?? new.txt");
  expect(git("show", "HEAD:notes.txt")).toBe("old");
});

test("works in a subfolder of the repository, with an alias at the old path", () => {
  const { root, git } = repository(
    Object.fromEntries(Object.entries(FILES).map(([path, text]) => [`web/${path}`, text])),
  );
  expect(renest(join(root, "web"), [...RENAME, "--aliases"]).status).toBe(0);
  expect(git("show", "--name-status", "--format=", "HEAD~")).toBe("R100\tweb/lib/fee.rb\tweb/lib/billing/fee.rb");
  expect(git("show", "HEAD:web/lib/fee.rb")).toContain("The old name of Billing::Fee");
  expect(git("status", "--porcelain")).toBe("");
});

test("makes one commit where nothing moves", () => {
  const { root, subjects } = repository({ Gemfile: "", "a.rb": "module A; end\nclass A::B\nend\n" });
  expect(renest(root, ["nest", "--commit"]).status).toBe(0);
  expect(subjects()).toEqual(["Nest A::B", "Start"]);
});

test.each([
  ["is edited", "lib/till [1].rb", () => {}],
  ["is staged", "lib/till [1].rb", (git) => git("add", "-A")],
  ["git is told to overlook", "lib/fee.rb", (git) => git("update-index", "--assume-unchanged", "lib/fee.rb")],
  ["is not tracked", "lib/new.rb", () => {}],
])("refuses to touch a file that %s", (_, path, prepare) => {
  const { root, git, subjects } = repository();
  const files = { ...FILES, [path]: `${FILES[path] ?? ""}Fee.new\n` };
  writeFiles(root, files);
  prepare(git);
  expect(renest(root, RENAME)).toMatchObject({ status: 2, stderr: expect.stringContaining(`would change ${path},`) });
  expect([subjects(), snapshot(root)]).toEqual([["Start"], files]);
});

test("refuses outside a repository", () => {
  const root = folderWith(FILES);
  expect(renest(root, RENAME)).toMatchObject({ status: 2, stderr: expect.stringContaining("no repository") });
  expect(snapshot(root)).toEqual(FILES);
});

test("after a hook rejects the first commit, its advice works", () => {
  const { root, git, subjects } = repository();
  addHook(root, "echo too long >&2; exit 1");
  const { status, stderr } = renest(root, RENAME);
  expect([status, subjects()]).toEqual([2, ["Start"]]);
  expect(stderr).toMatch(/too long[^]*rewritten, and nothing is committed/);
  expect(read(root, "lib/billing/fee.rb")).toContain("module Billing");
  addHook(root, "exit 0");
  renest(root, ["undo"]);
  expect([renest(root, RENAME).status, subjects().length, git("status", "--porcelain")]).toEqual([0, 3, ""]);
});

test("after a hook rejects the second commit, the edits wait in the work tree", () => {
  const { root, git } = repository();
  addHook(root, "! git diff --cached | grep -q Billing");
  const { status, stderr } = renest(root, RENAME);
  expect(status).toBe(2);
  expect(stderr).toContain('"Rename Fee to Billing::Fee (moves only)" is committed');
  expect(git("status", "--porcelain")).toBe(' M lib/billing/fee.rb\n M "lib/till [1].rb"');
});

test("undo restores the files and leaves the commits", () => {
  const { root, subjects } = repository();
  renest(root, RENAME);
  expect(renest(root, ["undo"]).status).toBe(0);
  expect([snapshot(root), subjects().length]).toEqual([FILES, 3]);
});

test("an open branch comes along as the manual says", () => {
  const { root, git } = repository({
    ...FILES,
    "recipe.yml": "version: 1\nsteps:\n  - { transform: rename, from: Fee, to: Billing::Fee }\n",
  });
  const main = git("branch", "--show-current");
  git("checkout", "-qb", "open");
  writeFiles(root, { "lib/fee.rb": FILES["lib/fee.rb"].replace("b = 1", "b = 2"), "lib/tax.rb": "Fee.new\n" });
  git("add", "-A");
  git("commit", "-qm", "Work");
  git("checkout", "-q", main);
  renest(root, ["run", "recipe.yml", "--commit"]);
  git("checkout", "-q", "open");
  renest(root, ["run", "recipe.yml", "--commit"]);
  git("merge", "-q", "--no-edit", "-s", "ours", main);
  expect(git("diff", main, "--unified=0").match(/^[+-](?![+-]).*/gm)).toEqual([
    "-    def b = 1",
    "+    def b = 2",
    "+Billing::Fee.new",
  ]);
});
