import { join } from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { extendSelf, nest, openFiles, plan, planRecipe, rename } from "../src/index.js";
import { assertFixture, findFixtures } from "../src/testing.js";
import { blocksOf } from "./support/docs.js";
import { folderWith, gitApply, read, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";
import { runRuby } from "./support/ruby.js";

const FILES = {
  Gemfile: "",
  "lib/fee.rb": "class Fee\n  def amount = Rates.base\nend\n",
  "lib/rates.rb":
    "module Rates\n  extend self\n\n  def base = Table::BASE\nend\n\nclass Rates::Table\n  BASE = 5\nend\n",
  "main.rb": 'require_relative "lib/fee"\nrequire_relative "lib/rates"\np Fee.new.amount\n',
};
const recipeOf = (...steps) => `version: 1\nsteps:\n${steps.map((step) => `  - ${step}\n`).join("")}`;

describe("a recipe", () => {
  const STEPS = [
    "{ transform: rename, from: Fee, to: Billing::Fee }",
    "{ transform: rename, from: Billing::Fee, to: Billing::Levy }",
    "transform: nest",
    "transform: extend-self",
  ];

  test("builds each step on the last, keeps the output, is done after one run, and is undone at once", async () => {
    const root = join(folderWith(), "project");
    const files = { ...FILES, "recipe.yml": recipeOf(...STEPS) };
    writeFiles(root, files);
    const patched = folderWith(files);
    gitApply(patched, renest(patched, ["run", "recipe.yml"]).stdout);
    expect(await runRuby(root)).toBe("5\n");
    expect(renest(root, ["run", "recipe.yml", "--write"]).status).toBe(0);
    expect(await runRuby(root)).toBe("5\n");
    expect(read(root, "lib/billing/levy.rb")).toBe(
      "module Billing\n  class Levy\n    def amount = Rates.base\n  end\nend\n",
    );
    expect(read(root, "lib/rates.rb")).not.toMatch(/extend self|Rates::Table/);
    expect(snapshot(patched)).toEqual(snapshot(root));
    expect(renest(root, ["run", "recipe.yml", "--check"])).toMatchObject({
      status: 0,
      stdout: "",
      stderr: expect.stringContaining("Fee is already renamed to Billing::Fee"),
    });
    renest(root, ["undo"]);
    expect(snapshot(root)).toEqual(files);
  });

  test("that frees a name and uses it again is done after one run", async () => {
    const steps = [
      ["Fee", "Levy"],
      ["Rates", "Fee"],
    ].map(([from, to]) => ({ transform: rename, options: { from, to } }));
    const first = await planRecipe(await openFiles(FILES), steps);
    expect(first.changes).toHaveLength(2);
    expect(await planRecipe(first.result, steps)).toMatchObject({ changes: [], refused: false });
  });

  test("writes nothing if a step is refused", () => {
    const files = {
      ...FILES,
      "r.json": JSON.stringify(
        { version: 1, steps: [{ transform: "nest" }, { transform: "rename", from: "Fee", to: "Rates" }] },
        undefined,
        "\t",
      ),
    };
    const root = folderWith(files);
    expect(renest(root, ["run", "r.json", "--write"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Rates is already taken"),
    });
    expect(snapshot(root)).toEqual(files);
  });

  test("takes assume and strict for a step", () => {
    const run = (step) =>
      renest(
        folderWith({
          Gemfile: "",
          "a.rb": "class W::A; end\n",
          "r.yml": `\ufeff${recipeOf(step).replaceAll("\n", "\r\n")}`,
        }),
        ["run", "r.yml"],
      );
    expect(run("{ transform: nest, strict: true }").status).toBe(1);
    expect(run("{ transform: nest, strict: true, assume: W=class }")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("+class W\n"),
    });
  });

  test.each([
    ["r.YML", recipeOf("transform: nest\n    paths: lib").replaceAll("  ", "\t")],
    ["r.yml", Buffer.from(`\ufeff${recipeOf("transform: nest")}`, "utf16le")],
  ])("is read as people save it: %s", (name, content) => {
    expect(renest(folderWith({ ...FILES, [name]: content }), ["run", name]).stdout).toContain("+  class Table\n");
  });

  test("parses again only the files that a step touched, and can be narrowed", async () => {
    const project = await openFiles(FILES);
    const planned = await planRecipe(project, [{ transform: nest }, { transform: extendSelf }]);
    expect(planned.result.file("main.rb")).toBe(project.file("main.rb"));
    const { text } = (await planned.select(planned.changes.slice(1))).result.file("lib/rates.rb");
    expect([text.includes("class Rates::Table"), text.includes("class << self")]).toEqual([true, true]);
  });

  test.each([
    ["transform: nset", 'r.yml:4: there is no transform "nset". Did you mean "nest"?'],
    [
      "{ transform: pluralize, keep-stored-name: true }",
      'r.yml:4: the pluralize step has no key "keep-stored-name". Did you mean "keep-stored-names"?',
    ],
    ["{ transform: rename, from: Fee }", 'r.yml:4: the rename step needs the key "to"'],
    ["{ transform: extend-self, style: defself }", 'Did you mean "def-self"?'],
    ["{ transform: nest, paths: [../x] }", "inside the project"],
    ["transform: ./missing.ts", "r.yml:4: The transform"],
    ["nest", "r.yml:4: each entry of"],
  ])("is checked before any work: %s", (step, words) => {
    const root = folderWith({ ...FILES, "r.yml": recipeOf("transform: nest", step) });
    expect(renest(root, ["run", "r.yml", "--write"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
    expect(snapshot(root)).toMatchObject(FILES);
  });

  test.each([
    ["recipe.schema.json", "docs/scripting.md", "recipe.yml"],
    ["config.schema.json", "docs/commands.md", ".renest.yml"],
  ])("%s is current, and fits the docs", (name, page, file) => {
    const shipped = JSON.parse(read(REPOSITORY, `schemas/${name}`));
    const example = parse(blocksOf(page).find(({ info }) => info[1] === file).text);
    const validate = new Ajv({ strictTypes: false }).compile(shipped);
    expect([validate(example), validate({ ...example, other: 1 })]).toEqual([true, false]);
  });
});

describe("a user's transform", () => {
  const edit = (start, end, text, path = "main.rb") => JSON.stringify({ path, start, end, text });

  test.each([
    [
      `{ changes: [{ title: "T", edits: [${edit(0, 5, "a")}, ${edit(3, 8, "b")}] }] }`,
      2,
      "made edits that overlap at main.rb:1",
    ],
    [`{ changes: [{ title: "T", edits: [${edit(0, 0, "def (")}] }] }`, 0, "main.rb would not be valid Ruby"],
    [`{ changes: [{ title: "T", edits: [${edit(0, 999, "")}] }] }`, 2, "Use offsets into"],
    [
      `{ changes: [{ title: "T", newFiles: [{ path: "../out.rb", text: "" }] }] }`,
      2,
      '"../out.rb", which is outside the project',
    ],
    [`{ changes: [{ title: "T", moves: [{ from: "main.rb", to: "/tmp/out.rb" }] }] }`, 2, "outside the project"],
    [`{ changes: [{ title: "T", newFiles: [{ path: "main.rb", text: "" }] }] }`, 0, "main.rb is in the way"],
    [
      `{ changes: [{ title: "T", edits: [${edit(0, 0, "module X; ", "lib/fee.rb")}, ${edit(39, 39, "; end", "lib/fee.rb")}] }] }`,
      0,
      "no way to write Fee",
    ],
    [`(() => { throw new Error("boom"); })()`, 2, /The transform "mine" failed at .*mine\.ts:1: boom/],
    ["undefined", 2, "returned no result"],
    ["{ changes: [ }", 2, "Cannot load the transform"],
  ])("that gives %s writes nothing", (result, status, words) => {
    const [root, elsewhere] = [
      folderWith(FILES),
      folderWith({ "mine.ts": `export default { name: "mine", description: "", run: (): unknown => (${result}) };\n` }),
    ];
    const run = renest(root, ["run", join(elsewhere, "mine.ts"), "--write"]);
    expect(run.stderr).toMatch(words);
    expect(run.stderr).not.toMatch(/^\s+at /m);
    expect(run.status).toBe(status);
    expect(snapshot(root)).toEqual(FILES);
  });

  test("may be CommonJS, gets its options, and cannot log into the patch", () => {
    const code =
      'module.exports = { name: "n", run(_, { word }) { console.log("noise"); return { changes: [{ title: "T", newFiles: [{ path: "n.txt", text: word }] }] }; } };';
    const root = folderWith({ ...FILES, "n.cjs": code });
    gitApply(root, renest(root, ["run", "n.cjs", "--option", "word=a=b"]).stdout.replace(/^(?!diff)/, "garbage"));
    expect(read(root, "n.txt")).toBe("a=b");
  });

  test("gets the shared pass for its edits, moves and renames", async () => {
    const project = await openFiles({ ...FILES, "lib/own.rb": "N = 1\nmodule Own\n  def self.n = N\nend\n" });
    const changes = [
      { title: "capture", edits: [{ path: "lib/own.rb", start: 17, end: 17, text: "  N = 2\n" }] },
      { title: "move", moves: [{ from: "lib/rates.rb", to: "lib/money/rates.rb" }] },
      { title: "rename", renames: [{ from: "Fee", to: "Levy" }] },
    ];
    const { result } = await plan(project, { name: "mine", description: "", run: () => ({ changes }) });
    expect(result.file("lib/own.rb").text).toContain("def self.n = ::N");
    expect(result.file("main.rb").text).toBe(
      'require_relative "lib/levy"\nrequire_relative "lib/money/rates"\np Levy.new.amount\n',
    );
  });

  test("is stopped where it would change a literal", async () => {
    const project = await openFiles({
      "a.rb": "# frozen_string_literal: true\np 1\n",
      "b.rb": "p <<~A\n  one\n  two\nA\n",
    });
    const changes = [
      { title: "a", edits: [{ path: "a.rb", start: 0, end: 0, text: "p 0\n" }] },
      { title: "b", edits: [{ path: "b.rb", start: 4, end: 5, text: "-" }] },
    ];
    const { skipped } = await plan(project, { name: "mine", description: "", run: () => ({ changes }) });
    expect(skipped.map(({ path, code }) => `${path} ${code}`)).toEqual([
      "a.rb literal-changed",
      "b.rb literal-changed",
    ]);
  });

  test("is tested by the helper, which fails on a difference", async () => {
    const folder = folderWith({
      "one/before/a.rb": "module A; end\nclass A::B; end\n",
      "one/after/a.rb": "module A; end\nmodule A\n  class B; end\nend\n",
      "two/before/a.rb": "module A; end\nclass A::B; end\n",
    });
    const [one, two] = findFixtures(folder);
    expect((await assertFixture(nest, one)).changes).toHaveLength(1);
    await expect(assertFixture(nest, two)).rejects.toThrow("a.rb differs");
    expect(() => findFixtures(join(folder, "none"))).toThrow("holds no fixtures");
  });
});
