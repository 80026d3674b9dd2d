import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as renest from "../../src/index.js";
import { folderWith, gitApply, REPOSITORY, snapshot, writeFiles } from "./files.js";
import { hasRails, runInstalledRuby, runRuby } from "./ruby.js";

const FIXTURES = join(REPOSITORY, "fixtures");
const BOOT = join(REPOSITORY, "test/support/boot-rails.rb");
const TRANSFORMS = Object.fromEntries(
  Object.values(renest)
    .filter((each) => each.run)
    .map((each) => [each.name, each]),
);

/** A generated migration is named by the clock. */
const timeless = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([path, bytes]) => [path.replace(/(?<=migrate\/)(?!2020)\d{14}/, "TIME"), bytes]),
  );

/** Tests each fixture in a group. fixtures/README.md has the format. `UPDATE_FIXTURES=1` rewrites what is expected. */
export function testFixtures(group, isChosen = (_position) => true) {
  const names = readdirSync(join(FIXTURES, group)).filter((_, position) => isChosen(position));
  describe.each(names)(`${group}/%s`, (name) => {
    const folder = join(FIXTURES, group, name);
    const fixture = JSON.parse(readFileSync(join(folder, "fixture.json"), "utf8"));
    const needsGems =
      fixture.rails || /zeitwerk|net\/http|active_support/.test(Object.values(snapshot(join(folder, "before"))).join());
    const skeleton = fixture.rails ? snapshot(join(FIXTURES, "rails-app")) : {};

    function setUp() {
      const work = folderWith();
      const root = join(work, "project");
      if (existsSync(join(folder, "outside"))) cpSync(join(folder, "outside"), work, { recursive: true });
      if (fixture.rails) cpSync(join(FIXTURES, "rails-app"), root, { recursive: true });
      if (existsSync(join(folder, "before"))) cpSync(join(folder, "before"), root, { recursive: true });
      return root;
    }
    async function planIn(root) {
      const project = await renest.openProject(root, { assume: fixture.assume, cache: false });
      return renest.plan(project, TRANSFORMS[fixture.transform], fixture.options);
    }
    function update(files, notes) {
      const own = Object.entries(files).filter(([path, bytes]) => skeleton[path] !== bytes);
      rmSync(join(folder, "after"), { recursive: true, force: true });
      writeFiles(
        join(folder, "after"),
        Object.fromEntries(own.map(([path, bytes]) => [path, Buffer.from(bytes, "latin1")])),
      );
      Object.assign(fixture, notes, { removed: Object.keys(skeleton).filter((path) => !(path in files)) });
      const stated = Object.entries(fixture).filter(([, value]) => value !== false && value.length !== 0);
      writeFiles(folder, { "fixture.json": `${JSON.stringify(Object.fromEntries(stated), null, 2)}\n` });
    }

    test("gives the expected files, the same by patch, nothing more on a second run, and undoes", async () => {
      const root = setUp();
      const original = snapshot(root);
      const plan = await planIn(root);
      if (!plan.refused) await plan.apply();
      const written = snapshot(root);
      const brief = (list) => list.map(({ code, path, line }) => `${code} ${path}:${line}`);
      const notes = { skipped: brief(plan.skipped), review: brief(plan.review), refused: plan.refused };
      const isUnchanged = plan.refused || plan.changes.length === 0;
      if (process.env.UPDATE_FIXTURES) update(isUnchanged ? skeleton : timeless(written), notes);

      const { skipped = [], review = [], refused = false, removed = [] } = fixture;
      expect(notes).toEqual({ skipped, review, refused });
      if (!existsSync(join(folder, "after"))) return expect(written).toEqual(original);
      const kept = Object.fromEntries(Object.entries(skeleton).filter(([path]) => !removed.includes(path)));
      expect(timeless(written)).toEqual({ ...kept, ...snapshot(join(folder, "after")) });

      const patched = setUp();
      gitApply(patched, plan.patchBytes());
      expect(snapshot(patched)).toEqual(written);
      expect((await planIn(root)).changes).toEqual([]);
      renest.undo(root);
      expect(snapshot(root)).toEqual(original);
    });

    const changes = existsSync(join(folder, "after"));
    if (!changes) return;
    test.skipIf(needsGems && !hasRails)("behaves the same under real Ruby", async () => {
      const root = setUp();
      const run = () => (needsGems ? runInstalledRuby(root, fixture.rails ? BOOT : "main.rb") : runRuby(root));
      let before = await run();
      expect(before).toMatch(/\S/);
      expect(before).not.toContain("failed: ");
      const plan = await planIn(root);
      const migrates = plan.changes.some(({ files }) =>
        files.some(({ path }) => path.includes("db/migrate/") && !existsSync(join(root, path))),
      );
      const rows = migrates && runInstalledRuby(root, BOOT, "rows");
      await plan.apply();
      for (const [pattern, text] of Object.entries(fixture.renamed ?? {}))
        before = before.replace(new RegExp(pattern, "g"), text);
      expect(await run()).toBe(before);
      if (migrates && !fixture.probeWrites) expect(runInstalledRuby(root, BOOT, "rollback")).toBe(rows);
    });
  });
}
