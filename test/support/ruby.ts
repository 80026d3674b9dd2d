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

/** Ruby that runs a program, and whose value is what that printed. An error that ends it is the last line. */
const capturing = (folder, entry) => `
  require "stringio"
  $stdout = StringIO.new
  Dir.chdir(${JSON.stringify(folder)})
  DATA = StringIO.new(File.binread("${entry}").split("\\n__END__\\n", 2)[1].to_s)
  begin
    load File.expand_path("${entry}")
  rescue Exception => error
    puts "failed: #{error.class}: #{error.message}"
  end
  $stdout.string.scrub`;

const FLAGS = ["-EUTF-8", "-W0", "--disable-gems"];

let compiled;

/** Runs a program on ruby.wasm, and gives what it printed. */
export async function runRuby(folder, entry = "main.rb") {
  const wasm = createRequire(import.meta.url).resolve("@ruby/3.4-wasm-wasi/dist/ruby+stdlib.wasm");
  compiled ??= await WebAssembly.compile(readFileSync(wasm));
  const wasi = new WASI({ version: "preview1", returnOnExit: true, preopens: { "/host": dirname(folder) } });
  const args = ["ruby.wasm", ...FLAGS, "-e_=0"];
  const { vm } = await RubyVM.instantiateModule({ module: compiled, wasip1: wasi, args });
  const program = capturing(`/host${folder.slice(dirname(folder).length)}`, entry);
  return vm.eval(program).toString();
}

/** Runs the installed Ruby with the gems of the newest booted Rails, Zeitwerk among them, and gives what it printed. */
export function runInstalledRuby(cwd, ...args) {
  const env = rubyEnvironment(BOOTED_RAILS.at(-1));
  const { status, stdout, stderr } = spawnSync("ruby", args, { cwd, encoding: "utf8", env });
  return status === 0 ? stdout : `${stdout}failed: ${stderr}`;
}

function runWithoutGems(folder) {
  const program = `STDOUT.write(begin\n${capturing(folder, "main.rb")}\nend)`;
  const env = { ...process.env, LANG: "C.UTF-8" };
  const { status, stdout, stderr } = spawnSync("ruby", [...FLAGS, "-e", program], { encoding: "utf8", env });
  return status === 0 ? stdout : `failed: ${stderr}`;
}

/**
 * Runs main.rb, and gives what it printed and a way to run it again on the same Ruby. An installed Ruby starts
 * several times as fast as ruby.wasm, but may be missing, or too old for the program.
 */
export async function runOnQuickestRuby(folder) {
  const output = process.env.RENEST_WASM ? undefined : runWithoutGems(folder);
  if (output !== undefined && !output.includes("failed: ")) return { output, again: () => runWithoutGems(folder) };
  return { output: await runRuby(folder), again: () => runRuby(folder) };
}
