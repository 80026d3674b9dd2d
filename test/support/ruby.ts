import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { WASI } from "node:wasi";
import { RubyVM } from "@ruby/wasm-wasi";
import { rubyEnvironment } from "./bundles.js";

/** The versions of Rails that this run boots, oldest first. setup.ts chooses them. */
export const BOOTED_RAILS = (process.env.BOOTED_RAILS ?? "").split(",").filter(Boolean);
export const hasRails = BOOTED_RAILS.length > 0;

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

/** Runs the installed Ruby with the gems of the newest booted Rails, Zeitwerk among them, and gives what it printed. */
export function runInstalledRuby(cwd, ...args) {
  const env = rubyEnvironment(BOOTED_RAILS.at(-1));
  const { status, stdout, stderr } = spawnSync("ruby", args, { cwd, encoding: "utf8", env });
  return status === 0 ? stdout : `${stdout}failed: ${stderr}`;
}
