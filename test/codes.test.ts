import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CODE_GROUPS, FINDINGS } from "../src/codes.js";
import { check, nest, openFiles, openProject, plan, rename } from "../src/index.js";
import { folderWith, read, REPOSITORY, snapshot } from "./support/files.js";
import { inA, planChanges } from "./support/own-transform.js";

const FIXTURES = join(REPOSITORY, "fixtures");

/** The codes of the notes that the fixtures expect. The fixtures' own tests fail unless those notes are given. */
function codesOfFixtures() {
  const settings = readdirSync(FIXTURES, { recursive: true }).filter((path) => path.endsWith("fixture.json"));
  const outcomes = settings
    .map((path) => JSON.parse(read(FIXTURES, path)))
    .flatMap((fixture) => [fixture, ...Object.values(fixture.since ?? {})]);
  return new Set(outcomes.flatMap(({ skipped = [], review = [] }) => [...skipped, ...review].map(firstWord)));
}

const firstWord = (note) => note.split(" ")[0];
const nested = async (files) => plan(await openFiles(files), nest);
const planEdit = (text, pair) => planChanges({ "a.rb": text }, inA(pair));

/** A plan for each code that a fixture cannot raise. */
const SCENARIOS = {
  // Files that a repository should not hold, or cannot.
  "utf-16": () => nested({ "a.rb": Buffer.from("\ufeffclass A; end\n", "utf16le") }),
  "binary-file": () => nested({ "a.rb": Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 0, 0]) }),
  "too-large": () => nested({ "a.rb": Buffer.alloc(17 * 2 ** 20, "1\n") }),
  "too-deep": () => nested({ "a.rb": `${"module A\n".repeat(5000)}${"end\n".repeat(5000)}` }),
  unreadable: async () => {
    const root = folderWith({ "a.rb": "", "lib/b.rb": "" });
    for (const command of [
      "init",
      "add .",
      "-c user.name=A -c user.email=a@example.com commit -m A",
      "sparse-checkout set --cone docs",
    ])
      execFileSync("git", command.split(" "), { cwd: root, stdio: "ignore" });
    return plan(await openProject(root), nest);
  },

  // A project that Ruby cannot run, which a fixture has to.
  "stale-reference": async () =>
    plan(await openFiles({ "a.rb": "class Levy; end\nFee.new\n" }), rename, { from: "Fee", to: "Levy" }),

  // Mistakes of a transform. Fixtures run only the built-in ones.
  "invalid-result": () => planEdit("class A; end\n", ["; end", ""]),
  "definition-changed": () => planEdit("class A; end\n", ["A", "B"]),
  "definition-lost": () => planEdit("class A; end\nclass A::B; end\n", ["class A; end\n", ""]),
  "verification-failed": () => planEdit("p 1; p String\n", ["p 1;", "#"]),
  "overlapping-edits": () =>
    planChanges(
      { "a.rb": "class Fee; end\n" },
      { replace: [["a.rb", "Fee;", "Fee < Object;"]], renames: [{ from: "Fee", to: "Levy" }] },
    ),
  "load-changed": () =>
    planChanges(
      { "lib/a.rb": 'require "json"\n', "lib/b.rb": "" },
      { moves: [{ from: "lib/b.rb", to: "lib/json.rb" }] },
    ),
  "path-mismatch": () =>
    planChanges(snapshot(join(FIXTURES, "rails-app")), {
      moves: [{ from: "app/models/item.rb", to: "app/models/thing.rb" }],
    }),
};

test("each code of a skip or a review is raised by a fixture, or else by a scenario", () => {
  const codes = Object.values(CODE_GROUPS).flatMap(Object.keys);
  const raised = codesOfFixtures();
  expect(codes.filter((code) => !raised.has(code) && !(code in SCENARIOS))).toEqual([]);
  expect([...raised].filter((code) => !codes.includes(code))).toEqual([]);
});

test.for(Object.keys(SCENARIOS))("the scenario for %s raises it", async (code) => {
  const { skipped, review } = await SCENARIOS[code]();
  expect((skipped.length > 0 ? skipped : review).map((note) => note.code)).toEqual([code]);
});

test("each code of `check` is raised by the project in fixtures/check", async () => {
  const files = { ...snapshot(join(FIXTURES, "rails-app")), ...snapshot(join(FIXTURES, "check")) };
  const { findings } = check(await openFiles(files));
  // A comment in each file there names what is wrong with it.
  const named = Object.entries(files).flatMap(([path, text]) =>
    [...text.matchAll(/# finding: (\S+)/g)].map(([, code]) => `${code} ${path}`),
  );
  expect(findings.map(({ code, path }) => `${code} ${path}`).sort()).toEqual(named.sort());
  // No project has both styles. The tests of `compact` raise this one.
  const isOfNestedStyle = (code) => code !== "nested-definition";
  expect(new Set(named.map(firstWord))).toEqual(new Set(Object.keys(FINDINGS).filter(isOfNestedStyle)));
});
