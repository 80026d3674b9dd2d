import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { BIN, folderWith, read, REPOSITORY } from "./support/files.js";

const FILES = { Gemfile: "", "a.rb": "module Shop\n  extend self\nend\nclass Shop::Cart; end\n" };
const capped = (args) => ["-c", 'ulimit -c 0 -v 2000000 && exec "$@"', "-", process.execPath, ...args];
const underCap = (cwd, ...args) => spawnSync("bash", capped(args), { cwd, encoding: "utf8" });

describe.runIf(process.platform === "linux")("under `ulimit -v` of 2 GB", () => {
  test("check finds what it finds without it, however many workers are asked for", () => {
    const filler = Array.from({ length: 20 }, (_, at) => [`${at}.rb`, "p 1\n".repeat(10_000)]);
    const root = folderWith({
      ...FILES,
      ...Object.fromEntries(filler),
      "deep.rb": "[".repeat(5000) + "]".repeat(5000),
    });
    const { status, stdout } = underCap(root, BIN, "check", "--format", "json", "--workers", "16", "--no-cache");
    const { findings, skipped } = JSON.parse(stdout);
    expect(findings.map(({ code }) => code)).toEqual(["extend-self", "compact-definition"]);
    expect(skipped).toMatchObject([{ path: "deep.rb", code: "too-deep" }]);
    expect(status).toBe(1);
  });

  test("a rewrite that needs both parsers works", () => {
    const root = folderWith(FILES);
    expect(underCap(root, BIN, "extend-self", "--write").status).toBe(0);
    expect(read(root, "a.rb")).not.toContain("extend self");
  });

  test("a file that needs more memory is an error with the real cause", () => {
    const root = folderWith({ ...FILES, "large.rb": "a=[b,c]\n".repeat(2_000_000) });
    const { status, stderr } = underCap(root, BIN, "check");
    expect(stderr).toMatch(/^renest: Cannot read large\.rb: .*memory.*ulimit -v[^\n]*\n$/);
    expect(status).toBe(2);
  });

  test("so is a file that is too much for tree-sitter alone", () => {
    const root = folderWith({
      Gemfile: "",
      "large.rb": `module A\n  extend self\n${"a=[b,c]\n".repeat(300_000)}end\n`,
    });
    expect(underCap(root, BIN, "extend-self").stderr).toMatch(/^renest: Cannot read large\.rb: .*memory[^\n]*\n$/);
  });

  test("a crash of Node is explained", () => {
    const crashes = `export default { name: "crashes", run: () => process.abort() };`;
    const { status, stderr } = underCap(folderWith({ ...FILES, "crashes.mjs": crashes }), BIN, "run", "crashes.mjs");
    expect(stderr).toMatch(/renest: Node crashed .* Raise the cap\.\n$/);
    expect(status).toBe(2);
  });

  test("the library gives the real cause, and a remedy that works", () => {
    const script = `import { openFiles } from "renest";
      await openFiles({ "a.rb": "A = 1" }).then((project) => console.log(project.unread()), (error) => console.log(error.name, error.message));`;
    const run = (...flags) => underCap(REPOSITORY, ...flags, "--input-type=module", "-e", script).stdout;
    const said = run();
    // A later Node may do without the large reservation by itself.
    if (said === "[]\n") return;
    expect(said).toMatch(/^RenestError .*memory.*ulimit -v/);
    expect(run(/--[\w-]+/.exec(said)[0])).toBe("[]\n");
  });

  test("a signal reaches the run", async () => {
    const waits = `export default { name: "waits", run: () => new Promise(() => { console.log(process.pid); setTimeout(() => {}, 60000); }) };`;
    const run = spawn("bash", capped([BIN, "run", "waits.mjs"]), { cwd: folderWith({ ...FILES, "waits.mjs": waits }) });
    const pid = Number(String(await once(run.stderr, "data")));
    run.kill("SIGTERM");
    expect(await once(run, "exit")).toEqual([null, "SIGTERM"]);
    expect(() => process.kill(pid, 0)).toThrow("ESRCH");
  });
});
