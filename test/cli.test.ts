import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BIN, folderWith, gitApply, read, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";

const SHOP = { Gemfile: "", "shop.rb": "module Shop; end\n", "lib/cart.rb": "class Shop::Cart\nend\n" };
const NESTED = "module Shop\n  class Cart\n  end\nend\n";

describe("the contract", () => {
  test("--version prints the package's version", () => {
    expect(renest(REPOSITORY, ["--version"]).stdout).toBe(`${JSON.parse(read(REPOSITORY, "package.json")).version}\n`);
  });

  test("without a terminal, a run prints only the patch and writes nothing", () => {
    const root = folderWith(SHOP);
    const { status, stdout, stderr } = renest(join(root, "lib"), ["nest"]);
    expect(status).toBe(0);
    expect(stderr).toContain("Would make 1 change in 1 file");
    expect(snapshot(root)).toEqual(SHOP);
    expect(existsSync(join(root, ".renest"))).toBe(false);
    gitApply(root, stdout);
    expect(read(root, "lib/cart.rb")).toBe(NESTED);
    expect(renest(root, ["nest", "--check"])).toMatchObject({ status: 0, stdout: "" });
  });

  test.each([
    [["nest", "--check"], 1, "Would make"],
    [["nest", "--strict"], 1, "unknown-namespace"],
    [["nest", "--strict", "--assume", "Widget=class"], 0, "Would make 2"],
    [["nest", "--assume", "Widget=thing"], 2, "Widget=class"],
    [["nest", "--write", "--dry-run"], 2, "cannot be used with"],
    [["nest", "missing"], 2, "missing does not exist"],
    [["nest", "--root", "missing"], 2, "missing: it does not exist"],
    [["nset"], 2, "Did you mean nest"],
    [["rename", "Shop::Kart", "Basket"], 1, "Did you mean Shop::Cart"],
    [["rename", "Shop::Cart", "Shop"], 1, "shop.rb:1"],
    [["rename", "Shop::Cart", 'A"; system("x")'], 1, "not a constant's name"],
    [["rename", "Shop::Trolley", "Shop::Cart"], 0, "already renamed"],
    [["check", "--only", "kind-confict"], 2, "Did you mean kind-conflict"],
    [["explain", "shop.rb"], 2, "FILE:LINE"],
    [["explain", "shop.rb:9"], 2, "no line 9"],
    [["undo"], 0, "no run to undo"],
  ])("%j exits with %i", (args, status, words) => {
    const result = renest(folderWith({ ...SHOP, "plugin.rb": "class Widget::Plugin; end\n" }), args);
    expect(result.stderr).toContain(words);
    expect(result.stderr).not.toMatch(/^\s+at /m);
    expect(result.status).toBe(status);
  });

  test("--format json gives one object, with moves", () => {
    const root = folderWith({ Gemfile: "", "lib/fee.rb": "class Fee; end\n", "broken.rb": "\ndef x(\n" });
    const { stdout, stderr } = renest(root, ["rename", "Fee", "Levy", "--write", "--format", "json"]);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual({
      version: 1,
      findings: [],
      skipped: [
        {
          code: "syntax-error",
          path: "broken.rb",
          line: 2,
          column: 6,
          message: expect.any(String),
          remedy: expect.any(String),
        },
      ],
      review: [],
      changes: [
        { transform: "rename", title: "Rename Fee to Levy", files: [{ path: "lib/levy.rb", from: "lib/fee.rb" }] },
      ],
      summary: { changes: 1, files: 1, skipped: 1, review: 0, unread: 1, refused: false, written: true, messages: [] },
    });
  });

  test.each([
    [{ CI: "true", FORCE_COLOR: undefined }, false],
    [{ CI: undefined, FORCE_COLOR: undefined }, false],
    [{ FORCE_COLOR: "" }, false],
    [{ FORCE_COLOR: "0" }, false],
    [{ FORCE_COLOR: "false" }, false],
    [{ FORCE_COLOR: "1" }, true],
    [{ FORCE_COLOR: "1", NO_COLOR: "1" }, false],
  ])("with %j, colour in a pipe is %s", (env, isColoured) => {
    const root = folderWith(SHOP);
    const printed = [renest(root, ["check"], { env }).stdout, renest(root, ["nest", "missing"], { env }).stderr];
    expect(printed.map((text) => text.includes("\x1b["))).toEqual([isColoured, isColoured]);
  });

  test("a closed pipe ends quietly", () => {
    const root = folderWith({
      ...SHOP,
      "many.rb": Array.from({ length: 3000 }, (_, at) => `class Shop::C${at}; end\n`).join(""),
    });
    const { stdout, stderr } = spawnSync("bash", ["-c", `node "$0" check --all | head -1`, BIN], {
      cwd: root,
      encoding: "utf8",
    });
    expect(stdout).toContain("lib/cart.rb:1:1");
    expect(stderr).not.toMatch(/EPIPE|Error/);
  });

  test("a slow reader of both streams gets the result whole, and then the summary", () => {
    const root = folderWith({
      ...SHOP,
      "many.rb": Array.from({ length: 5000 }, (_, at) => `class Shop::C${at}; end\n`).join(""),
    });
    const apart = renest(root, ["nest"]);
    const slowly = `node "$0" nest 2>&1 | (IFS= read -r line; echo "$line"; sleep 0.3; cat)`;
    const together = spawnSync("bash", ["-c", slowly, BIN], { cwd: root, encoding: "utf8" });
    expect(together.stdout === apart.stdout + apart.stderr).toBe(true);
  });

  test("control characters in source text and paths cannot drive the terminal", () => {
    const root = folderWith({ ...SHOP, "a\x1b[2J.rb": "class Shop::A # \x1b]0;title\x07 \u009b \u202e\nend\n" });
    for (const format of ["text", "json", "github", "sarif"]) {
      const { stdout, stderr } = renest(root, ["check", "--format", format]);
      expect(stdout).toContain("Shop::A");
      expect(stdout + stderr).not.toMatch(/[\x07\x1b\x9b\u202e]/);
    }
  });
});

