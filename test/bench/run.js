// Runs renest and its peers on the same files, and prints times, ratios and peak memory.
// Usage: npm run bench [-- GROUP...], with the groups peers, start, shapes and monolith.
// It needs Ruby, `rubocop` and GNU time (on Debian: apt-get install rubocop time), and fetches ast-grep from npm.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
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

function row(label, own, peerLabel, peer, { faster, atMost, megabytes = Infinity }) {
  const ratio = faster ? peer.seconds / own.seconds : own.seconds / peer.seconds;
  const isMet = (faster ? ratio >= faster : ratio <= atMost) && own.megabytes < megabytes;
  const target = (faster ? `${faster}× as fast` : `≤ ${atMost}×`) + (megabytes < Infinity ? `, < ${megabytes} MB` : "");
  console.log(
    `| ${label} | ${shown(own)} | ${peerLabel}: ${shown(peer)} | ${ratio.toFixed(ratio < 2 ? 2 : 1)}×${faster ? " as fast" : ""} | ${target} | ${isMet ? "yes" : "**no**"} |`,
  );
}

const CHANGES = /(Made|Would make) [1-9]/;
const SAYS = { check: /[1-9]\d* risks?\./, nest: CHANGES, pluralize: CHANGES, "extend-self": CHANGES };

function scaling(label, make, size, commands, runs, megabytes) {
  const [small, large] = [size / 10, size].map((each) => project(`${make.name}-${each}`, make, each));
  for (const command of commands) {
    const jobs = [small, large].map((root) => ({ root, command: renest(command, "--no-cache"), says: SAYS[command] }));
    const [tenth, whole] = measure(runs, ...jobs);
    row(`\`${command}\`, ${label}`, whole, "a tenth", tenth, { atMost: 11, megabytes });
  }
}

const GROUPS = {
  peers() {
    const root = project("stdlib", projects.standardLibrary);
    const tools = join(work, "tools");
    const install = spawnSync("npm", ["install", "--prefix", tools, "@ast-grep/cli"], { timeout: 120_000 });
    if (install.status !== 0) throw new Error(`npm could not install ast-grep: ${install.error ?? install.stderr}`);
    writeFileSync(
      join(work, "rule.yml"),
      "id: compact\nlanguage: ruby\nrule:\n  any: [{ kind: class }, { kind: module }]\n  has: { field: name, kind: scope_resolution }\n",
    );
    const scan = [join(tools, "node_modules/.bin/ast-grep"), "scan", "--rule", join(work, "rule.yml")];
    const correct = "rubocop -A --only Style/ClassAndModuleChildren --cache false --force-default-config".split(" ");
    const [nest, rubocop] = measure(
      3,
      { root, command: renest("nest", "--write", "--no-cache"), says: SAYS.nest, fresh: true, runsInTurn: 5 },
      { root, command: correct, says: /corrected/, fresh: true },
    );
    row("`nest --write --no-cache`", nest, "RuboCop", rubocop, { faster: 12 });

    const cached = { root, command: renest("check"), says: SAYS.check };
    sample(cached);
    const [cold, warm, astGrep] = measure(
      15,
      { root, command: renest("check", "--no-cache"), says: SAYS.check },
      cached,
      { root, command: [...scan, "--report-style", "short", "."], says: /compact/ },
    );
    row("`check --no-cache`", cold, "ast-grep", astGrep, { atMost: 3 });
    row("`check`, warm cache", warm, "ast-grep", astGrep, { atMost: 1 });
  },
  start() {
    const root = project("one", projects.oneFile);
    const [nest, node] = measure(
      31,
      { root, command: renest("nest"), says: SAYS.nest },
      { root, command: [process.execPath, "-e", "1"], says: /^$/ },
    );
    row("`nest`, one file", nest, "`node -e 1`", node, { atMost: 3 });
  },
  shapes() {
    scaling("one file of 100,000 lines", projects.longFile, 100_000, ["nest"], 3);
    scaling("one namespace of 10,000 members", projects.wideNamespace, 10_000, ["nest", "pluralize"], 1);
    scaling("10,000 members in one file", projects.crowdedFile, 10_000, ["pluralize"], 1);
    scaling("10,000 classes and modules in one file", projects.mixedFile, 10_000, ["nest", "extend-self"], 1);
  },
  monolith() {
    scaling("50,000 files", projects.railsApp, 50_000, ["check", "nest", "pluralize"], 1, 1500);
  },
};

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
console.log("| Work | renest | Compared with | Ratio | Target | Met |\n| --- | --- | --- | --- | --- | --- |");
for (const group of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS)) GROUPS[group]();
