import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith, read, REPOSITORY, writeFiles } from "./support/files.js";

const RUBY = spawnSync("ruby", ["-e", "print RbConfig.ruby"], { encoding: "utf8" }).stdout;
const OLDEST_NODE = JSON.parse(read(REPOSITORY, "package.json")).engines.node.replace(">=", "");

/** Stands where the command line does, and tells what reached it. */
const REPORTER = `
const { argv, pid, stdin, stdout } = process;
console.log(JSON.stringify({ args: argv.slice(2), node: process.argv0, pid, terminal: [stdin.isTTY, stdout.columns] }));
if (argv[2] === "exit") process.exitCode = Number(argv[3]);
if (argv[2] === "copy") stdin.pipe(process.stderr);
if (argv[2] === "wait") setTimeout(() => {}, 60000);
`;

/** A program is the real Node, or the text of a script. */
const NODE = Symbol("node");
const nodeOfVersion = (version) => `#!/bin/sh\necho v${version}\n`;
/** The kernel answers this as it does a glibc program on Alpine. */
const WITHOUT_LOADER = "#!/no/such/loader\n";

/** The gem's Ruby in a folder with awkward characters, and a PATH with no other program than `onPath`. */
function gemWith({ own, onPath }) {
  const root = join(folderWith(), "my gém's $HOME");
  for (const path of ["exe", "lib"]) cpSync(join(REPOSITORY, "gem", path), join(root, path), { recursive: true });
  writeFiles(root, { "libexec/node_modules/renest/bin/renest.js": REPORTER });
  mkdirSync(join(root, "path"));
  for (const [path, program] of Object.entries({ "libexec/node": own, "path/node": onPath })) {
    if (program === NODE) symlinkSync(process.execPath, join(root, path));
    else if (program) {
      writeFiles(root, { [path]: program });
      chmodSync(join(root, path), 0o755);
    }
  }
  const exe = join(root, "exe/renest");
  const env = { PATH: join(root, "path"), LANG: "C" };
  const run = (args = [], options = {}) =>
    spawnSync(RUBY, [exe, ...args], { encoding: "utf8", ...options, env: { ...env, ...options.env } });
  return { root, exe, env, run };
}

describe.skipIf(!RUBY || process.platform === "win32")("the gem's launcher", () => {
  test("passes arguments, input and the exit code as they are", () => {
    const { run } = gemWith({ own: NODE });
    const args = ["a b", "", "*", "$HOME; 'x' \"y\"", "é\n", "--version"];
    expect(JSON.parse(run(args).stdout).args).toEqual(args);
    expect(run(["copy"], { input: "typed" }).stderr).toBe("typed");
    for (const code of [0, 1, 130]) expect(run(["exit", `${code}`]).status).toBe(code);
  });

  test.each(["SIGINT", "SIGTERM", "SIGHUP"])("becomes Node, so %s reaches it", async (signal) => {
    const { exe, env } = gemWith({ own: NODE });
    const child = spawn(RUBY, [exe, "wait"], { env });
    onTestFinished(() => void child.kill());
    const [report] = await once(child.stdout, "data");
    expect(JSON.parse(report).pid).toBe(child.pid);
    child.kill(signal);
    expect(await once(child, "close")).toEqual([null, signal]);
  });

  test("prints no backtrace at a Ctrl-C before Node has started", () => {
    const { signal, stderr } = gemWith({ own: "#!/bin/sh\nkill -INT $PPID\n" }).run();
    expect({ signal, stderr }).toEqual({ signal: "SIGINT", stderr: "" });
  });

  test.skipIf(spawnSync("script", ["--version"]).status !== 0)("leaves the terminal to Node", () => {
    const { exe } = gemWith({ own: NODE });
    const { stdout } = spawnSync("script", ["-qec", 'stty cols 77 rows 24; exec "$RUBY" "$EXE"', "/dev/null"], {
      env: { PATH: process.env.PATH, SHELL: "/bin/sh", RUBY, EXE: exe },
      encoding: "utf8",
    });
    expect(JSON.parse(stdout).terminal).toEqual([true, 77]);
  });

  test.each([
    ["its own Node before that on the PATH", { own: NODE, onPath: NODE }, /libexec\/node$/],
    ["the Node on the PATH if it has none", { onPath: NODE }, /^node$/],
    ["the Node on the PATH if its own cannot start", { own: WITHOUT_LOADER, onPath: NODE }, /^node$/],
  ])("takes %s", (_, programs, node) => expect(JSON.parse(gemWith(programs).run().stdout).node).toMatch(node));

  test("takes RENEST_NODE before all others", () => {
    const { stdout } = gemWith({ own: NODE }).run([], { env: { RENEST_NODE: process.execPath } });
    expect(JSON.parse(stdout).node).toBe(process.execPath);
  });

  test("accepts the oldest Node that package.json does", () => {
    const { status, stdout } = gemWith({ onPath: nodeOfVersion(`${OLDEST_NODE}.0`) }).run();
    expect({ status, stdout }).toEqual({ status: 0, stdout: `v${OLDEST_NODE}.0\n` });
  });

  test.each([
    ["no Node", {}, {}, "This gem has no Node.js of its own, and `node` on the PATH was not found."],
    ["no Node, with warnings off", {}, { RUBYOPT: "-W0" }, "was not found."],
    ["an old Node", { onPath: nodeOfVersion("20.9.0") }, {}, "`node` on the PATH is version 20.9.0."],
    [
      "a version manager's shim that has no Node",
      { onPath: "#!/bin/sh\necho No version is set >&2\nexit 126\n" },
      {},
      "does not run as Node.js (No version is set).",
    ],
    ["its own Node on another libc", { own: WITHOUT_LOADER }, {}, "in this gem needs a system library that is missing"],
    ["a wrong RENEST_NODE", { own: NODE }, { RENEST_NODE: "/no/node" }, "/no/node, which was not found."],
    ["a folder in RENEST_NODE", { own: NODE }, { RENEST_NODE: "/" }, "cannot be started (Permission denied)."],
  ])("gives the cause and the remedy for %s", (_, programs, env, cause) => {
    const { status, stdout, stderr } = gemWith(programs).run([], { env });
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(/^renest: .*\n$/);
    expect(stderr).toContain(cause);
    expect(stderr).toContain(`Node.js ${OLDEST_NODE} or later`);
  });

  test("says so if the gem is damaged", () => {
    const { root, run } = gemWith({ own: NODE });
    rmSync(join(root, "libexec/node_modules/renest"), { recursive: true });
    expect(run()).toMatchObject({ status: 2, stderr: expect.stringMatching(/^renest: .*Install the gem again\.\n$/) });
  });
});
