import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { undo } from "../src/index.js";
import { folderWith, read, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";

const FILES = { Gemfile: "", "lib/fee.rb": "class Fee; end\n", "a.rb": "Fee.new\n", "b.rb": "Fee.name\n" };
const RENAME = ["rename", "Fee", "Levy", "--write"];

function renamed() {
  const root = folderWith(FILES);
  renest(root, RENAME);
  return root;
}

test("undo names the command that it takes back", () => {
  expect(renest(renamed(), ["undo"]).stderr).toMatch(
    /^Took back "Rename Fee to Levy" \(`renest rename Fee Levy --write`, \d{4}-\d\d-\d\d \d\d:\d\d\): 4 paths restored/,
  );
  const { summary } = JSON.parse(renest(renamed(), ["undo", "--format", "json"]).stdout);
  expect(summary).toMatchObject({ undone: true, command: "renest rename Fee Levy --write" });
  expect(Date.now() - Date.parse(summary.time)).toBeLessThan(600_000);
});

test("the advice for later edits restores every file and loses no edit", () => {
  const root = renamed();
  const edits = { "lib/levy.rb": "class Levy; RATE = 1; end\n", "a.rb": "Levy.new(1)\n" };
  writeFiles(root, edits);
  rmSync(join(root, "b.rb"));
  const refusal = renest(root, ["undo"]);
  expect(refusal.status).toBe(2);
  expect(refusal.stderr).toContain("`renest rename Fee Levy --write`");
  expect(refusal.stderr).not.toContain("stash");

  const { status, stderr } = renest(root, ["undo", /again with (--[\w-]+)/.exec(refusal.stderr)[1]]);
  expect(status).toBe(0);
  expect(snapshot(root)).toEqual(FILES);
  const folder = /\S*\.renest\/[\w-]+/.exec(stderr)[0];
  expect(snapshot(folder)).toEqual(edits);

  // The copies are no part of the project, and a second set does not replace them.
  expect(renest(root, RENAME).status).toBe(0);
  writeFiles(root, { "a.rb": "second\n" });
  const { setAside } = undo(root, { setAside: true });
  expect(read(root, `${setAside.folder}/a.rb`)).toBe("second\n");
  expect(snapshot(folder)).toEqual(edits);
});

test("--list shows the runs, the latest first, and changes nothing", () => {
  const root = renamed();
  renest(root, ["rename", "Levy", "Toll", "--write", "--assume", "A=class, B=module"]);
  const before = snapshot(root);
  const { status, stdout } = renest(root, ["undo", "--list"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /Levy Toll --write --assume 'A=class, B=module'\n.*Rename Levy to Toll.*\n.*Fee Levy --write\n/,
  );
  expect(JSON.parse(renest(root, ["undo", "--list", "--format", "json"]).stdout).runs).toMatchObject([
    { title: "Rename Levy to Toll", paths: 4, interrupted: false },
    { command: "renest rename Fee Levy --write" },
  ]);
  expect(snapshot(root)).toEqual(before);
  expect(renest(folderWith(FILES), ["undo", "--list"])).toEqual({
    status: 0,
    stdout: "",
    stderr: "There is no run to undo.\n",
  });
});

test("--list copes with old, interrupted, damaged and odd journals", () => {
  const old = readFileSync(join(REPOSITORY, "fixtures/formats/1.journal"), "utf8");
  const root = folderWith({
    ...FILES,
    ".renest/1.journal": old,
    ".renest/2.journal": "nonsense",
    ".renest/3.journal": old.replace('"title"', '"command":"renest \\u001b[2J","time":"soon","title"'),
    ".renest/4.pending": old.replace('"title"', '"command":{},"time":7,"title"'),
  });
  const { status, stdout } = renest(root, ["undo", "--list"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/interrupted[^]*renest \\x1b\[2J[^]*2\.journal: it is damaged[^]*Example/);
  expect(stdout).not.toMatch(/\x1b|NaN|undefined|object/);
});
