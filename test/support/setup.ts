import { isInstalled, requestedRails, runnableRails } from "./bundles.js";

/** What `RENEST_RAILS` asks for, which must be there, or else the newest Rails that is installed. */
function railsToBoot() {
  const requested = requestedRails();
  if (!requested) return [runnableRails().findLast(isInstalled) ?? []].flat();
  const missing = requested.filter((rails) => !isInstalled(rails)).join(",");
  if (missing) throw new Error(`Rails ${missing} is not installed. Run \`RENEST_RAILS=${missing} npm run gems\`.`);
  return requested;
}

/** Finds out once which Rails the tests boot, and says at the end what was left out. */
export default function setup() {
  // What renest prints under test must not depend on the shell that started the tests.
  process.env.CI = "true";
  delete process.env.NO_COLOR;
  delete process.env.FORCE_COLOR;
  const versions = railsToBoot();
  process.env.BOOTED_RAILS = versions.join(",");
  return () => {
    if (versions.length === 0) {
      console.log("Left out: running the fixtures that need gems. Install Ruby and run `npm run gems` for that.");
      console.log("Their rewritten text was still checked, and all other fixtures were run.");
    } else if (!process.env.RENEST_RAILS)
      console.log(`Left out: every Rails but ${versions[0]}. Set RENEST_RAILS=all for the others.`);
    if (!process.env.RENEST_TEST_PACKAGE)
      console.log("Left out: installing the package. Set RENEST_TEST_PACKAGE=1 for that.");
  };
}
