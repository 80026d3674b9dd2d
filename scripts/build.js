// Bundles the CLI, the library and the worker into dist/.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

// Cached facts are only as good as the code and the parsers that made them.
const readers = readdirSync("src/ruby", { recursive: true }).filter((path) => path.endsWith(".ts"));
const inputs = [...readers.sort().map((path) => `src/ruby/${path}`), "package.json"];
const buildId = inputs.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha1")).digest("hex");

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: {
    cli: "src/cli/main.ts",
    index: "src/index.ts",
    testing: "src/testing.ts",
    worker: "src/project/worker.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  define: { RENEST_BUILD: JSON.stringify(buildId) },
  logLevel: "warning",
});
