// Bundles the CLI, the library and the worker into dist/.
import { isAscii } from "node:buffer";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** Every run needs these, and Node loads one file much faster than their many. The others load on demand. */
const BUNDLED = ["commander", "picocolors", "magic-string", "diff"];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

// Cached facts are only as good as the code and the parsers that made them.
const readers = readdirSync("src/ruby", { recursive: true }).filter((path) => /\.(ts|json)$/.test(path));
const inputs = [...readers.sort().map((path) => `src/ruby/${path}`), "package.json"];
const buildId = inputs.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha1")).digest("hex");

const shared = {
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  define: { RENEST_BUILD: JSON.stringify(buildId) },
  metafile: true,
  logLevel: "warning",
};

rmSync("dist", { recursive: true, force: true });
await build({
  ...shared,
  entryPoints: { index: "src/index.ts", testing: "src/testing.ts", worker: "src/project/reading/worker.ts" },
  format: "esm",
  splitting: true,
});
await build({
  ...shared,
  entryPoints: ["src/support/import-package.ts"],
  format: "cjs",
  outExtension: { ".js": ".cjs" },
});

const leaveOut = {
  name: "leave-out",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /import-package\.js$/ }, () => ({ path: "./import-package.cjs", external: true }));
    // Only commander asks for it, to run subcommands that are programs of their own, and it is slow to load.
    onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes("commander") ? { path, namespace: "empty" } : undefined,
    );
    onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};
// The CLI is one function, which bin/load-cli.js runs. That starts much faster than modules do.
const { metafile } = await build({
  ...shared,
  entryPoints: { cli: "src/cli/main.ts" },
  plugins: [leaveOut],
  format: "cjs",
  banner: { js: '(function (module, require, ownUrl) { "use strict";' },
  footer: { js: "})" },
  define: { ...shared.define, "import.meta.url": "ownUrl" },
});
// The loader reads it one byte to a character.
if (!isAscii(readFileSync("dist/cli.js"))) throw new Error("dist/cli.js is not ASCII: write that regexp with escapes");
execFileSync(process.execPath, ["scripts/build-bytecode.js"], { stdio: ["ignore", "ignore", "pipe"] });

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[sc]e/i.test(each));
  return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
});
writeFileSync("dist/BUNDLED-LICENSES.txt", notices.join("\n\n"));
