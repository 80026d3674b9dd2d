// Bundles the CLI, the library and the worker into dist/, here or in the folder that is given.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

/** `npm pack` and `npm install FOLDER` start this build without installing its tools. */
async function importTool(name) {
  try {
    return await import(name);
  } catch (error) {
    if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
    console.error(`Cannot build renest, because ${name} is not installed. Run \`npm ci\` in ${process.cwd()} first.`);
    process.exit(1);
  }
}

const { build } = await importTool("esbuild");
const { rollup } = await importTool("rollup");
const outdir = join(process.argv[2] ?? ".", "dist");

/** These are small or in every run, and Node loads one file much faster than their many. The others load on demand. */
const BUNDLED = ["commander", "picocolors", "magic-string", "diff", "fast-wrap-ansi"];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

// Cached facts are only as good as the code and the parsers that made them.
const readers = readdirSync("src/ruby", { recursive: true }).filter((path) => /\.(ts|json)$/.test(path));
const inputs = [...readers.sort().map((path) => `src/ruby/${path}`), "package.json"];
const buildId = inputs.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha1")).digest("hex");

const shared = {
  outdir,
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

rmSync(outdir, { recursive: true, force: true });
await build({
  ...shared,
  entryPoints: { index: "src/index.ts", testing: "src/testing.ts", worker: "src/project/reading/worker.ts" },
  format: "esm",
  splitting: true,
});

/** Only commander asks for `node:child_process`, to run subcommands that are programs of their own. It is slow to load. */
const withoutChildProcess = {
  name: "without-child-process",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes("commander") ? { path, namespace: "empty" } : undefined,
    );
    onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};
// A short run is mostly the loading of code. Node loads CommonJS faster than ES modules, and a run should load only the
// parts that it uses. esbuild can split only ES modules, so Rollup turns its chunks into CommonJS.
const { metafile, outputFiles } = await build({
  ...shared,
  entryPoints: { cli: "src/cli/main.ts" },
  plugins: [withoutChildProcess],
  format: "esm",
  splitting: true,
  write: false,
});
const chunks = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
const fromChunks = {
  name: "from-chunks",
  resolveId: (path) => (chunks.has(basename(path)) ? basename(path) : false),
  load: (name) => chunks.get(name),
};
const cli = await rollup({ input: "cli.js", plugins: [fromChunks], treeshake: false });
await cli.write({ dir: outdir, format: "cjs", entryFileNames: "[name].cjs", chunkFileNames: "cli-[name].cjs" });

// `renest verify` writes these out for the project's Ruby. That for a gem lies beside the gem's rule.
const rubySources = readdirSync("src", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".rb"))
  .sort()
  .map((path) => [
    path.startsWith("gems/") ? `gems/${basename(path)}` : path.replace("verify/ruby/", ""),
    readFileSync(`src/${path}`, "utf8"),
  ]);
writeFileSync(join(outdir, "ruby-sources.json"), JSON.stringify(Object.fromEntries(rubySources)));

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[sc]e/i.test(each));
  return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
});
writeFileSync(join(outdir, "BUNDLED-LICENSES.txt"), notices.join("\n\n"));
