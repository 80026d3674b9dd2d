import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import * as api from "../src/index.js";
import { loadRules, openFiles, plan, rename, withGem, withRails } from "../src/index.js";
import { BUILT_IN_RULES } from "../src/renames/rules/registry.js";
import { assertFixture } from "../src/testing.js";
import { blocksOf } from "./support/docs.js";
import { folderWith, read, renest, snapshot, writeFiles } from "./support/files.js";
import { Fixture } from "./support/fixture.js";
import { runRuby } from "./support/ruby.js";

const RULE = blocksOf("docs/scripting.md").find(({ info }) => info[1] === "exporters.ts").text;
const APP = {
  Gemfile: "",
  "lib/order.rb": "class Order\nend\n",
  "lib/order_exporter.rb": 'class OrderExporter\n  def call = "rows"\nend\n',
  "lib/exports.rb": 'def export(word) = Object.const_get([word.capitalize, "Exporter"].join).new.call\n',
  "main.rb":
    'require_relative "lib/order"\nrequire_relative "lib/order_exporter"\nrequire_relative "lib/exports"\nputs export(:order)\n',
};
const OPTIONS = { from: "Order", to: "Purchase" };
const RENAME = ["rename", "Order", "Purchase", "--write"];

/** Puts the registry into another state for one test. */
function withRegistry(rules) {
  const usual = BUILT_IN_RULES.splice(0, Infinity, ...rules);
  onTestFinished(() => void BUILT_IN_RULES.splice(0, Infinity, ...usual));
}

const planWith = async (rules, files = APP, options = OPTIONS) =>
  plan(await openFiles(files), rename, options, { rules });

describe("the rule in docs/scripting.md", () => {
  test.each([
    ["--rule", {}, [...RENAME, "--rule", "exporters.ts"]],
    [
      "a recipe in another folder",
      {
        "plans/recipe.yml":
          "version: 1\nrules: ../exporters.ts\nsteps:\n  - { transform: rename, from: Order, to: Purchase }\n",
      },
      ["run", "plans/recipe.yml", "--write"],
    ],
    [
      "--rule with a recipe",
      { "recipe.yml": "version: 1\nsteps:\n  - { transform: rename, from: Order, to: Purchase }\n" },
      ["run", "recipe.yml", "--write", "--rule", "exporters.ts"],
    ],
  ])("runs from %s, and the app still works", async (_, extra, command) => {
    const root = join(folderWith(), "project");
    const files = { ...APP, ...extra, "exporters.ts": RULE };
    writeFiles(root, files);
    expect(renest(root, command).status).toBe(0);
    expect(read(root, "main.rb")).toContain("export(:purchase)");
    expect(read(root, "lib/purchase_exporter.rb")).toContain("class PurchaseExporter");
    expect(await runRuby(root)).toBe("rows\n");
    renest(root, ["undo"]);
    expect(snapshot(root)).toEqual(files);
  });

  test("does the same with one line in the registry, and nothing without", async () => {
    const rules = await loadRules(join(folderWith({ "exporters.ts": RULE }), "exporters.ts"));
    expect((await planWith([])).patch()).not.toMatch(/PurchaseExporter|:purchase/);
    const asOwn = (await planWith(rules)).patch();
    withRegistry([...BUILT_IN_RULES, ...rules]);
    expect((await planWith([])).patch()).toBe(asOwn);
    expect(asOwn).toContain("+puts export(:purchase)");
  });

  test("can be tested with a fixture", async () => {
    const folder = folderWith({
      "exporters.ts": RULE,
      "before/main.rb": "class Order; end\nexport :order\n",
      "after/main.rb": "class Purchase; end\nexport :purchase\n",
    });
    await assertFixture(rename, { folder }, OPTIONS, { rules: await loadRules(join(folder, "exporters.ts")) });
    await expect(assertFixture(rename, { folder }, OPTIONS)).rejects.toThrow("main.rb differs");
  });
});

