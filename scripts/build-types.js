// Emits the declarations, and keeps of them only what the package exports.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });
const input = { index: "dist/types/src/index.d.ts", testing: "dist/types/src/testing.d.ts" };
const bundle = await rollup({ input, plugins: [dts()], external: /^node:/, treeshake: { moduleSideEffects: false } });
await bundle.write({ dir: "dist", entryFileNames: "[name].d.ts", chunkFileNames: "types.d.ts" });
rmSync("dist/types", { recursive: true });
