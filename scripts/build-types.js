// Emits the declarations, and keeps of them only what the package exports.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });
const input = { index: "dist/types/src/index.d.ts", testing: "dist/types/src/testing.d.ts" };
const bundle = await rollup({ input, plugins: [dts()], external: /^node:/, treeshake: { moduleSideEffects: false } });

/** The bundler drops the `type` of `export type { SomeClass }`, which would promise a value that is not there. */
const markTypes = {
  name: "mark-types",
  async renderChunk(code, { isEntry, name }) {
    if (!isEntry) return null;
    const values = await import(`../dist/${name}.js`);
    const marked = (item) => (item.startsWith("type ") || item.split(" ").at(-1) in values ? item : `type ${item}`);
    return code.replace(/(?<=^export \{ ).*?(?= \})/gm, (list) => list.split(", ").map(marked).join(", "));
  },
};
await bundle.write({ plugins: [markTypes], dir: "dist", entryFileNames: "[name].d.ts", chunkFileNames: "types.d.ts" });
rmSync("dist/types", { recursive: true });
