import { execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdirSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, read, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";

const FEE = { Gemfile: "", "fee.rb": "class Fee; end\n", "tools/use.rb": "p Fee\n" };
const RENAME = ["rename", "Fee", "Levy", "--write"];
const VIEW = "app/views/staff/items/index.html.erb";
const TITLE = '<%= t(".title") %>\n';
const LOCALE = "en:\n  staff:\n    items:\n      index:\n        title: Items\n";
const APP = {
  ...snapshot(join(REPOSITORY, "fixtures/rails-app")),
  "app/models/staff.rb": "class Staff < ApplicationRecord\nend\n",
  "app/controllers/staff/items_controller.rb": "class Staff::ItemsController < ApplicationController\nend\n",
};

function run(root, args) {
  const { skipped, review, summary } = JSON.parse(renest(root, [...args, "--format", "json"]).stdout);
  return { summary, skipped, notes: [...skipped, ...review].map(({ code, path }) => `${code} ${path}`) };
}

function linked(files, links) {
  const root = folderWith(files);
  for (const [path, target] of Object.entries(links)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    symlinkSync(target, join(root, path));
  }
  return root;
}

const git = (root, ...args) =>
  execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
    cwd: root,
    stdio: "pipe",
  });

function committed(files) {
  const root = folderWith(files);
  git(root, "init");
  git(root, "add", "-A", "-f");
  git(root, "commit", "-m", "start");
  return root;
}

describe("a move is refused", () => {
  const shared = { "app/views/shared/index.html.erb": "hi" };
  test.each([
    ["of a linked view", shared, { [VIEW]: "../../shared/index.html.erb" }, `${VIEW} is excluded`],
    ["of a linked folder of views", shared, { "app/views/staff/items": "../shared" }, "staff/items is excluded"],
    ["of a view that git ignores", { [VIEW]: "hi", ".gitignore": "index.*\n" }, {}, `${VIEW} is excluded`],
    ["of views in a folder that git ignores", { [VIEW]: "hi", ".gitignore": "items/\n" }, {}, `${VIEW} is excluded`],
    [
      "out of a folder that a link leads to",
      { [VIEW]: "hi" },
      { "app/views/admin": "staff" },
      "the link app/views/admin ",
    ],
    ["of a file that a link leads to", { [VIEW]: "hi" }, { "index.erb": VIEW }, "the link index.erb "],
  ])("%s", (_, files, links, words) => {
    const { summary, skipped } = run(linked({ ...APP, ...files }, links), ["pluralize", "--write"]);
    expect([summary.written, skipped]).toMatchObject([false, [{ code: "excluded-file" }]]);
    expect(skipped[0].message).toContain(words);
  });

  test("of a view that is a link out of the root", () => {
    const root = linked(APP, { [VIEW]: join(folderWith({ "list.erb": "hi" }), "list.erb") });
    expect(run(root, ["pluralize"]).skipped).toMatchObject([{ code: "excluded-file" }]);
  });

  test("of a class that is autoloaded through a link", () => {
    const root = linked(
      { ...APP, "shared/money.rb": "class Fee; end\n" },
      { "app/models/fee.rb": "../../shared/money.rb" },
    );
    expect(run(root, RENAME).skipped[0].message).toContain("through the link app/models/fee.rb");
  });
});

describe("a move goes ahead", () => {
  test("past an editor's ignored copies, and links that stay whole", () => {
    const files = { ...APP, [VIEW]: "hi", [`${VIEW}~`]: "", ".gitignore": "*~\n" };
    const root = linked(files, { current: ".", src: "app", "app/views/staff/items/.#index.html.erb": "gone" });
    expect(run(root, ["pluralize", "--write"])).toMatchObject({ skipped: [], summary: { written: true } });
  });

  test("and follows a linked locale file", () => {
    const root = linked({ ...APP, [VIEW]: TITLE, "en.yml": LOCALE }, { "config/locales/en.yml": "../../en.yml" });
    expect(run(root, ["pluralize", "--write"]).notes).toEqual([]);
    expect(read(root, "config/locales/en.yml")).toBe(LOCALE.replace("staff:", "staffs:"));
  });

  test("and lists an ignored locale file for review", () => {
    const root = folderWith({ ...APP, [VIEW]: TITLE, "config/locales/en.yml": LOCALE, ".gitignore": "en.yml\n" });
    expect(run(root, ["pluralize", "--write"]).notes).toEqual(["locale-key config/locales/en.yml"]);
  });
});

