import { expect, onTestFinished, test, vi } from "vitest";
import { openFiles, plan, rename } from "../src/index.js";
import { Fixture } from "./support/fixture.js";

// Rails 7.2 refuses a version that is not a valid time. Fixtures cannot show this, as they leave the version out.
test.each([
  ["the clock", {}, "20260101000000"],
  ["a migration from a clock that is ahead", { "db/migrate/20260101005959_ahead.rb": "" }, "20260101010000"],
])("a generated migration comes one second after %s", async (_, files, version) => {
  vi.setSystemTime("2025-12-31T23:59:59Z");
  onTestFinished(() => vi.useRealTimers());
  const fixture = new Fixture("rails", "model-gets-another-name-and-keeps-its-keys");
  const project = await openFiles({ ...fixture.original("7.2"), ...files });
  const { result } = await plan(project, rename, fixture.settings.options);
  expect(result.paths.filter((path) => !(path in files)).join("\n")).toContain(`db/migrate/${version}_`);
});
