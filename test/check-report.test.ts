import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, openFiles } from "../src/index.js";
import { folderWith, renest } from "./support/files.js";

const compact = (folder, count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${folder}/c${at}.rb`, `class Shop::C${at}; end\n`]));
const SHOP = { Gemfile: "", "shop.rb": "module Shop; end\n" };
const listed = ({ stdout }) => stdout.match(/: risk \[/g)?.length ?? 0;

describe("many risks", () => {
  const FILES = {
    ...SHOP,
    ...compact("lib/a", 8),
    ...compact("lib/b\x1b[2J", 14),
    "lib/a/slug.rb": "module Slug\n  extend self\nend\n",
    "z.rb": "class Shop; end\n",
  };

  test("are counted by folder, and the likely bugs are still listed", () => {
    const result = renest(folderWith(FILES), ["check"]);
    expect(result.status).toBe(1);
    expect(listed(result)).toBe(0);
    expect(result.stdout).toContain("likely bug [kind-conflict]");
    expect(result.stdout).toMatch(
      /^ +14 {2}lib\/b\\x1b\[2J +14 compact-definition\n +9 {2}lib\/a +8 compact-definition, 1 extend-self$/m,
    );
    expect(result.stdout).toContain("--all");
    expect(result.stderr).toContain("1 likely bug and 23 risks");
  });

  test("are listed with --all, with a path, and in the other formats", () => {
    const root = folderWith(FILES);
    expect([["--all"], ["lib"], ["lib/a"]].map((args) => listed(renest(root, ["check", ...args])))).toEqual([
      23, 23, 9,
    ]);
    expect(JSON.parse(renest(root, ["check", "--format", "json"]).stdout).findings).toHaveLength(24);
  });

  test("fit on a screen, however many folders there are", () => {
    const packs = Array.from({ length: 60 }, (_, at) => compact(`packs/p${at}/lib`, 1));
    const { stdout } = renest(folderWith(Object.assign({}, SHOP, ...packs)), ["check"]);
    expect(stdout.split("\n").length).toBeLessThan(20);
    expect(stdout.match(/^ +\d+/gm).reduce((sum, count) => sum + Number(count), 0)).toBe(60);
  });

  test("a few are listed", () => {
    expect(listed(renest(folderWith({ ...SHOP, ...compact("lib", 10) }), ["check"]))).toBe(10);
  });
});

test.each([
  [{ ".renest.yml": "version: 1\nform: compact\n" }, 0],
  [{ ".renest.yml": "version: 1\nform: keep\n" }, 1],
  [{ ".rubocop.yml": "Style/ClassAndModuleChildren:\n  EnforcedStyle: compact\n" }, 0],
  [{ ".rubocop.yml": "Style/ClassAndModuleChildren:\n  EnforcedStyleForModules: compact\n" }, 1],
])("with %j, a compact class gives %i findings", async (settings, count) => {
  expect(check(await openFiles({ ...SHOP, ...compact("lib", 1), ...settings })).findings).toHaveLength(count);
});

describe("an app in a subfolder of its repository", () => {
  const APP = Object.fromEntries(
    Object.entries({ ...SHOP, ...compact("lib", 1), "broken.rb": "def" }).map(([path, text]) => [
      `apps/my shop/${path}`,
      text,
    ]),
  );

  test.each([
    ["a checkout", { ".git/HEAD": "" }, () => undefined],
    ["a worktree", { ".git": "gitdir: /nowhere\n" }, () => undefined],
    ["a workspace without .git", {}, (top) => top],
  ])("has paths from the top of %s in SARIF and for GitHub", (_, git, workspace) => {
    const top = folderWith({ ...APP, ...git });
    const printed = (format) =>
      renest(join(top, "apps/my shop"), ["check", "--format", format], { env: { GITHUB_WORKSPACE: workspace(top) } })
        .stdout;
    expect(printed("sarif").match(/(?<="uri": ")[^"]+/g)).toEqual([
      "apps/my%20shop/broken.rb",
      "apps/my%20shop/lib/c0.rb",
    ]);
    expect(printed("github").match(/(?<=file=)[^,]+/g)).toEqual(["apps/my shop/lib/c0.rb", "apps/my shop/broken.rb"]);
    expect(JSON.parse(printed("json")).findings[0].path).toBe("lib/c0.rb");
  });
});

describe(".renest.yaml", () => {
  const FILES = { ...SHOP, ...compact("old", 1), ".renest.yaml": "version: 1\nexclude: [old/]\n" };

  test("is read", async () => {
    expect(check(await openFiles(FILES)).findings).toEqual([]);
  });

  test("is named in errors and remedies", async () => {
    await expect(openFiles({ ".renest.yaml": "version: 1\nexclud: []\n" })).rejects.toThrow(".renest.yaml:2");
    expect((await openFiles({ ...FILES, "broken.rb": "def" })).unread()[0].remedy).toContain("in .renest.yaml");
  });

  test("may stand beside a .renest.yml only if they are the same", async () => {
    await expect(openFiles({ ...FILES, ".renest.yml": "version: 1\n" })).rejects.toThrow(
      /\.renest\.yml and \.renest\.yaml/,
    );
    await expect(openFiles({ ...FILES, ".renest.yml": FILES[".renest.yaml"] })).resolves.toBeDefined();
  });
});
