import { spawnSync } from "node:child_process";

/** Finds out once whether Ruby and Rails are installed, and says what is left out if they are not. */
export default function setup() {
  // What renest prints under test must not depend on the shell that started the tests.
  process.env.CI = "true";
  delete process.env.NO_COLOR;
  delete process.env.FORCE_COLOR;
  const gems = "%w[rails sqlite3 zeitwerk active_record].each { |name| require name }";
  const hasRails = spawnSync("ruby", ["-W0", "-e", gems]).status === 0;
  process.env.HAS_RAILS = hasRails ? "1" : "";
  if (!hasRails && process.env.RENEST_REQUIRE_RAILS)
    throw new Error("RENEST_REQUIRE_RAILS is set, but Ruby with Rails and sqlite3 is not installed.");
  return () => {
    if (!hasRails) {
      console.log("Left out, as Ruby with Rails and sqlite3 is not installed: running the fixtures that need gems.");
      console.log("Their rewritten text was still checked, and all other fixtures ran on ruby.wasm.");
    }
    if (!process.env.RENEST_TEST_PACKAGE)
      console.log("Left out: installing the package. Set RENEST_TEST_PACKAGE=1 for that.");
  };
}
