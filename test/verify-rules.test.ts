import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BUILT_IN_RULES } from "../src/renames/rules/registry.js";
import { REPOSITORY } from "./support/files.js";
import { Fixture } from "./support/fixture.js";
import { planIn } from "./support/planning.js";
import { BOOTED_RAILS } from "./support/ruby.js";
import { bootableApp, verified } from "./support/verifying.js";

const rails = BOOTED_RAILS.at(-1);
const fixtures = Fixture.in("rails").filter((each) => each.versions.includes(rails) && each.changesFilesOn(rails));
const CAUGHT_IN = JSON.parse(readFileSync(join(REPOSITORY, "test/support/caught-in.json"), "utf8"));

test("the manual lists each rule whose work verify cannot check", () => {
  const manual = readFileSync(join(REPOSITORY, "docs/verify.md"), "utf8");
  const listed = manual.slice(manual.indexOf("## What it cannot see")).match(/(?<=`)[a-z]+(-[a-z]+)*(?=`)/g);
  const names = BUILT_IN_RULES.map(({ name }) => name);
  expect(names.filter((name) => listed.includes(name))).toEqual(names.filter((name) => !(name in CAUGHT_IN)));
});

// Each boots Rails twice from cold, so these take too long for every run.
describe.skipIf(!rails || !process.env.RENEST_TEST_VERIFY)("verify", () => {
  test.each(fixtures.map((each) => [each.name, each]))("finds no difference after %s", async (_, fixture) => {
    const root = bootableApp(fixture, rails);
    await (await planIn(root, fixture)).apply();
    const { differences, summary } = verified(root, { rails });
    const found = differences.map(({ message }) => message).concat(summary.error ?? []);
    const { verifyFinds } = fixture.settings;
    expect(found.filter((message) => verifyFinds === undefined || !message.includes(verifyFinds))).toEqual([]);
    expect(found.length > 0).toBe(verifyFinds !== undefined);
  });

  test.each(Object.entries(CAUGHT_IN))("catches the break without the rule %s, in %s", async (name, fixtureName) => {
    const fixture = new Fixture("rails", fixtureName);
    const root = bootableApp(fixture, rails);
    const at = BUILT_IN_RULES.findIndex((rule) => rule.name === name);
    const rule = BUILT_IN_RULES[at];
    BUILT_IN_RULES[at] = { name, mirrors: rule.mirrors };
    try {
      await (await planIn(root, fixture)).apply();
    } finally {
      BUILT_IN_RULES[at] = rule;
    }
    expect(verified(root, { rails }).status).toBe(1);
  });
});
