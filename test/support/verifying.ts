import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { bundlerEnvironment, GEM_FOLDER, rubyEnvironment } from "./bundles.js";
import { folderWith, renest, writeBytes, writeFiles } from "./files.js";

const DATABASES = ["development", "test"]
  .map((name) => `${name}:\n  adapter: sqlite3\n  database: db/${name}.sqlite3\n`)
  .join("");

/** Makes a Rails fixture an app that boots by itself, with a test database. */
export function bootableApp(fixture, rails, extra = {}) {
  const work = folderWith();
  const root = join(work, "project");
  writeBytes(work, fixture.outside);
  writeBytes(root, fixture.original(rails));
  const application = fixture.original(rails)["config/application.rb"];
  writeFiles(root, {
    ".bundle/config": `BUNDLE_PATH: ${JSON.stringify(GEM_FOLDER)}\n`,
    ".gitignore": "*.sqlite3*\n/tmp\n/log\n",
    "config/database.yml": fixture.before["config/database.yml"] ?? DATABASES,
    "config/application.rb": `require "bundler/setup"\n${application}`,
    ...extra,
  });
  const load = 'ActiveRecord::Base.establish_connection("sqlite3:db/test.sqlite3"); load "db/schema.rb"';
  execFileSync("ruby", ["-e", `require "logger"; require "active_record"; ${load}`], {
    cwd: root,
    env: rubyEnvironment(rails),
    stdio: "pipe",
  });
  return root;
}

/** Runs `renest verify`, and gives its JSON and exit code. With a Rails, the project gets that bundle. */
export function verified(root, { rails, args = [], env = {} } = {}) {
  const bundle = rails ? { ...bundlerEnvironment(rails), BUNDLE_FROZEN: "true" } : {};
  const { status, stdout, stderr } = renest(root, ["verify", "--format", "json", ...args], {
    env: { ...bundle, ...env },
  });
  if (stdout === "") throw new Error(stderr);
  const report = JSON.parse(stdout);
  return { status, ...report, places: report.differences.map(({ code, path, line }) => `${code} ${path}:${line}`) };
}