describe("in a git repository", () => {
  test("a tracked file is rewritten though a rule matches it, and its untracked neighbour is not", () => {
    const root = committed({ ...FEE, ".gitignore": "tools/\n" });
    writeFiles(root, { "tools/mine.rb": "p Fee\n" });
    renest(root, RENAME, { env: { GIT_DIR: "elsewhere" } });
    expect([read(root, "tools/use.rb"), read(root, "tools/mine.rb")]).toEqual(["p Levy\n", "p Fee\n"]);
  });

  test("no program that the repository's settings name is run", () => {
    const root = committed({ ...FEE, ".gitignore": "tools/\n" });
    git(root, "config", "core.fsmonitor", `touch "${root}/ran"; false`);
    expect(renest(root, ["rename", "Fee", "Levy"]).stdout).toContain("tools/use.rb");
    expect(existsSync(join(root, "ran"))).toBe(false);
    git(root, "ls-files");
    expect(existsSync(join(root, "ran"))).toBe(true);
  });

  test("without git, the rules alone decide", () => {
    const root = committed({ ...FEE, ".gitignore": "tools/\n" });
    expect(renest(root, RENAME, { env: { PATH: folderWith() } }).status).toBe(0);
    expect([read(root, "levy.rb"), read(root, "tools/use.rb")]).toEqual(["class Levy; end\n", "p Fee\n"]);
  });

  test("a sparse checkout is not taken for the whole project", () => {
    const root = committed({ ...FEE, "docs/guide.md": "" });
    git(root, "sparse-checkout", "set", "--cone", "lib");
    expect(run(root, RENAME)).toMatchObject({ notes: ["unreadable tools"], summary: { unread: 1 } });
  });

  test("a second worktree is left alone, and honours the repository's exclude file", () => {
    const root = committed(FEE);
    git(root, "worktree", "add", "--detach", "other");
    renest(root, RENAME);
    expect([read(root, "tools/use.rb"), read(root, "other/tools/use.rb")]).toEqual(["p Levy\n", "p Fee\n"]);
    writeFiles(root, { ".git/info/exclude": "mine.rb\n", "other/mine.rb": "p Fee\n" });
    renest(join(root, "other"), RENAME);
    expect([read(root, "other/tools/use.rb"), read(root, "other/mine.rb")]).toEqual(["p Levy\n", "p Fee\n"]);
  });

  test("the rules stop at an inner repository", () => {
    const root = committed({ ...FEE, ".gitignore": "bin/\n" });
    writeFiles(root, { "engine/bin/use.rb": "p Fee\n" });
    git(join(root, "engine"), "init");
    renest(root, RENAME);
    expect(read(root, "engine/bin/use.rb")).toBe("p Levy\n");
  });
});

test("a user without a home folder can run it", () => {
  const homeless = folderWith({
    "preload.cjs": 'require("node:os").homedir = () => { throw new Error("uv_os_homedir returned ENOENT"); };',
  });
  const root = folderWith({ ...APP, "Gemfile.lock": "GEM\n  specs:\n    widget (1.0)\n" });
  const env = { NODE_OPTIONS: `--require "${homeless}/preload.cjs"`, RENEST_CACHE_DIR: "", XDG_CACHE_HOME: "" };
  expect(renest(root, ["nest"], { env }).stderr).toContain("Would make 1 change");
});

test.skipIf(process.getuid?.() !== 0)("folders that the superuser makes or restores go to the project's owner", () => {
  const root = folderWith({ Gemfile: "", "lib/shop/cart.rb": "module Shop\n  class Cart; end\nend\n" });
  chownSync(join(root, "lib"), 54321, 54321);
  const ownerOf = (path) => statSync(join(root, path)).uid;
  renest(root, ["rename", "Shop::Cart", "Mall::Store::Cart", "--write"]);
  expect(["lib/mall", "lib/mall/store"].map(ownerOf)).toEqual([54321, 54321]);
  renest(root, ["undo"]);
  expect(ownerOf("lib/shop")).toBe(54321);
});
