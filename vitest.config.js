import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    chaiConfig: { truncateThreshold: 400 },
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/setup.ts"],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
    // Without these flags, Node 20 crashes after a few Ruby VMs in one process, and ruby.wasm runs out of stack.
    execArgv: ["--no-turbo-fast-api-calls", "--stack-size=7000", "--no-warnings"],
    env: { RENEST_CACHE_DIR: join(tmpdir(), "renest-test-cache") },
  },
});
