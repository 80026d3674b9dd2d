import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(REPOSITORY, "bin/renest.js");

/** A folder with these files, removed when the test ends. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "renest-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** Writes what `snapshot` gives. */
export function writeBytes(folder, files) {
  for (const [path, bytes] of Object.entries(files)) writeFiles(folder, { [path]: Buffer.from(bytes, "latin1") });
}

/** Every file's bytes, one to a character, by path. */
export function snapshot(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => relative(folder, join(entry.parentPath, entry.name)));
  const kept = paths.filter((path) => !/^(\.git|\.renest|tmp|log)\//.test(path)).sort();
  return Object.fromEntries(kept.map((path) => [path, readFileSync(join(folder, path), "latin1")]));
}

export const read = (folder, path) => readFileSync(join(folder, path), "utf8");

export function renest(cwd, args, options = {}) {
  const env = { ...process.env, ...options.env };
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1e8,
    ...options,
    env,
  });
  return { status, stdout, stderr };
}

export function gitApply(folder, patch) {
  spawnSync("git", ["init", "-q"], { cwd: folder });
  const { status, stderr } = spawnSync("git", ["apply", "--whitespace=nowarn"], { cwd: folder, input: patch });
  if (status !== 0) throw new Error(`git apply failed: ${stderr}`);
}

/** A small generator of repeatable random numbers. */
export function seeded(seed) {
  let state = seed * 7919 + 1;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const below = (count) => Math.floor(next() * count);
  return { below, chance: (odds) => next() < odds, pick: (list) => list[below(list.length)] };
}