describe("the registry", () => {
  test("has only rules that cite a library, a file and a method", () => {
    const uncited = BUILT_IN_RULES.filter(
      ({ mirrors }) => !/^[\w-]+: (lib|app)\/[\w/-]+\.rb(\.erb)?, \w+/.test(mirrors),
    );
    expect(uncited.map(({ name }) => name)).toEqual([]);
  });

  test("states all of its order: backwards, it gives each Rails fixture the same result", async () => {
    withRegistry(BUILT_IN_RULES.toReversed());
    for (const fixture of Fixture.in("rails").filter(({ settings }) => settings.rails)) {
      const { transform, options, assume } = fixture.settings;
      const [rails] = fixture.versions;
      const bytes = Object.entries(fixture.original(rails)).map(([path, text]) => [path, Buffer.from(text, "latin1")]);
      const outcome = async () => {
        const made = await plan(await openFiles(Object.fromEntries(bytes), { assume }), api[transform], options);
        return [made.patch().replace(/migrate\/\d{14}/g, ""), made.skipped, made.review];
      };
      const backwards = await outcome();
      BUILT_IN_RULES.reverse();
      expect(backwards, fixture.name).toEqual(await outcome());
      BUILT_IN_RULES.reverse();
    }
  });
});

describe("a rule", () => {
  test("runs after those that it names", async () => {
    const ran = [];
    const rule = (name, after) => ({ name, after, follow: () => void ran.push(name) });
    await planWith([rule("a", ["c"]), rule("b"), rule("c", ["b", "routes"])]);
    expect(ran).toEqual(["b", "c", "a"]);
  });

  const lock = (...gems) => `GEM\n  specs:\n${gems.map((gem) => `    ${gem}\n`).join("")}`;
  const RAILS = { "config/application.rb": "module Shop\n  class Application < Rails::Application\n  end\nend\n" };
  test.each([
    ["its gem is locked", withGem("devise"), { "Gemfile.lock": lock("devise (4.9.4)") }, true],
    ["its gem is not locked", withGem("devise"), { "Gemfile.lock": lock("rack (3.1.0)") }, false],
    [
      "only the Gemfile has its gem",
      withGem("devise"),
      { Gemfile: 'gem "devise"', "Gemfile.lock": lock("rack (3.1.0)") },
      true,
    ],
    [
      "another bundle may have its gem",
      withGem("devise"),
      { "shop/Gemfile": "", "Gemfile.lock": lock("rack (3.1.0)") },
      true,
    ],
    ["there is no lock file", withGem("devise"), {}, true],
    ["Rails is new enough", withRails("7.1"), { ...RAILS, "Gemfile.lock": lock("rails (7.10.0)") }, true],
    ["Rails is too old", withRails("7.1"), { ...RAILS, "Gemfile.lock": lock("rails (7.0.8)") }, false],
    ["there is no Rails", withRails(), {}, false],
  ])("applies or not when %s", async (_, appliesTo, files, expected) => {
    let ran = false;
    await planWith([{ name: "mine", appliesTo, follow: () => void (ran = true) }], { ...APP, ...files });
    expect(ran).toBe(expected);
  });

  test("can list a place, or stop the change, under a code of its own", async () => {
    const at = { path: "main.rb", offset: 0 };
    const rule = (act) => [{ name: "mine", follow: (names, _, out) => act(out, names.of("Order").change) }];
    const listed = await planWith(rule((out, change) => out.review(change, at, "my-note", "Look.", "Do.")));
    expect(listed.review).toContainEqual({
      code: "my-note",
      level: "act",
      path: "main.rb",
      line: 1,
      column: 1,
      message: "Look.",
      remedy: "Do.",
    });
    const stopped = await planWith(rule((out, change) => out.refuse(change, at, { code: "my-skip", cause: "no" })));
    expect(stopped).toMatchObject({ refused: true, changes: [], skipped: [{ code: "my-skip" }] });
  });

  test("whose edit breaks the code stops the change", async () => {
    const follow = (names, _, out) =>
      out.edit(names.of("Order").change, "lib/exports.rb", { start: 0, end: 0 }, "end ");
    expect(await planWith([{ name: "mine", follow }])).toMatchObject({
      refused: true,
      skipped: [{ code: "invalid-result" }],
    });
  });

  test("whose companion would take a name that is in use stops the change", async () => {
    const companions = ({ from }) => (from === "Order" ? [{ from: "OrderExporter", to: "String" }] : []);
    expect(await planWith([{ name: "mine", companions }])).toMatchObject({
      refused: true,
      skipped: [{ code: "name-taken" }],
    });
  });

  test.each([
    ["'it'", 'it\'s \\ "so" #{1}'],
    ['"it"', 'a "b" #{1} \\n'],
    [":it", "a b#{1}"],
    [':"it"', 'a"b'],
    ["%q(it)", "a) + (b"],
    ["%q/it/", "a/b"],
  ])("writes its text into %s as text", async (literal, text) => {
    const root = join(folderWith(), "project");
    writeFiles(root, { "main.rb": `class Order; end\nprint(${literal})\n` });
    const follow = (names, query, out) => {
      for (const { file, value } of query.literals(() => true))
        out.editText(names.of("Order").change, file, value, text);
    };
    await (await plan(await api.openProject(root), rename, OPTIONS, { rules: [{ name: "mine", follow }] })).apply();
    expect(await runRuby(root)).toBe(text);
  });

  test("stops the change if its text needs quotes where there can be none", async () => {
    const follow = (names, query, out) => {
      const [{ file, value }] = query.literals(() => true);
      out.editText(names.of("Order").change, file, value, "a b");
    };
    const made = await planWith([{ name: "mine", follow }], { "main.rb": "class Order; end\np %w[it]\n" });
    expect(made).toMatchObject({ refused: true, skipped: [{ code: "literal-changed" }] });
  });

  test("logs to standard error, so that the patch stays whole", () => {
    const root = folderWith({
      ...APP,
      "rule.js": 'export default { name: "mine", follow() { console.log("hello"); } };',
    });
    const { stdout, stderr } = renest(root, ["rename", "Order", "Purchase", "--rule", "rule.js"]);
    expect([stdout.includes("hello"), stdout.includes("+class Purchase"), stderr.includes("hello")]).toEqual([
      false,
      true,
      true,
    ]);
  });

  test("cannot come from .renest.yml", () => {
    const files = { ...APP, ".renest.yml": "version: 1\nrules: [rule.js]\n", "rule.js": 'console.error("ran");' };
    const { status, stderr } = renest(folderWith(files), RENAME);
    expect([status, stderr.includes('has no key "rules"'), stderr.includes("ran\n")]).toEqual([2, true, false]);
  });
});

