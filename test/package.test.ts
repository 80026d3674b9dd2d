import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { blocksOf } from "./support/docs.js";
import { folderWith, read, REPOSITORY, snapshot, writeFiles } from "./support/files.js";

const LONG = 600_000;
const MANIFEST = JSON.parse(read(REPOSITORY, "package.json"));

/** The blocks of the docs that are marked `sh install NAME`, by name. */
const BLOCKS = ["README.md", "docs/installing.md"].flatMap(blocksOf).filter(({ info }) => info[1] === "install");
const INSTALL = Object.fromEntries(BLOCKS.map(({ info, text }) => [info[2], text]));

const APP = {
  Gemfile: "",
  "a.rb": "module A; end\nclass A::B\n  def self::b = 1\nend\n",
  "def-self.ts": read(REPOSITORY, "docs/examples/def-self.ts"),
  "my rule.ts": `import { openProject } from "renest";
    export default { name: "mine", follow() { console.log(\`The rule got a \${typeof openProject}.\`); } };`,
};

const shell = (cwd, script, env = {}) =>
  spawnSync("/bin/sh", ["-ec", script], { cwd, env: { ...process.env, ...env }, encoding: "utf8" });

test("the docs have no way to install but those that are run here", () => {
  expect(BLOCKS.map(({ info }) => info[2])).toEqual(["example", "tests", "gem", "global", "git", "plain", "bundler"]);
  for (const command of INSTALL.tests.trim().split(" && ")) expect(read(REPOSITORY, ".ci/run")).toContain(command);
});

test.each([
  ["node bin/renest.js check", /^renest: This clone is not built\. Run `npm ci` in .*\n$/],
  ["npm pack --silent", /^Cannot build renest, because esbuild is not installed\. Run `npm ci` in .*\n$/],
  ["node scripts/build-gem.js", /^\S+ is not installed at .* Run `npm ci` in .*\n$/],
  ["node scripts/build-gem.js amiga", /^"amiga" is not a platform\. Name some of x86_64-linux, .*\n$/],
])("before `npm ci`, `%s` gives its remedy and no stack trace", (command, message) => {
  const clone = folderWith();
  for (const path of ["bin", "gem", "scripts", "package.json", "package-lock.json"])
    cpSync(join(REPOSITORY, path), join(clone, path), { recursive: true });
  const { status, stderr } = shell(clone, command);
  expect(stderr).toMatch(message);
  expect(status).not.toBe(0);
});

