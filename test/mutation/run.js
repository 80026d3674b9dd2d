// Mutation testing. docs/mutation.md has the method.
import { execSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import picomatch from "picomatch";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const USAGE =
  "Usage: npm run mutate -- [--percent N] [--seed N] [--jobs N] [--report FILE] [--survivors-of FILE] GLOB...";
/** The tests that need no other process. */
const TESTS = [
  ...readdirSync(join(HERE, "../verification")).map((name) => `test/verification/${name}`),
  "test/mutation/fixture-plans.js",
];

function stop(message) {
  console.error(`${message}\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const options = {
    percent: { type: "string", default: "100" },
    seed: { type: "string", default: "1" },
    jobs: { type: "string", default: "1" },
    report: { type: "string", default: "test/mutation/reports/mutation.json" },
    "survivors-of": { type: "string" },
  };
  try {
    return parseArgs({ allowPositionals: true, options });
  } catch (error) {
    return stop(error.message);
  }
}

process.chdir(join(HERE, "../.."));
const { values, positionals: patterns } = readArguments();
const [percent, jobs, earlier] = [Number(values.percent), Number(values.jobs), values["survivors-of"]];
if (!(percent > 0 && jobs >= 1)) stop("--percent and --jobs take a positive number.");
if (earlier && !existsSync(earlier)) stop(`${earlier} does not exist. Name the report of an earlier run.`);
const isNamed = picomatch(patterns);
const paths = ["src", "transforms"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path}`))
  .filter((path) => path.endsWith(".ts") && isNamed(path));
if (paths.length === 0) stop("No source file matches. Name some, such as 'src/gems/**'.");

if (!existsSync(join(HERE, "node_modules"))) execSync("npm ci", { cwd: HERE, stdio: "inherit" });
const { Stryker } = await import("@stryker-mutator/core");
const { isAlive, nameOf } = await import("./mutants.js");

const survivorsOf = (report) =>
  Object.entries(JSON.parse(readFileSync(report, "utf8")).files).flatMap(([path, { source, mutants }]) =>
    mutants.filter(isAlive).map((mutant) => nameOf(path, source, mutant)),
  );

// Stryker kills its workers, so they cannot remove the projects that they have laid out.
const scratch = (process.env.TMPDIR = mkdtempSync(join(tmpdir(), "renest-mutation-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

await new Stryker({
  mutate: paths,
  concurrency: jobs,
  tempDirName: join(scratch, "stryker"),
  ignorePatterns: ["/dist", "/docs", "/test/mutation/reports"],
  coverageAnalysis: "perTest",
  // A mutant in top-level code would need a new process and a run of every test.
  ignoreStatic: true,
  // Stryker would write a comment into each file, fixtures included, for a type check that never runs.
  disableTypeChecks: false,
  // A timeout counts as a kill, so a busy machine must not cause one. A count of steps ends most endless loops.
  timeoutMS: 45_000,
  timeoutFactor: 3,
  dryRunTimeoutMinutes: 15,

  plugins: [join(HERE, "plugins.js")],
  testRunner: "warm",
  ignorers: ["messages"],
  checkers: ["sample"],
  reporters: ["survivors", "json"],
  jsonReporter: { fileName: values.report },
  // The settings of those plugins.
  renest: {
    tests: TESTS,
    sources: Object.fromEntries(paths.map((path) => [path, readFileSync(path, "utf8")])),
    percent,
    seed: values.seed,
    only: earlier && survivorsOf(earlier),
  },
  warnings: { unknownOptions: false },
}).runMutationTest();
