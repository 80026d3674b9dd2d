// Installs the gems for each Rails in RENEST_RAILS, or else for the newest one that a Ruby on the PATH can run.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { bundlerEnvironment, GEM_FOLDER, requestedRails, runnableRails } from "../test/support/bundles.js";

function install(rails) {
  console.log(`Installing Rails ${rails} in ${GEM_FOLDER}`);
  const jobs = availableParallelism();
  const env = { MAKEFLAGS: `-j${jobs}`, BUNDLE_JOBS: `${jobs}`, ...bundlerEnvironment(rails) };
  const { status, error } = spawnSync("bundle", ["install", "--quiet"], { env, stdio: "inherit" });
  if (error) throw new Error(`Cannot run \`bundle\`: ${error.message}. Install Bundler.`);
  if (status !== 0) throw new Error(`Bundler could not install ${env.BUNDLE_GEMFILE}. Its own message is above.`);

  // A lock file that names a Bundler makes any other Bundler download that one, which may not suit its Ruby.
  const lockfile = `${env.BUNDLE_GEMFILE}.lock`;
  writeFileSync(lockfile, readFileSync(lockfile, "utf8").replace(/\nBUNDLED WITH\n.*\n|^ {2}bundler \(.*\n/gm, ""));
}

try {
  const versions = requestedRails() ?? runnableRails().slice(-1);
  if (versions.length === 0) throw new Error("The PATH has no Ruby from 3.1 to 4.0. Install one.");
  versions.forEach(install);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
