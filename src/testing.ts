/** Helps to test a transform or a rule, with any test runner: `import { assertFixture, findFixtures } from "renest/testing"`. */

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { RenestError } from "./errors.js";
import type { Plan } from "./plan/plan.js";
import { plan, type PlanSettings } from "./plan/planner.js";
import type { Transform } from "./plan/transform.js";
import { openFiles } from "./project/open.js";
import { pathFrom } from "./project/paths.js";
import { decode } from "./project/reading/encoding.js";

/** A folder with `before/`, and `after/` unless nothing may change. */
export interface Fixture {
  name: string;
  folder: string;
}

/** The fixtures directly inside a folder. Throws if there are none, so that a wrong path cannot pass. */
export function findFixtures(folder: string): Fixture[] {
  const names = existsSync(folder)
    ? readdirSync(folder).filter((name) => existsSync(join(folder, name, "before")))
    : [];
  if (names.length === 0)
    throw new RenestError(`${folder} holds no fixtures. Give each one a folder there, with before/ and after/ in it.`);
  return names.sort().map((name) => ({ name, folder: join(folder, name) }));
}

function filesIn(folder: string): Record<string, Buffer> {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [pathFrom(folder, path), readFileSync(path)]));
}

/**
 * Runs a transform on a fixture's `before/`, in memory, and throws unless the result is `after/` and a
 * second run changes nothing. Gives the plan, so that a test can look at its skips and notes.
 */
export async function assertFixture<Options extends object>(
  transform: Transform<Options>,
  { folder }: Pick<Fixture, "folder">,
  options?: Options,
  settings?: PlanSettings,
): Promise<Plan> {
  const first = await plan<object>(await openFiles(filesIn(join(folder, "before"))), transform, options, settings);
  const expected = filesIn(join(folder, existsSync(join(folder, "after")) ? "after" : "before"));
  const skips = first.skipped.map(({ path, line, message }) => `\nSkipped at ${path}:${line}: ${message}`).join("");
  assert.deepEqual(
    first.result.paths,
    Object.keys(expected).sort(),
    `${folder}: the files are ${first.result.paths.join(", ")}${skips}`,
  );
  for (const [path, bytes] of Object.entries(expected)) {
    const file = first.result.textFile(path);
    if (file?.problem && file.text === "") continue;
    try {
      assert.equal(file?.text, decode(bytes).text);
    } catch (error) {
      if (error instanceof Error) error.message = `${join(folder, "after", path)} differs.${skips}\n${error.message}`;
      throw error;
    }
  }
  const second = await plan<object>(first.result, transform, options, settings);
  assert.equal(second.patch(), "", `${folder}: a second run changes more:\n${second.patch()}`);
  return first;
}