describe("which files are read and written", () => {
  const compact = (name) => `class Shop::${name}; end\n`;

  test("all kinds of Ruby files are rewritten, and ignored or vendored ones are not", () => {
    const rewritten = {
      Rakefile: compact("A"),
      "a.rake": compact("B"),
      "config.ru": compact("C"),
      "bin/tool": `#!/usr/bin/env ruby\n${compact("D")}`,
      "log/keep.rb": compact("E"),
    };
    const kept = {
      "vendor/bundle/a.rb": compact("F"),
      "node_modules/a.rb": compact("G"),
      "gen/a.rb": compact("H"),
      "sub/no.rb": compact("I"),
      "old/a.rb": compact("J"),
      "bin/sh": `#!/bin/sh\n${compact("K")}`,
    };
    const rules = {
      ".gitignore": "gen/\nlog/*\n!log/keep.rb\n",
      "sub/.gitignore": "no.rb\n",
      ".renest.yml": "version: 1\nexclude: [old/]\n",
    };
    const root = folderWith({ ...SHOP, ...rewritten, ...kept, ...rules });
    chmodSync(join(root, "bin/tool"), 0o750);
    renest(root, ["nest", "--write"]);
    for (const path of Object.keys(rewritten)) expect(read(root, path)).toContain("module Shop\n");
    expect(snapshot(root)).toMatchObject(kept);
    expect(statSync(join(root, "bin/tool")).mode & 0o777).toBe(0o750);
  });

  test.each([
    ["required", { "main.rb": 'require_relative "gen/limits"\n' }, "gen/limits.rb"],
    ["required from the load path", { "main.rb": 'require "gen/limits"\n', "lib/a.rb": "" }, "lib/gen/limits.rb"],
    ["required by a computed path", { "main.rb": 'load File.join(__dir__, "gen/limits.rb")\n' }, "gen/limits.rb"],
    [
      "required by another",
      { "main.rb": 'require "./gen/all"\n', "gen/all.rb": 'require_relative "limits"\n' },
      "gen/limits.rb",
    ],
    [
      "autoloaded",
      { "main.rb": 'loader = Zeitwerk::Loader.new\nloader.push_dir("lib")\n', "lib/a.rb": "" },
      "lib/gen/limits.rb",
    ],
    [
      "an initializer",
      { "config/application.rb": "class App < Rails::Application; end\n" },
      "config/initializers/gen/limits.rb",
    ],
  ])("an ignored file that is %s is read and never written", (_, loaders, path) => {
    const limits = "module Shop\n  LIMIT = Fee\nend\nclass Shop::Box; end\n";
    const cart = "LIMIT = 1\nclass Fee; end\nclass Shop::Cart\n  MOST = LIMIT\nend\n";
    const root = folderWith({ ...SHOP, ".gitignore": "gen/\n", "cart.rb": cart, [path]: limits, ...loaders });
    expect(renest(root, ["check"]).stdout).not.toContain(path);
    renest(root, ["nest", "--write"]);
    expect(read(root, "cart.rb")).toContain("MOST = ::LIMIT");
    expect(renest(root, ["rename", "Fee", "Levy", "--write"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(path),
    });
    expect(read(root, path)).toBe(limits);
  });

  test("an ignored file that nothing loads is not read, and one that is loaded but broken is reported", () => {
    const files = { ...SHOP, ".gitignore": "gen/\n", "gen/a.rb": "class (", "gen/b.rb": "class (" };
    const { stderr } = renest(folderWith({ ...files, "main.rb": 'require_relative "gen/a"\n' }), ["check"]);
    expect(stderr).toMatch(/gen\/a\.rb:1:\d+: skipped \[syntax-error\][^]*1 file could not be read/);
  });

  test("a link that leaves the root is read and never written, and one that loops is passed over", () => {
    const outside = folderWith({ "widget.rb": "class Widget; end\nclass Widget::Inner; end\n" });
    const root = folderWith({ Gemfile: "", "plugin.rb": "class Widget::Plugin; end\n" });
    symlinkSync(outside, join(root, "linked"));
    symlinkSync(".", join(root, "loop"));
    symlinkSync("self.rb", join(root, "self.rb"));
    symlinkSync("plugin.rb", join(root, "twin.rb"));
    expect(renest(root, ["nest", "--write"]).stderr).toContain("Made 1 change in 1 file");
    expect(read(root, "twin.rb")).toBe("class Widget\n  class Plugin; end\nend\n");
    expect(renest(root, ["rename", "Widget", "Gadget", "--write"]).status).toBe(1);
    expect(read(outside, "widget.rb")).toBe("class Widget; end\nclass Widget::Inner; end\n");
  });

  test("git applies a patch for odd paths, and so does a rename that only changes letter case", () => {
    const odd = Object.fromEntries(
      ["a b", "é", 'q"uote', "it's", "-dash", "back\\slash", "tab\there"].map((folder, at) => [
        `${folder}/fee.rb`,
        `class Fee\n  N${at} = Fee\nend\n`,
      ]),
    );
    const files = { Gemfile: "", ...odd, "Levy2/fee.rb": "class Fee; end", "lib/Tax.rb": "class Tax; end\n" };
    for (const args of [
      ["rename", "Fee", "Levy"],
      ["rename", "Tax", "TAX"],
    ]) {
      const [patched, written] = [folderWith(files), folderWith(files)];
      gitApply(patched, renest(patched, args).stdout);
      renest(written, [...args, "--write"]);
      expect(Object.keys(snapshot(written))).toContain(args[1] === "Fee" ? 'q"uote/levy.rb' : "lib/tax.rb");
      expect(snapshot(patched)).toEqual(snapshot(written));
      renest(written, ["undo"]);
      expect(snapshot(written)).toEqual(snapshot(folderWith(files)));
    }
  });

  test("a path that holds nothing to rewrite is explained", () => {
    expect(renest(folderWith({ ...SHOP, ".gitignore": "lib\n" }), ["nest", "lib"]).stderr).toContain(
      "lib holds no Ruby that renest may change",
    );
  });

  test("a run in an inner project says how to undo it from here", () => {
    const root = folderWith({
      Gemfile: "",
      ...Object.fromEntries(Object.entries(SHOP).map(([path, text]) => [`engine/${path}`, text])),
    });
    expect(renest(root, ["nest", "engine/lib", "--write"]).stderr).toContain(`renest undo --root ${root}/engine`);
  });

  test.each([
    ["version: 1\n---\nexclude: [a]\n", ".renest.yml:2: a second YAML document starts here"],
    ["version: 1\n<<<<<<< a\nexclude: [a]\n=======\n>>>>>>> b\n", ".renest.yml:2: it has merge-conflict markers"],
    ["\x7fELF\0\0\0", "Cannot read .renest.yml: it is binary, not text. Save it as UTF-8 text."],
    ["version: 1\nexclud: []\n", '.renest.yml:2: the configuration has no key "exclud". Did you mean "exclude"?'],
    ["exclude: []\n", 'Add "version: 1"'],
    ["version: 2\n", "upgrade renest"],
    ['version: "1"\n', "Write 1 without quotes"],
    ["version: 1\nassume:\n  Widget: klass\n", '.renest.yml:3: "Widget" cannot be "klass". Did you mean "class"?'],
    ["version: 1\nautoload-roots: [../elsewhere]\n", "inside the project"],
    ["version: 1\ninflections: { irregular: { a: 'b\"; system(1)' } }\n", "Write one word"],
    ["version: 1\nexclude: [\n", "not valid YAML"],
  ])("a wrong configuration is named: %j", (text, words) => {
    const { status, stderr } = renest(folderWith({ ...SHOP, ".renest.yml": text }), ["nest"]);
    expect(stderr).toContain(words);
    expect(status).toBe(2);
  });

  test("an option of verify is refused without --verify", () => {
    const { status, stderr } = renest(folderWith(SHOP), ["nest", "--write", "--exec", "docker run app"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("--exec has an effect only with --verify")]);
  });

  test("an assumed name or a broken file leaves the directory around it a module", () => {
    const files = {
      Gemfile: "",
      ".renest.yml": "version: 1\nautoload-roots: [lib]\n",
      "lib/api/broken.rb": "def",
      "lib/api/feed.rb": "class Api::Feed; end\n",
      "a.rb": "class Api::Cards::A; end\n",
    };
    const { summary, skipped } = JSON.parse(
      renest(folderWith(files), ["nest", "--assume", "Api::Cards=module", "--format", "json"]).stdout,
    );
    expect([summary.changes, skipped.map(({ code }) => code)]).toEqual([2, ["syntax-error"]]);
  });

  test("the configuration gives roots, inflections and kinds", () => {
    const config =
      "\ufeffversion: 1\r\nautoload-roots: [src]\r\ninflections:\r\n\tacronyms: [SMS]\r\nassume: { Widget: class }";
    const root = folderWith({
      Gemfile: "",
      ".renest.yml": config,
      "src/sms/gate.rb": "class SMS::Gate; end\n",
      "a.rb": "class Widget::A; end\n",
    });
    renest(root, ["nest", "--write"]);
    expect(read(root, "src/sms/gate.rb") + read(root, "a.rb")).toBe(
      "module SMS\n  class Gate; end\nend\nclass Widget\n  class A; end\nend\n",
    );
  });
});

test("the output is the same with any number of workers, and with a cold, warm, stale or corrupt cache", () => {
  const body = "  def limit = LIMIT\n".repeat(150);
  const root = folderWith({
    ...SHOP,
    "limit.rb": "LIMIT = 1\n",
    ...Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`c${at}.rb`, `class Shop::C${at}\n${body}end\n`])),
  });
  const cache = folderWith();
  const patch = (...args) => renest(root, ["nest", ...args], { env: { RENEST_CACHE_DIR: cache } }).stdout;
  const first = patch("--no-cache", "--workers", "1");
  expect(snapshot(cache)).toEqual({});
  expect([patch("--workers", "3"), patch()]).toEqual([first, first]);

  writeFiles(root, { "shop.rb": "module Shop; LIMIT = 2; end\n" });
  const second = patch();
  expect(second).toContain("::LIMIT");
  expect(patch("--no-cache")).toBe(second);
  const [[name, bytes]] = Object.entries(snapshot(cache));
  for (const damaged of [bytes.replaceAll("LIMIT", "LIMIX"), bytes.slice(0, 999)]) {
    writeFiles(cache, { [name]: Buffer.from(damaged, "latin1") });
    expect(patch()).toBe(second);
  }
});
