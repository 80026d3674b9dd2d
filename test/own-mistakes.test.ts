import { describe, expect, test } from "vitest";
import { field, openFiles, plan, walk } from "../src/index.js";

const FILES = { "a.rb": "class Fee\n  def rate = 1\nend\n" };
const EDIT = { path: "a.rb", start: 23, end: 24, text: "2" };
const planOf = async (result) => plan(await openFiles(FILES), { name: "mine", description: "", run: () => result });
const one = (change) => ({ changes: [{ title: "Mine", ...change }] });

describe("a transform's result", () => {
  test.each([
    [one({ edit: [EDIT] }), /"mine".*"Mine".*`edit`.*Did you mean "edits"\?/],
    [one({ edit: EDIT, moves: [] }), /Did you mean "edits"\?/],
    [one({ new_files: [{ path: "b.rb", text: "" }] }), /Did you mean "newFiles"\?/],
    [one({ replacements: [EDIT] }), /`replacements`.*edits, shifts/],
    [one(EDIT), /`path`.*edits, shifts/],
    [{ change: one({ edits: [EDIT] }).changes }, /`change`.*Did you mean "changes"\?/],
    [{ title: "Mine", edits: [EDIT] }, /`edits`.*changes, skipped/],
    [one({ shifts: [{ path: "a.rb", start: 0, end: 24, level: 1 }] }), /`levels`/],
    [one({ transfers: [{ path: "a.rb", start: 0, end: 24, too: {} }] }), /`to`/],
    [one({ renames: [{ old: "Fee", to: "Levy" }] }), /not a constant's name/],
    [one({ edits: [undefined] }), /right shape/],
  ])("%j is an error", async (result, message) => {
    await expect(planOf(result)).rejects.toMatchObject({
      name: "RenestError",
      message: expect.stringMatching(message),
    });
  });

  test.each([
    [one({ edits: [EDIT], edit: true }), 1],
    [one({ edits: [], edited: 0, owner: "me" }), 0],
    [one({ owner: { team: "a" } }), 0],
    [{ changes: [], changed: 0 }, 0],
    [{ seen: ["a.rb"] }, 0],
    [{}, 0],
  ])("%j may have keys of its own", async (result, count) => {
    expect((await planOf(result)).changes).toHaveLength(count);
  });
});

test.each([
  ["a.rb", "# é😀\ndef größe = 1\n"],
  ["prism.rb", "def größe = a %(B)\n"],
  ["a.html.erb", "<p>é</p><% def größe = 1 %>"],
])("the nodes of %s have their text", async (path, text) => {
  const project = await openFiles({ [path]: text });
  const { root, comments } = await project.tree(project.file(path));
  const names = [];
  walk(root, (node) => {
    expect(node.text).toBe(text.slice(node.start, node.end));
    if (node.type === "method") names.push(field(node, "name").text);
  });
  expect(names).toEqual(["größe"]);
  expect(comments.map((comment) => comment.text)).toEqual(text.match(/#.*/g) ?? []);
  expect(JSON.stringify(root)).not.toContain("größe");
});
