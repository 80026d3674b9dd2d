import { mkdtempSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";

/** `CASE_FOLDING_DIR` names a folder on a real file system that ignores case, to use instead of the imitation. */
const REAL = process.env.CASE_FOLDING_DIR;
const preload = (name) => `--require "${join(REPOSITORY, "test/support", name)}"`;

function project(files, moves) {
  const root = REAL ? mkdtempSync(join(REAL, "renest-")) : folderWith();
  writeFiles(root, files);
  const change = { title: "Move", moves: Object.entries(moves).map(([from, to]) => ({ from, to })) };
  const tools = folderWith({
    "move.js": `export default { name: "move", run: () => (${JSON.stringify({ changes: [change] })}) }`,
  });
  const run = (args, fault = "kill:0") => {
    const NODE_OPTIONS = `${REAL ? "" : preload("case-folding-disk.cjs")} ${preload("faulty-disk.cjs")}`;
    return renest(root, [...args, "--root", root], { env: { NODE_OPTIONS, FOLD_CASE: root, FAULT: fault } });
  };
  return { root, move: (fault) => run(["run", join(tools, "move.js"), "--write"], fault), undo: () => run(["undo"]) };
}

const listing = (root) =>
  readdirSync(root, { recursive: true })
    .filter((path) => !path.startsWith(".renest"))
    .sort();

describe("where letter case does not count", () => {
  const files = { "Api/Key.txt": "key", "lib/Tax.txt": "tax", "lib/fee.txt": "fee" };

  test.each([
    ["lib/Tax.txt", "lib/tax.txt"],
    ["Api/Key.txt", "api/Key.txt"],
    ["Api/Key.txt", "api/key.txt"],
    ["Api/Key.txt", "api/token.txt"],
  ])("%s moves to %s, and undo brings back its spelling", (from, to) => {
    const { root, move, undo } = project(files, { [from]: to });
    const before = listing(root);
    expect(move()).toMatchObject({ status: 0 });
    const { [from]: text, ...others } = files;
    expect(snapshot(root)).toEqual({ ...others, [to]: text });
    expect(undo()).toMatchObject({ status: 0 });
    expect([snapshot(root), listing(root)]).toEqual([files, before]);
  });

  test.each([
    [{ "lib/Tax.txt": "LIB/Tax.txt" }, "LIB and lib differ only in letter case"],
    [{ "lib/fee.txt": "api/fee.txt" }, "api and Api differ only in letter case"],
    [{ "lib/fee.txt": "new/a.txt", "lib/Tax.txt": "new/A.txt" }, "differ only in letter case"],
    [{ "lib/fee.txt": "new/a.txt", "lib/Tax.txt": "New/b.txt" }, "differ only in letter case"],
    [{ "lib/fee.txt": "lib/tax.txt" }, "is in the way"],
  ])("the move %j is refused, as two names would be one", (moves, words) => {
    const { root, move } = project(files, moves);
    expect(move().stderr).toContain(words);
    expect(snapshot(root)).toEqual(files);
  });

  test("undo refuses, with nothing changed, when a folder cannot get its old spelling back", () => {
    const { root, move, undo } = project(files, { "Api/Key.txt": "api/key.txt" });
    move();
    writeFiles(root, { "api/mine.txt": "mine" });
    const before = snapshot(root);
    expect(undo()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Api and api differ only in letter case"),
    });
    expect(snapshot(root)).toEqual(before);
  });

  test("a change of spelling that is killed at any point is undone", () => {
    let moment = 1;
    for (; ; moment++) {
      const { root, move, undo } = project(files, { "Api/Key.txt": "api/key.txt" });
      if (!move(`kill:${moment}`).stderr.includes("STRUCK")) break;
      undo();
      expect(snapshot(root)).toEqual(files);
    }
    expect(moment).toBeGreaterThan(10);
  });
});