// These install from the registry and take minutes, so .ci/run asks for them.
describe.skipIf(!process.env.RENEST_TEST_PACKAGE)("from a fresh clone", { timeout: LONG }, () => {
  let work;
  let clone;
  let example;

  function run(cwd, script, env) {
    const { status, stdout, stderr } = shell(cwd, script.replaceAll("/path/to/renest", clone), env);
    expect(status, stdout + stderr).toBe(0);
    return stdout + stderr;
  }

  /** Every block for the clone starts with `npm ci`. That is slow and has been run once, so this runs the rest. */
  function runInClone(script, env) {
    expect(script).toMatch(/^npm ci && /);
    run(clone, "git clean -qfdx -e node_modules -e dist");
    run(clone, script.replace("npm ci && ", ""), env);
    expect(run(clone, "git status --porcelain")).toBe("");
  }

  function appWith(files = {}) {
    const app = join(folderWith(), "my app");
    writeFiles(app, { ...APP, ...files });
    return app;
  }

  /** Runs a built-in transform, a user's transform and a user's rule, and sees that the app gains no file. */
  function expectWorking(command, app, env) {
    const before = snapshot(app);
    expect(run(app, `${command} nest --dry-run`, env)).toContain("+  class B");
    expect(run(app, `${command} run ./def-self.ts`, env)).toContain("+  def self.b = 1");
    expect(run(app, `${command} rename A::B A::C --rule "my rule.ts"`, env)).toContain("The rule got a function.");
    expect(snapshot(app)).toEqual(before);
  }

  /** An empty place for gems, and a PATH that has its commands, Ruby's, and no Node. */
  function rubyWithoutNode(name) {
    const home = join(work, name);
    const tools = join(home, "tools");
    mkdirSync(tools, { recursive: true });
    // Debian's Bundler calls Ruby by a name with its version.
    const ruby = run(work, "ruby -e 'print File.basename(RbConfig.ruby)'");
    for (const tool of new Set(["ruby", ruby, "bundle", "git", "script"]))
      symlinkSync(run(work, `command -v ${tool}`).trim(), join(tools, tool));
    const env = { GEM_HOME: home, PATH: [join(home, "bin"), tools].join(delimiter) };
    expect(shell(work, "command -v node", env).stdout).toBe("");
    return env;
  }

  beforeAll(() => {
    work = mkdtempSync(join(tmpdir(), "renest-package-"));
    clone = join(work, "renest");
    const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
      cwd: REPOSITORY,
      encoding: "utf8",
      maxBuffer: Infinity,
    });
    for (const path of files.split("\0"))
      if (path && existsSync(join(REPOSITORY, path))) cpSync(join(REPOSITORY, path), join(clone, path));
    run(clone, "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm clone");
    example = run(clone, INSTALL.example);
  }, LONG);
  afterAll(() => rmSync(work, { recursive: true, force: true }));

  test("one command shows the diff for the example", () => {
    expect(example).toContain("+    def placed_on = ::Date.today");
  });

  describe("the platform gem, with no Node on the PATH", () => {
    let env;
    let installed;

    beforeAll(() => {
      env = rubyWithoutNode("platform gem");
      runInClone(INSTALL.gem, { GEM_HOME: env.GEM_HOME });
      installed = join(env.GEM_HOME, "gems", readdirSync(join(env.GEM_HOME, "gems"))[0]);
    }, LONG);

    test("runs transforms and rules", () => expectWorking("renest", appWith(), env));

    test("gives renest's exit codes", () => {
      const app = appWith();
      expect(["check", "no-such-command"].map((command) => shell(app, `renest ${command}`, env).status)).toEqual([
        1, 2,
      ]);
    });

    test("asks on a terminal", async () => {
      const app = appWith();
      const child = spawn("script", ["-qec", "renest nest", "/dev/null"], {
        cwd: app,
        env: { ...process.env, ...env, SHELL: "/bin/sh", TERM: "xterm" },
      });
      onTestFinished(() => void child.kill());
      const closed = once(child, "close");
      let screen = "";
      await new Promise((resolve) => {
        child.stdout.on("data", (chunk) => (screen += chunk).includes("Apply?") && resolve());
        closed.then(resolve);
      });
      child.stdin.write("y");
      expect(await closed, screen).toEqual([0, null]);
      expect(read(app, "a.rb")).toContain("module A\n  class B");
    });

    test("has the pinned Node, each dependency, and their licences", () => {
      const names = Object.keys(MANIFEST.dependencies);
      // The entry point of the grammar is its native build. The transform above has read its WebAssembly.
      const imports = names.flatMap((name) => (name === "tree-sitter-ruby" ? [] : `import "${name}";`)).join("");
      const script = `../../node --no-warnings --input-type=module -e '${imports} console.log(process.versions.node)'`;
      const { version } = JSON.parse(read(REPOSITORY, "gem/node.json"));
      expect(run(join(installed, "libexec/node_modules/renest"), script, env)).toBe(`${version}\n`);
      const notices = read(installed, "THIRD-PARTY-LICENSES.txt").split(/^== /m);
      for (const name of names) expect(notices.find((each) => each.startsWith(`${name} `))).toMatch(/permission/i);
      expect(read(installed, "NODE-LICENSE.txt")).toContain("Node.js is licensed for use as follows");
      expect(read(installed, "LICENSE")).toBe(read(REPOSITORY, "LICENSE"));
    });

    test("installs through Bundler, whose variables do not reach renest", () => {
      const app = appWith({
        "env.js": "console.log(`RUBYOPT is ${process.env.RUBYOPT}.`); process.exit(0);",
      });
      const bundler = { ...rubyWithoutNode("bundler"), BUNDLE_PATH: join(work, "my bundle"), RUBYOPT: "-W1" };
      expect(run(app, INSTALL.bundler, bundler)).toContain("+  class B");
      expect(Object.keys(snapshot(app)).sort()).toEqual([...Object.keys(APP), "Gemfile.lock", "env.js"].sort());
      expect(run(app, "bundle exec renest run ./def-self.ts", bundler)).toContain("+  def self.b = 1");
      expect(run(app, "bundle exec renest run ./env.js", bundler)).toContain("RUBYOPT is -W1.");
      expect(run(app, "bundle exec renest nest --verify --require a.rb", bundler)).toContain("No difference after");
    });

    test("is not built from a Node that differs from the pinned one, and the last gems stay", () => {
      const pins = read(clone, "gem/node.json");
      onTestFinished(() => writeFileSync(join(clone, "gem/node.json"), pins));
      writeFileSync(join(clone, "gem/node.json"), pins.replaceAll("sha512-", "sha512-0"));
      const { status, stderr } = shell(clone, "node scripts/build-gem.js");
      expect(stderr).toMatch(/^\S+ is not the package that gem\/node\.json pins: .*\n$/);
      expect(status).toBe(1);
      expect(readdirSync(join(clone, "pkg")).filter((name) => name.endsWith(".gem"))).toHaveLength(2);
    });
  });

  test("the plain gem uses the Node on the PATH, and says so when there is none", () => {
    const env = rubyWithoutNode("plain gem");
    runInClone(INSTALL.plain, { GEM_HOME: env.GEM_HOME });
    const app = appWith();
    const { status, stderr } = shell(app, "renest check", env);
    expect(stderr).toMatch(/^renest: This gem has no Node\.js of its own, .* Install Node\.js .*\n$/);
    expect(status).toBe(2);
    symlinkSync(process.execPath, join(env.GEM_HOME, "tools/node"));
    expectWorking("renest", app, env);
  });

  function expectOnlyThePackage(modules) {
    const files = readdirSync(join(modules, "renest")).filter((name) => name !== "node_modules");
    expect(files.sort()).toEqual(["LICENSE", "README.md", "bin", "data", "dist", "package.json", "schemas"]);
    expect(readdirSync(join(modules, "renest/dist"))).toContain("index.d.ts");
    expect(readdirSync(modules, { recursive: true }).filter((path) => /build\/Release/.test(path))).toEqual([]);
  }

  test("the global npm package runs transforms and rules", () => {
    const prefix = join(work, "npm prefix");
    runInClone(INSTALL.global, { npm_config_prefix: prefix });
    expectOnlyThePackage(join(prefix, "lib/node_modules"));
    expectWorking("renest", appWith(), { PATH: join(prefix, "bin") + delimiter + process.env.PATH });
  });

  test("installed from a git URL, the command, the import and the types work", () => {
    const app = appWith({ "package.json": '{ "type": "module" }' });
    expect(run(app, INSTALL.git)).toContain("+  class B");
    expectOnlyThePackage(join(app, "node_modules"));
    expect(read(app, "node_modules/renest/dist/index.d.ts")).toMatch(/\btype (\w+ as )?Project\b/);

    const script = `import { nest, openProject, plan } from "renest"; process.stdout.write((await plan(await openProject(".", { workers: 2 }), nest)).changes[0].title);`;
    expect(run(app, `node --input-type=module -e '${script}'`)).toBe("Nest A::B");
    expect(run(app, "npx renest run ./def-self.ts")).toContain("+  def self.b = 1");
    run(
      app,
      `node "${join(REPOSITORY, "node_modules/typescript/bin/tsc")}" --noEmit --strict --module nodenext --target es2022 def-self.ts`,
    );
  });
});
