import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { WASI } from "node:wasi";
import { RubyVM } from "@ruby/wasm-wasi";

export const hasRails = process.env.HAS_RAILS === "1";

let compiled;

/** Runs a program on ruby.wasm, and gives what it printed. An error that ends it is the last line. */
export async function runRuby(folder, entry = "main.rb") {
  const wasm = createRequire(import.meta.url).resolve("@ruby/3.4-wasm-wasi/dist/ruby+stdlib.wasm");
  compiled ??= await WebAssembly.compile(readFileSync(wasm));
  const wasi = new WASI({ version: "preview1", returnOnExit: true, preopens: { "/host": dirname(folder) } });
  const args = ["ruby.wasm", "-EUTF-8", "-W0", "--disable-gems", "-e_=0"];
  const { vm } = await RubyVM.instantiateModule({ module: compiled, wasip1: wasi, args });
  const program = `
    require "stringio"
    $stdout = StringIO.new
    Dir.chdir(${JSON.stringify(`/host${folder.slice(dirname(folder).length)}`)})
    DATA = StringIO.new(File.binread("${entry}").split("\\n__END__\\n", 2)[1].to_s)
    begin
      load File.expand_path("${entry}")
    rescue Exception => error
      puts "failed: #{error.class}: #{error.message}"
    end
    $stdout.string.scrub`;
  return vm.eval(program).toString();
}

/** Runs the installed Ruby, which has Rails and Zeitwerk. */
export function runInstalledRuby(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync("ruby", ["-W0", ...args], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, LANG: "C.UTF-8" },
  });
  return status === 0 ? stdout : `${stdout}failed: ${stderr}`;
}
