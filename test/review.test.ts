import { describe, expect, test } from "vitest";
import { folderWith, read, snapshot, writeFiles } from "./support/files.js";
import { hasTerminal, onTerminal } from "./support/terminal.js";

const FILES = {
  Gemfile: "",
  "shop.rb": "LIMIT = 1\nmodule Shop; LIMIT = 2; end\n",
  "a/a.rb": `class Shop::A\n${"  def plain = 1\n".repeat(9)}  def limit = LIMIT\nend\n`,
  "a/b.rb": `class Shop::B\n  # ${"long ".repeat(30)}\nend\n`,
  "c/c.rb": "class Shop::C\nend\n",
};

const nested = (root) =>
  Object.entries(snapshot(root)).flatMap(([path, text]) => (text.startsWith("module Shop\n") ? path : []));

describe.skipIf(!hasTerminal)("the review", () => {
  test("shows each change in colour, folded, with the reason for each respelling", async () => {
    const root = folderWith(FILES);
    const { status, screen, text } = await onTerminal(root, "nest", [
      ["1 of 3", "y", () => expect(snapshot(root)).toEqual(FILES)],
      ["2 of 3", "n"],
      ["3 of 3", "y", () => expect(snapshot(root)).toEqual(FILES)],
    ]);
    expect(status).toBe(0);
    expect(nested(root)).toEqual(["a/a.rb", "c/c.rb"]);
    expect(screen).toContain("\x1b[32m+     def limit = \x1b[7m::\x1b[27mLIMIT");
    expect(text).toContain("LIMIT would now find Shop::LIMIT");
    expect(text).not.toMatch(/\+ +def plain/);
    expect(text.match(/^.*long long.*…/m)[0]).toHaveLength(80);
    expect(text).toContain("Made 2 changes in 2 files");
  });

  test("gives way to a plain report where standard error goes to a file", async () => {
    const root = folderWith({ ...FILES, "plugin.rb": "class Widget::Plugin; end\n" });
    const { screen } = await onTerminal(root, "nest 2>report.txt", [], { CI: undefined, FORCE_COLOR: undefined });
    expect(screen).toContain("\x1b[32m+module Shop");
    expect(snapshot(root)["report.txt"]).toContain("plugin.rb:1:1: skipped [unknown-namespace]");
  });

  test("has keys for help and the full diff, and honours NO_COLOR", async () => {
    const root = folderWith(FILES);
    const { screen } = await onTerminal(
      root,
      "nest",
      [
        ["1 of 3", "?"],
        ["Go back", "d"],
        ["1 of 3", "a"],
      ],
      { NO_COLOR: "1" },
    );
    expect(screen).toMatch(/\+ +def plain/);
    expect(screen).not.toMatch(/\x1b\[\d+m/);
    expect(nested(root)).toHaveLength(3);
  });

  test.each([
    ["yq", ["a/a.rb"]],
    ["fn", ["a/a.rb", "a/b.rb"]],
    ["ybnxny", ["c/c.rb"]],
    ["q", []],
  ])("takes the keys %s typed ahead", async (keys, expected) => {
    const root = folderWith(FILES);
    expect((await onTerminal(root, "nest", [["1 of 3", keys]])).status).toBe(0);
    expect(nested(root)).toEqual(expected);
  });

  test("writes nothing after Ctrl-C", async () => {
    const root = folderWith(FILES);
    const { status, text } = await onTerminal(root, "nest", [
      ["1 of 3", "y"],
      ["2 of 3", "\x03"],
    ]);
    expect(text).toContain("Nothing was written");
    expect(status).toBe(130);
    expect(snapshot(root)).toEqual(FILES);
  });

  test("keeps an edit that is made while it is open", async () => {
    const root = folderWith(FILES);
    const { status, text } = await onTerminal(root, "nest", [
      ["1 of 3", "a", () => writeFiles(root, { "c/c.rb": "# mine\n" })],
    ]);
    expect(text).toContain("c/c.rb has changed since renest read it");
    expect(status).toBe(2);
    expect(snapshot(root)).toEqual({ ...FILES, "c/c.rb": "# mine\n" });
  });

  test.each(["shop.rb", "new.rb"])(
    "writes nothing if %s, which it only reads, is written while it is open",
    async (path) => {
      const root = folderWith(FILES);
      const edit = { [path]: "module Shop; String = 1; end\n" };
      const { status, text } = await onTerminal(root, "nest", [["1 of 3", "a", () => writeFiles(root, edit)]]);
      expect(text).toContain(`${path} has changed since renest read it`);
      expect([status, snapshot(root)]).toEqual([2, { ...FILES, ...edit }]);
    },
  );

  test("lets the steps of a recipe see what was declined", async () => {
    const recipe =
      "version: 1\nsteps:\n  - { transform: rename, from: Shop::C, to: Shop::D }\n  - { transform: nest, paths: c }\n";
    const root = folderWith({ ...FILES, "recipe.yml": recipe });
    await onTerminal(root, "run recipe.yml", [
      ["Rename Shop::C", "n"],
      ["Nest Shop::C", "y"],
    ]);
    expect(read(root, "c/c.rb")).toBe("module Shop\n  class C\n  end\nend\n");
  });
});
