import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { generatedFiles } from "../scripts/generated-files.js";
import { check, openFiles } from "../src/index.js";
import { RULES } from "../src/checks/check.js";
import { blocksOf, exitCodeOf, expectSession, readerEnvironment, runScript } from "./support/docs.js";
import { folderWith, read, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";
import { hasRails, runInstalledRuby, runRuby } from "./support/ruby.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(REPOSITORY, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

const hasBundler = spawnSync("ruby", ["-rbundler", "-e", ""]).status === 0;

/** A block runs in examples/shop, unless the word after its language asks for one of these. */
const SETTINGS = {
  depot: { example: "depot" },
  packs: { example: "depot", files: { "packs/billing/package.yml": "" }, first: `echo 'gem "packs-rails"' >> Gemfile` },
  verify: { first: "renest nest --write" },
};

/** Stands in for `docker compose run --rm web COMMAND`. */
const DOCKER = '#!/bin/sh\nshift 4\nexec "$@"\n';

/** A git repository with an example project, the files that a page shows, and renest installed beside it. */
function sandbox(example, files) {
  const work = folderWith();
  const root = join(work, "repositories/shop");
  cpSync(join(REPOSITORY, "examples", example), root, { recursive: true });
  cpSync(join(REPOSITORY, "docs/examples/def-self.ts"), join(root, "def-self.ts"));
  cpSync(join(REPOSITORY, "docs/examples/fixtures"), join(root, "fixtures"), { recursive: true });
  writeFiles(root, { ...files, ".gitignore": "fixtures/\n" });
  const env = readerEnvironment(work);
  writeFileSync(join(work, "bin/docker"), DOCKER, { mode: 0o755 });
  mkdirSync(join(work, "node_modules"));
  symlinkSync(REPOSITORY, join(work, "node_modules/renest"));
  const run = (script) => runScript(script, root, env);
  run("git init -q && git add -A && git commit -qm start");
  return Object.assign(run, { root });
}

/** The anchors that GitHub gives to the headings of a page. */
const anchorsOf = (page) =>
  [...read(REPOSITORY, page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

describe.each(PAGES)("%s", (page) => {
  // test/tutorial.test.ts runs the blocks of the tutorial, one after the other.
  const blocks = page === "docs/tutorial.md" ? [] : blocksOf(page);
  const files = Object.fromEntries(
    blocks.filter(({ info }) => info[1]?.includes(".")).map(({ info, text }) => [info[1], text]),
  );
  // test/package.test.ts runs the blocks that install renest. Those for developers run these very tests.
  const scripts = blocks.filter(
    ({ info }) => ["sh", "console"].includes(info[0]) && !["install", "develop"].includes(info[1]),
  );

  for (const block of scripts) {
    const { info, text } = block;
    test.skipIf(text.includes("renest verify") && !hasBundler)(`runs ${text.split("\n")[0]}`, () => {
      const { example = "shop", first, files: more } = SETTINGS[info[1]] ?? {};
      const run = sandbox(example, { ...files, ...more });
      if (first) expect(run(first).status).toBe(0);
      if (info[0] === "console") return expectSession(page, block, run);
      const { status, output } = run(text);
      expect(status, output).toBe(exitCodeOf(block));
    });
  }

  for (const { info, text } of blocks.filter(({ info }) => info[0] === "diff" && info[1])) {
    test(`shows a real diff of ${info[1]}`, () => {
      const run = sandbox(info[1] === "pluralize" ? "depot" : "shop", {});
      const expectSide = (sign) => {
        const project = Object.values(snapshot(run.root)).join("");
        for (const hunk of text.split("\n\n"))
          expect(project).toContain(hunk.match(new RegExp(`(?<=^[ ${sign}]).*`, "gm")).join("\n"));
      };
      expectSide("-");
      run(`renest ${info[1]} --write`);
      expectSide("+");
    });
  }

  test("links only to files and headings that exist", () => {
    const links = [...read(REPOSITORY, page).matchAll(/\]\((?!https?:)([^)]+)/g)].map((match) => match[1]);
    const isBroken = (link) => {
      const [path, anchor] = link.split("#");
      const target = path ? join(page, "..", path) : page;
      return !existsSync(join(REPOSITORY, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    };
    expect(links.filter(isBroken)).toEqual([]);
  });
});

test("the workflow for GitHub Actions marks a new finding, and passes with a baseline", () => {
  const workflow = blocksOf("docs/checks.md").find(({ info }) => info[1] === ".github/workflows/renest.yml");
  const command = parse(workflow.text).jobs.check.steps.at(-1).run;
  const run = sandbox("shop", {});
  expect(run(command)).toEqual({ status: 1, output: expect.stringContaining("::warning file=lib/shop/order.rb,") });
  expect(run(`renest check --write-baseline\n${command}`).status).toBe(0);
});

test.each(["check", "nest", "pluralize", "rename", "extend-self", "run", "explain", "undo"])(
  "the examples in `%s --help` run",
  (command) => {
    const examples = renest(REPOSITORY, [command, "--help"]).stdout.match(/^ {2}renest .*/gm);
    const recipe = blocksOf("docs/scripting.md").find(({ info }) => info[1] === "recipe.yml").text;
    const { status, output } = sandbox(command === "pluralize" ? "depot" : "shop", { "recipe.yml": recipe })(
      examples.join("\n"),
    );
    expect(status, output).toBe(0);
  },
);

test("the schemas and the page of codes are as `npm run generate` writes them", async () => {
  const files = Object.entries(await generatedFiles());
  expect(files.map(([path]) => path)).toContain("docs/codes.md");
  for (const [path, text] of files) expect(read(REPOSITORY, path), path).toBe(text);
});

test.each(Object.entries(snapshot(join(REPOSITORY, "fixtures/check-decoys"))))(
  "the decoy %s is not reported",
  async (name, text) => {
    const code = name.replace(".rb", "");
    expect(RULES.map((rule) => rule.code)).toContain(code);
    expect(check(await openFiles({ "main.rb": text }), { only: [code] }).findings).toEqual([]);
  },
);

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