test.each([
  ["is missing", undefined, "The rule rule.js does not exist"],
  ["does not parse", "export default {", "Cannot load the rule rule.js"],
  ["exports nothing", "export const rule = 1;", "rule.js does not export a rule"],
  ["is a transform", 'export default { name: "mine", run() {} };', "has neither `follow` nor `companions`"],
  ["has a wrong `after`", 'export default { name: "mine", after: "routes", follow() {} };', "is not a list of names"],
  [
    "follows an unknown rule",
    'export default { name: "mine", after: ["rutes"], follow() {} };',
    'Did you mean "routes"?',
  ],
  ["takes a name", 'export default { name: "routes", follow() {} };', 'Two rules are called "routes"'],
  [
    "waits in a circle",
    'export default ["a", "b"].map((name, at) => ({ name, after: ["ba"[at]], follow() {} }));',
    "a after b after a",
  ],
  ["throws", 'export default { name: "mine", follow() { throw new Error("boom"); } };', 'The rule "mine" failed at'],
  [
    "gives no change",
    'export default { name: "mine", follow: (_, __, out) => out.move({}, "a", "b") };',
    "gave no change",
  ],
  [
    "leaves the project",
    'export default { name: "mine", follow: (names, _, out) => out.move(names.renamed[0].change, "main.rb", "../x.rb") };',
    "outside the project",
  ],
  [
    "gives a wrong companion",
    'export default { name: "mine", companions: () => [{ from: "a" }] };',
    "not a constant's name",
  ],
])("a rule file that %s gets a clear error, and nothing is written", (_, code, words) => {
  const files = { ...APP, ...(code && { "rule.js": code }) };
  const root = folderWith(files);
  const { status, stderr } = renest(root, [...RENAME, "--rule", "rule.js"]);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(words) });
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(snapshot(root)).toEqual(files);
});
