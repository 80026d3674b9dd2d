// Runs renest and its peers on the same files, and prints times, ratios and peak memory.
// Usage: npm run bench [-- GROUP...]. docs/performance.md describes the groups, and what they need.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as peers from "./peers.js";
import * as projects from "./projects.js";

const BIN = fileURLToPath(new URL("../../bin/renest.js", import.meta.url));
const work = mkdtempSync(join(tmpdir(), "renest-bench-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));
// Extra certificates slow down every start of Node, which would flatter the ratio to `node -e 1`.
const env = { ...process.env, RENEST_CACHE_DIR: join(work, "cache"), NODE_EXTRA_CA_CERTS: "" };
const renest = (...args) => [process.execPath, BIN, ...args, "--root", "."];

function project(name, make, ...args) {
  const root = join(work, name);
  mkdirSync(root);
  make(root, ...args);
  return root;
}

/** One run. `says` shows that the command did its work. With `fresh`, it runs on a copy. */
function sample({ root, command, says, fresh = false }) {
  const cwd = fresh ? join(work, "fresh") : root;
  if (fresh) {
    rmSync(cwd, { recursive: true, force: true });
    cpSync(root, cwd, { recursive: true });
  }
  const report = join(work, "time.txt");
  const start = process.hrtime.bigint();
  const run = spawnSync("/usr/bin/time", ["-f", "%M", "-o", report, ...command], { cwd, env, maxBuffer: 2e9 });
  const seconds = Number(process.hrtime.bigint() - start) / 1e9;
  const tail = run.error?.message ?? run.stdout.subarray(-2000).toString() + run.stderr.subarray(-2000).toString();
  if (run.error || !says.test(tail)) throw new Error(`${command.join(" ")} did not do its work:\n${tail}`);
  return { seconds, megabytes: Number(readFileSync(report, "utf8").trim().split("\n").at(-1)) / 1024 };
}

/** The median time and the highest peak of each job. They take turns, so that a slow spell of the machine hits all. */
function measure(rounds, ...jobs) {
  const samples = jobs.map(() => []);
  for (let round = 0; round < rounds; round++)
    jobs.forEach((job, at) => samples[at].push(...Array.from({ length: job.runsInTurn ?? 1 }, () => sample(job))));
  return samples.map((runs) => ({
    seconds: runs.map(({ seconds }) => seconds).sort((a, b) => a - b)[runs.length >> 1],
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  }));
}

const shown = ({ seconds, megabytes }) => `${seconds.toFixed(seconds < 1 ? 3 : 2)} s, ${megabytes.toFixed(0)} MB`;

/** Prints one comparison. `isFaster` turns the ratio round. */
function row(label, own, peerLabel, peer, isFaster = false) {
  const ratio = isFaster ? peer.seconds / own.seconds : own.seconds / peer.seconds;
  printRow(
    label,
    shown(own),
    `${peerLabel}: ${shown(peer)}`,
    `${ratio.toFixed(ratio < 4 ? 2 : 1)}×${isFaster ? " as fast" : ""}`,
  );
}

function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

/** Measures a job of renest's beside a peer's. A peer that is not installed gets a row that says so. */
function against(label, own, tool, { args = [], ...job }, rounds, isFaster) {
  if (tool.missing) {
    console.error(`${tool.name} is not installed: ${tool.missing}`);
    return printRow(label, "", `${tool.name}: not installed`, "");
  }
  const [ours, theirs] = measure(rounds, own, { ...job, root: own.root, command: [...tool.command, ...args] });
  row(label, ours, tool.name, theirs, isFaster);
}

const CHANGES = /(Made|Would make) [1-9]/;
// A user's own app may have nothing to find.
const CHECKED = /\d+ risks?\./;
const SAYS = { check: /[1-9]\d* risks?\./, nest: CHANGES, pluralize: CHANGES, "extend-self": CHANGES };

function scaling(label, make, size, commands, runs) {
  const [small, large] = [size / 10, size].map((each) => project(`${make.name}-${each}`, make, each));
  for (const command of commands) {
    const jobs = [small, large].map((root) => ({ root, command: renest(command, "--no-cache"), says: SAYS[command] }));
    const [tenth, whole] = measure(runs, ...jobs);
    row(`\`${command}\`, ${label}`, whole, "a tenth", tenth);
  }
}

/** Compares dry runs of `rename` and `pluralize` with a cold `check`. Only a `check` has warmed their cache. */
function rewrites(label, root, names, pluralizeSays) {
  sample({ root, command: renest("check"), says: CHECKED });
  const [check, rename, pluralize] = measure(
    7,
    { root, command: renest("check", "--no-cache"), says: CHECKED },
    { root, command: renest("rename", ...names), says: CHANGES },
    { root, command: renest("pluralize"), says: pluralizeSays },
  );
  row(`\`rename\`, ${label}`, rename, "cold `check`", check);
  row(`\`pluralize\`, ${label}`, pluralize, "cold `check`", check);
}

const GROUPS = {
  peers() {
    const root = project("stdlib", projects.standardLibrary);
    const nest = {
      root,
      command: renest("nest", "--write", "--no-cache"),
      says: SAYS.nest,
      fresh: true,
      runsInTurn: 5,
    };
    const args = "-A --only Style/ClassAndModuleChildren --cache false --force-default-config".split(" ");
    const correct = { args, says: /corrected/, fresh: true };
    const label = "`nest --write --no-cache`";
    against(label, nest, peers.installedRuboCop(), correct, 3, true);
    against(label, nest, peers.newestRuboCop(join(work, "rubocop")), correct, 3, true);

    const rule = join(work, "rule.yml");
    writeFileSync(
      rule,
      "id: compact\nlanguage: ruby\nrule:\n  any: [{ kind: class }, { kind: module }]\n  has: { field: name, kind: scope_resolution }\n",
    );
    const scan = { args: ["scan", "--rule", rule, "--report-style", "short", "."], says: /compact/ };
    const index = { says: /Resolved [1-9]\d{2,} files and Gem::Version/ };
    const [astGrep, rubydex] = [peers.astGrep(join(work, "ast-grep")), peers.rubydex(join(work, "rubydex"))];
    const cold = { root, command: renest("check", "--no-cache"), says: SAYS.check };
    const warm = { ...cold, command: renest("check") };
    sample(warm);
    against("`check --no-cache`", cold, astGrep, scan, 15);
    against("`check`, warm cache", warm, astGrep, scan, 15);
    against("`check --no-cache`", cold, rubydex, index, 15);
    against("`check`, warm cache", warm, rubydex, index, 15);
  },
  rewrites() {
    const root = project("obstacles", projects.appWithObstacles, 3500);
    rewrites(
      "3,500 files, 11 of 44 namespaces obstructed",
      root,
      [projects.FREE_MODEL, "Widget"],
      /Would make 44 changes.* 11 skipped/,
    );
  },
  start() {
    const root = project("one", projects.oneFile);
    const [nest, node] = measure(
      31,
      { root, command: renest("nest"), says: SAYS.nest },
      { root, command: [process.execPath, "-e", "1"], says: /^$/ },
    );
    row("`nest`, one file", nest, "`node -e 1`", node);
  },
  shapes() {
    scaling("one file of 100,000 lines", projects.longFile, 100_000, ["nest"], 3);
    scaling("one namespace of 10,000 members", projects.wideNamespace, 10_000, ["nest", "pluralize"], 1);
    scaling("10,000 members in one file", projects.crowdedFile, 10_000, ["pluralize"], 1);
    scaling("10,000 classes and modules in one file", projects.mixedFile, 10_000, ["nest", "extend-self"], 1);
  },
  monolith() {
    scaling("50,000 files", projects.railsApp, 50_000, ["check", "nest", "pluralize"], 1);
  },
};

const asked = process.argv.slice(2);
const isOwnApp = asked[0] === "app" && asked.length === 4;
if (!isOwnApp && !asked.every((group) => Object.hasOwn(GROUPS, group))) {
  console.error(`Give any of the groups ${Object.keys(GROUPS).join(", ")}, or: app FOLDER OLD_NAME NEW_NAME`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
console.log("| Work | renest | Compared with | Ratio |\n| --- | --- | --- | --- |");
if (isOwnApp) rewrites(basename(resolve(asked[1])), asked[1], asked.slice(2), /Would make|Nothing to change/);
else for (const group of asked.length > 0 ? asked : Object.keys(GROUPS)) GROUPS[group]();
