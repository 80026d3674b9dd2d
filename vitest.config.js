import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Without times from an earlier run, Vitest starts with the largest files, but the slowest ones are small. */
class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => /(fixtures-rails|moves-property)\.test/.test(moduleId);
    return (await super.sort(files)).toSorted((a, b) => Number(isSlow(b)) - Number(isSlow(a)));
  }
}

export default defineConfig({
  test: {
    chaiConfig: { truncateThreshold: 400 },
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/setup.ts"],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
    sequence: { sequencer: SlowestFirst },
    // Files share a process, which loads and warms up the parsers once. A test must put back what it changes.
    isolate: false,
    // Without these flags, Node 20 crashes after a few Ruby VMs in one process, and ruby.wasm runs out of stack.
    execArgv: ["--no-turbo-fast-api-calls", "--stack-size=7000", "--no-warnings"],
    env: { RENEST_CACHE_DIR: join(tmpdir(), "renest-test-cache") },
  },
});
