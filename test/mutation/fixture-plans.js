// The fixture tests without their slow parts: nothing is written, and neither git nor Ruby is started.
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { encode } from "../../src/project/reading/encoding.js";
import { writeBytes } from "../support/files.js";
import { Fixture } from "../support/fixture.js";
import { notesOf, planIn } from "../support/planning.js";

/** Puts a fixture on disk, where it stays for all later mutants. */
function layOut(fixture, rails) {
  const work = mkdtempSync(join(tmpdir(), "renest-"));
  const [root, original] = [join(work, "project"), fixture.original(rails)];
  writeBytes(work, fixture.outside);
  writeBytes(root, original);
  return { root, original, expected: fixture.expected(rails) };
}

/** Each Rails, if the fixture is about their differences. Otherwise one will do, and a plain fixture needs none. */
function versionsToRun(fixture) {
  const { versions, settings } = fixture;
  const outcomeOn = (rails) => {
    const [original, { files, notes }] = [fixture.original(rails), fixture.expected(rails)];
    return [notes, Object.entries(files).filter(([path, bytes]) => original[path] !== bytes && !path.includes("TIME"))];
  };
  const differs = versions.some((rails) => !isDeepStrictEqual(outcomeOn(rails), outcomeOn(versions[0])));
  return differs || typeof settings.rails === "object" ? versions : [versions[0]];
}

for (const fixture of ["nest", "rename", "extend-self", "rails"].flatMap(Fixture.in)) {
  for (const rails of versionsToRun(fixture)) {
    let laidOut;
    test(`${fixture.name} ${rails ?? ""}`, async () => {
      const { root, original, expected } = (laidOut ??= layOut(fixture, rails));
      const plan = await planIn(root, fixture);
      const deltas = plan.refused ? [] : plan.parts.deltas;
      const files = { ...original };
      for (const { before } of deltas) delete files[before?.path];
      for (const { after } of deltas) files[after.path] = encode(after.text, after.encoding).toString("latin1");
      expect({ files: fixture.timeless(files), notes: notesOf(plan) }).toEqual(expected);
    });
  }
}
