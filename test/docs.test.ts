import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { generatedFiles } from "../scripts/generated-files.js";
import { check, openFiles } from "../src/index.js";
import { RULES } from "../src/checks/check.js";
import { blocksOf } from "./support/docs.js";
import { BIN, folderWith, read, renest, REPOSITORY, writeFiles } from "./support/files.js";
import { hasRails, runInstalledRuby, runRuby } from "./support/ruby.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(REPOSITORY, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

/** A git repository with an example project, the files that a page shows, and renest installed beside it. */
function sandbox(example, files) {
  const work = folderWith();
  const root = join(work, "repositories/shop");
  cpSync(join(REPOSITORY, "examples", example), root, { recursive: true });
  cpSync(join(REPOSITORY, "docs/examples/def-self.ts"), join(root, "def-self.ts"));
  cpSync(join(REPOSITORY, "docs/examples/fixtures"), join(root, "fixtures"), { recursive: true });
  writeFiles(root, { ...files, ".gitignore": "fixtures/\n" });
  for (const folder of ["bin", "node_modules"]) mkdirSync(join(work, folder));
  symlinkSync(BIN, join(work, "bin/renest"));
  symlinkSync(REPOSITORY, join(work, "node_modules/renest"));
  const identity = {
    GIT_AUTHOR_NAME: "test",
    GIT_AUTHOR_EMAIL: "test@example.com",
    GIT_COMMITTER_NAME: "test",
    GIT_COMMITTER_EMAIL: "test@example.com",
  };
  const env = { ...process.env, ...identity, PATH: `${join(work, "bin")}:${process.env.PATH}` };
  const run = (script) => spawnSync("bash", ["-ec", script], { cwd: root, env, encoding: "utf8" });
  run("git init -q && git add -A && git commit -qm start");
  return run;
}

describe.each(PAGES)("%s", (page) => {
  const blocks = blocksOf(page);
  const files = Object.fromEntries(
    blocks.filter(({ info }) => info[1]?.includes(".")).map(({ info, text }) => [info[1], text]),
  );
  // test/package.test.ts runs the blocks that install renest. Those for developers run these very tests.
  const scripts = blocks.filter(({ info }) => info[0] === "sh" && !["install", "develop"].includes(info[1]));

  test.each(scripts.map((block) => [block.text.split("\n")[0], block]))("runs %s", (_, { info, text }) => {
    const isGuide = /(migrating|tables)\.md$/.test(page);
    const script = isGuide ? text.replace(/^(?!renest ).*$/gm, "") : text;
    const { status, stderr } = sandbox(isGuide ? "depot" : "shop", files)(script);
    expect(status, stderr).toBe(Number(info[1]?.replace("exit=", "") ?? 0));
  });

  test("links only to files that exist", () => {
    const links = [...read(REPOSITORY, page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map((match) => match[1]);
    expect(links.filter((link) => !existsSync(join(REPOSITORY, page, "..", link)))).toEqual([]);
  });
});

test.each(["check", "nest", "pluralize", "rename", "extend-self", "run", "explain", "undo"])(
  "the examples in `%s --help` run",
  (command) => {
    const examples = renest(REPOSITORY, [command, "--help"]).stdout.match(/^ {2}renest .*/gm);
    const recipe = blocksOf("docs/scripting.md").find(({ info }) => info[1] === "recipe.yml").text;
    const { status, stderr } = sandbox(command === "pluralize" ? "depot" : "shop", { "recipe.yml": recipe })(
      examples.join("\n"),
    );
    expect(status, stderr).toBe(0);
  },
);

test("the schemas and the page of codes are as `npm run generate` writes them", async () => {
  const files = Object.entries(await generatedFiles());
  expect(files.map(([path]) => path)).toContain("docs/codes.md");
  for (const [path, text] of files) expect(read(REPOSITORY, path), path).toBe(text);
});

describe.each(RULES)("the examples of $code", ({ code, severity }) => {
  const projectOf = (verdict) => {
    const { text } = blocksOf("docs/checks.md").find(({ heading, info }) => heading === code && info[1] === verdict);
    const [plain, ...named] = text.split(/^# (\S+\.(?:rb|yml))\n/m);
    return named.length === 0
      ? { "main.rb": plain }
      : Object.fromEntries(named.flatMap((part, at) => (at % 2 ? [] : [[part, named[at + 1]]])));
  };
  const found = async (verdict) =>
    check(await openFiles(projectOf(verdict)), { only: [code] }).findings.map((finding) => finding.code);

  test("the bad one is found, and the good one is not", async () => {
    expect(await found("bad")).toEqual([code]);
    expect(await found("good")).toEqual([]);
  });

  if (severity !== "bug") return;
  const needsZeitwerk = code === "path-mismatch";
  test.skipIf(needsZeitwerk && !hasRails)("real Ruby fails on the bad one alone", async () => {
    const run = (verdict) => {
      const root = join(folderWith(), "project");
      writeFiles(root, projectOf(verdict));
      return needsZeitwerk ? runInstalledRuby(root, "main.rb") : runRuby(root);
    };
    expect(await run("bad")).toMatch(/failed: .*(NameError|TypeError)/);
    expect(await run("good")).toBe("");
  });
});
