// Runs a Ruby program on the Ruby that npm provides: node scripts/ruby-wasm.js FILE
// The working directory is visible to it as /host.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { WASI } from "node:wasi";
import { RubyVM } from "@ruby/wasm-wasi";

const wasm = createRequire(import.meta.url).resolve("@ruby/3.4-wasm-wasi/dist/ruby+stdlib.wasm");
const wasi = new WASI({ version: "preview1", returnOnExit: true, preopens: { "/host": process.cwd() } });
const module = await WebAssembly.compile(readFileSync(wasm));
const { vm } = await RubyVM.instantiateModule({ module, wasip1: wasi });
try {
  vm.eval(
    `$stdout.sync = true; $VERBOSE = nil; Dir.chdir("/host"); load ${JSON.stringify(`/host/${process.argv[2]}`)}`,
  );
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
