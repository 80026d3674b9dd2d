import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { blocksOf } from "./support/docs.js";
import { folderWith, read, REPOSITORY } from "./support/files.js";

const LONG = 600_000;

// These install from the registry and take minutes, so .ci/run asks for them.
describe.skipIf(!process.env.RENEST_TEST_PACKAGE)("from a fresh clone", () => {
  const [fromClone, tests, fromTarball, fromGit] = blocksOf("README.md").flatMap(({ info, text }) =>
    info[1] === "install" ? text : [],
  );
  let work;
  let clone;

  function run(cwd, script) {
    const { status, stdout, stderr } = spawnSync("bash", ["-ec", script.replaceAll("/path/to/renest", clone)], {
      cwd,
      encoding: "utf8",
    });
    expect(status, stdout + stderr).toBe(0);
    return stdout + stderr;
  }

  beforeAll(() => {
    work = mkdtempSync(join(tmpdir(), "renest-package-"));
    clone = join(work, "renest");
    const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
      cwd: REPOSITORY,
      encoding: "utf8",
    });
    for (const path of files.split("\0"))
      if (path && existsSync(join(REPOSITORY, path))) cpSync(join(REPOSITORY, path), join(clone, path));
    run(clone, "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm clone");
  });
  afterAll(() => rmSync(work, { recursive: true, force: true }));

  test(
    "one command shows the diff for the example, and the other is how these tests are run",
    { timeout: LONG },
    () => {
      expect(run(clone, fromClone)).toContain("+    def placed_on = ::Date.today");
      for (const command of tests.trim().split(" && ")) expect(read(REPOSITORY, ".ci/run")).toContain(command);
    },
  );

  test.each([
    ["a tarball", fromTarball],
    ["a git URL", fromGit],
  ])("installed from %s, the command, the import and the example transform work", { timeout: LONG }, (_, install) => {
    const folder = folderWith({
      "package.json": '{ "type": "module" }',
      Gemfile: "",
      "a.rb": "module A; end\nclass A::B\n  def self::b = 1\nend\n",
    });
    expect(run(folder, install)).toContain("+  class B");
    const installed = join(folder, "node_modules/renest");
    expect(
      readdirSync(installed)
        .filter((name) => name !== "node_modules")
        .sort(),
    ).toEqual(["LICENSE", "README.md", "bin", "data", "dist", "package.json", "schemas"]);
    expect(
      readdirSync(join(folder, "node_modules"), { recursive: true }).filter((path) => /build\/Release/.test(path)),
    ).toEqual([]);

    const script = `import { nest, openProject, plan } from "renest"; process.stdout.write((await plan(await openProject(".", { workers: 2 }), nest)).changes[0].title);`;
    expect(run(folder, `node --input-type=module -e '${script}'`)).toBe("Nest A::B");
    cpSync(join(REPOSITORY, "docs/examples/def-self.ts"), join(folder, "def-self.ts"));
    expect(run(folder, "npx renest run ./def-self.ts")).toContain("+  def self.b = 1");
    run(
      folder,
      `node "${join(REPOSITORY, "node_modules/typescript/bin/tsc")}" --noEmit --strict --module nodenext --target es2022 def-self.ts`,
    );
  });
});
