import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as renest from "../../src/index.js";
import { GEM_FOLDER } from "./bundles.js";
import { folderWith, gitApply, snapshot, writeBytes, writeFiles } from "./files.js";
import { Fixture } from "./fixture.js";
import { notesOf, planIn } from "./planning.js";
import { railsBooter } from "./rails.js";
import { BOOTED_RAILS, hasRails, runInstalledRuby, runOnQuickestRuby } from "./ruby.js";

function setUp(fixture, rails) {
  const work = folderWith();
  writeBytes(work, fixture.outside);
  writeBytes(join(work, "project"), fixture.original(rails));
  return join(work, "project");
}

/** What Ruby should print after the change. */
function renamedIn(output, { settings }) {
  expect(output).toMatch(/\S/);
  expect(output).not.toContain("failed: ");
  return Object.entries(settings.renamed ?? {}).reduce(
    (text, [pattern, replacement]) => text.replace(new RegExp(pattern, "g"), replacement),
    output,
  );
}

async function checkFiles(fixture, rails) {
  const root = setUp(fixture, rails);
  const original = snapshot(root);
  const plan = await planIn(root, fixture);
  if (!plan.refused) await plan.apply();
  const written = snapshot(root);
  const isChanged = !plan.refused && plan.changes.length > 0;
  const result = { files: fixture.timeless(written), notes: notesOf(plan) };
  if (process.env.UPDATE_FIXTURES) fixture.update(rails, result, isChanged);

  expect(result).toEqual(fixture.expected(rails));
  if (!isChanged) return;
  expect((await planIn(root, fixture)).changes).toEqual([]);
  // Patches and the journal know nothing of Rails, so one version will do.
  if (rails !== fixture.versions[0]) return;
  renest.undo(root);
  expect(snapshot(root)).toEqual(original);
  gitApply(root, plan.patchBytes());
  expect(snapshot(root)).toEqual(written);
}

function testPlain(fixture) {
  test("gives the expected files, the same by patch, nothing more on a second run, and undoes", () =>
    checkFiles(fixture));

  if (!fixture.changesFilesOn()) return;
  const needsGems = /zeitwerk|net\/http|active_support/.test(Object.values(fixture.before).join());
  test.skipIf(needsGems && !hasRails)("behaves the same under real Ruby", async () => {
    const root = setUp(fixture);
    const withGems = () => runInstalledRuby(root, "main.rb");
    const { output, again } = needsGems ? { output: withGems(), again: withGems } : await runOnQuickestRuby(root);
    const expected = renamedIn(output, fixture);
    await (await planIn(root, fixture)).apply();
    expect(await again()).toBe(expected);
  });
}

async function checkBoot(fixture, rails, boot) {
  const root = setUp(fixture, rails);
  // Here renest finds the installed gems, as it does in a real app.
  writeFiles(root, { ".bundle/config": `BUNDLE_PATH: ${JSON.stringify(GEM_FOLDER)}\n` });
  const before = await boot(rails, root);
  const expected = renamedIn(before.output, fixture);
  const plan = await planIn(root, fixture);
  await plan.apply();
  const after = await boot(rails, root);
  expect(after.output).toBe(expected);
  expect(notesOf(plan)).toEqual(fixture.expected(rails).notes);
  const migrates = Object.keys(fixture.expected(rails).files).some((path) => path.includes("migrate/TIME"));
  if (migrates && !fixture.settings.probeWrites) expect(after.rows).toEqual(before.rows);
}

function testOnRails(fixture, rails, boot) {
  test(`gives the expected files for Rails ${rails}`, () => checkFiles(fixture, rails));

  if (!fixture.changesFilesOn(rails) || (hasRails && !BOOTED_RAILS.includes(rails))) return;
  test.skipIf(!hasRails)(`behaves the same on Rails ${rails}`, () => checkBoot(fixture, rails, boot));
}

/** Tests each fixture in a group. docs/testing.md has the format. `UPDATE_FIXTURES=1` rewrites what is expected. */
export function testFixtures(group) {
  const boot = railsBooter();
  for (const fixture of Fixture.in(group)) {
    describe(fixture.name, () => {
      if (!fixture.settings.rails) testPlain(fixture);
      for (const rails of fixture.versions) testOnRails(fixture, rails, boot);
    });
  }
}
