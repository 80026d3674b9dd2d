import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { nest, openFiles, openProject, plan, pluralize, rename } from "../src/index.js";
import { decode, encode } from "../src/project/reading/encoding.js";
import { folderWith, gitApply, renest, REPOSITORY, seeded, snapshot } from "./support/files.js";

const WAYS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  tabs: (text, path) =>
    path.endsWith(".yml") ? text : text.replace(/^( {2})+/gm, (blanks) => "\t".repeat(blanks.length / 2)),
  "trailing spaces": (text) => text.replaceAll("\n", "  \n"),
  "no final newline": (text) => text.trimEnd(),
};

describe.each(Object.entries(WAYS))("with %s", (_, save) => {
  const plain = (text) =>
    text
      .replace(/[ \t]*\r?$/gm, "")
      .replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length))
      .trimEnd();
  async function result(files) {
    const planned = await plan(await openFiles(files), pluralize, { keepStoredNames: true });
    const texts = planned.result.paths.map((path) => [path, plain(planned.result.textFile(path).text)]);
    return {
      texts,
      notes: [...planned.skipped, ...planned.review].map(({ code, path, line }) => `${code} ${path}:${line}`),
    };
  }

  test.each(["controller-namespace-named-after-a-model", "fixtures-do-not-leak-into-the-parents-table"])(
    "%s gives the same result",
    async (name) => {
      const files = {
        ...snapshot(`${REPOSITORY}fixtures/rails-app`),
        ...snapshot(`${REPOSITORY}fixtures/rails/${name}/before`),
      };
      const expected = await result(files);
      expect(expected.texts.map(([path]) => path).join()).toMatch(/\/(staffs|vehicles)\//);
      expect(
        await result(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, save(text, path)]))),
      ).toEqual(expected);
    },
  );
});

describe("bytes outside an edit", () => {
  const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

  test.each([
    ["iso-8859-1", iconv.encode("café", "latin1")],
    ["Shift_JIS", bytes(iconv.encode("表ソ", "shift_jis"), [0xed, 0x40, 0xfa, 0x5c])],
    ["euc-jp", iconv.encode("日本語", "euc-jp")],
    ["cp1251", bytes(iconv.encode("привет", "cp1251"), [0x98])],
    ["utf-8", bytes("😀", [0xff, 0xc3], "x", [0xed, 0xa0, 0x80])],
    ["binary", bytes([0x80, 0xfe])],
  ])("stay as they are in %s", async (name, text) => {
    const file = (...lines) => bytes(`# encoding: ${name}\r\n`, ...lines);
    const files = {
      "shop.rb": "N = 1\nmodule Shop; N = 2; end\n",
      "a.rb": file('class Shop::A\n  def a = ["', text, '", N]\r\nend # ', text),
    };
    const expected = file(
      'module Shop\n  class A\n    def a = ["',
      text,
      '", ::N]\r\n  end # ',
      text,
      "\r\nend",
    ).toString("latin1");
    const [written, patched] = [folderWith(files), folderWith(files)];
    const planned = await plan(await openProject(written), nest);
    await planned.apply();
    gitApply(patched, planned.patchBytes());
    expect([snapshot(written)["a.rb"], snapshot(patched)["a.rb"]]).toEqual([expected, expected]);
  });

  test("come back from any bytes in any encoding", () => {
    const { below, pick } = seeded(1);
    for (let round = 0; round < 1500; round++) {
      const noise = Array.from({ length: below(24) }, () => pick([below(256), 0x5c, 0x80 + below(128), 10]));
      const stored = bytes(
        pick(["", "\ufeff"]),
        `# coding: ${pick(["utf-8", "sjis", "euc-jp", "gbk", "big5", "cp1252", "koi8-r", "nonsense"])}\n`,
        noise,
      );
      const { text, encoding } = decode(stored);
      expect(encode(text, encoding)).toEqual(stored);
    }
  });
});

describe("a name that is not ASCII", () => {
  const latin1 = (text) => iconv.encode(`# encoding: iso-8859-1\n${text}`, "latin1");
  const renamed = async (files, from, to) => plan(await openFiles(files), rename, { from, to });
  const texts = ({ result }) => result.files.map(({ path, text }) => [path, text]);

  test("is renamed among files of one encoding", async () => {
    const files = { "lib/größe.rb": "class Größe; end\n", "a.erb": "<%= Größe %> Größe" };
    expect(texts(await renamed(files, "Größe", "Maß"))).toEqual([
      ["a.erb", "<%= Maß %> Größe"],
      ["lib/maß.rb", "class Maß; end\n"],
    ]);
    expect(
      texts(await renamed({ "a.rb": latin1("class Größe; end\n"), "b.rb": latin1("p Größe\n") }, "Größe", "Maß")),
    ).toEqual([
      ["a.rb", "# encoding: iso-8859-1\nclass Maß; end\n"],
      ["b.rb", "# encoding: iso-8859-1\np Maß\n"],
    ]);
  });

  test.each([
    ["cannot hold it", latin1("p Old # é\n"), "Размер"],
    ["would make it another name", latin1("p Old # é\n"), "Größe"],
    ["is declared, though all its bytes are ASCII", latin1("p Old\n"), "Größe"],
    ["is US-ASCII", "# coding: us-ascii\np Old\n", "Größe"],
    ["is binary", "# coding: binary\np Old\n", "Größe"],
  ])("is refused where a file's encoding %s", async (_, text, to) => {
    const { skipped, refused } = await renamed({ "a.rb": "class Old; end\n", "b.rb": text }, "Old", to);
    expect([refused, skipped]).toMatchObject([
      true,
      [{ code: "unencodable", message: expect.stringContaining("b.rb") }],
    ]);
  });

  test("is understood in a configuration in Latin-1", async () => {
    const config = iconv.encode("version: 1\nexclude: [größe.rb]\n", "latin1");
    const project = await openFiles({ ".renest.yml": config, "größe.rb": "", "b.rb": "" });
    expect(project.filesIn().map(({ path }) => path)).toEqual(["b.rb"]);
  });
});

test.each([
  ["#!/usr/bin/ruby -Ks", 0x95],
  ["# coding: csWindows31J", 0x95],
  ["# coding: SJIS-DoCoMo", 0x95],
  ["# coding: Shift_JIS", 0x85],
])("under %s, the second byte of a character is no backslash", async (header, lead) => {
  const text = Buffer.from(`${header}\nclass Shop::A\n  p "${String.fromCharCode(lead)}\\#{N}"\nend\n`, "latin1");
  const { result } = await plan(await openFiles({ "shop.rb": "N = 1\nmodule Shop; N = 2; end\n", "a.rb": text }), nest);
  expect(result.file("a.rb").text).toContain("#{::N}");
});

test.each([
  ["a.haml", "= link_to Old, |\n  Old,  |\n  1 |\n- [1].each do | a |\n  = Old\n"],
  ["a.haml", iconv.encode('-# coding: shift_jis\n= "表" + Old\n', "shift_jis")],
  ["a.html.erb", "<%# locals: (size: Old.new, more: 1) -%>\n<%= size %>\n"],
  ["a.haml", "-# locals: (size: Old.new)\n= size\n"],
  ["a.rb", "a[1, b: 2] = Old\na[1, &b] = Old\n"],
  ["a.rb", 'Object.class_eval "def a\\nOld\\n\\tOld\\nend"\n'],
])("a rename reaches every name in %s: %s", async (path, text) => {
  const project = await openFiles({ "old.rb": "class Old; end\n", [path]: text });
  const { result, skipped, review } = await plan(project, rename, { from: "Old", to: "Fresh" });
  expect([skipped, review]).toEqual([[], []]);
  expect(result.file(path).text).toBe(project.file(path).text.replaceAll("Old", "Fresh"));
});

test("a file that is too deep is reported alike on any thread", () => {
  const deep = (at) => [`${at}.rb`, `${"(".repeat(21_000 + at)}1${")".repeat(21_000 + at)}`];
  const root = folderWith({ Gemfile: "", ...Object.fromEntries([0, 1, 2, 3].map(deep)) });
  const codes = (workers) =>
    JSON.parse(renest(root, ["check", "--format", "json", "--workers", workers]).stdout).skipped.map(
      ({ code }) => code,
    );
  expect([codes("1"), codes("4")].flat()).toEqual(Array(8).fill("too-deep"));
});

test("a locale file that cannot be read makes a rename say that it may be incomplete", () => {
  const locale = Buffer.from("\ufeffen:\n  old: Old\n", "utf16le");
  const root = folderWith({ Gemfile: "", "old.rb": "class Old; end\n", "config/locales/en.yml": locale });
  expect(renest(root, ["rename", "Old", "Fresh"]).stderr).toMatch(
    /en\.yml:1:1: skipped \[utf-16\][^]*1 file could not be read/,
  );
  expect(renest(root, ["nest"]).stderr).not.toContain("incomplete");
});

test("a file that only proves invalid when it is to be rewritten counts as unread", () => {
  const root = folderWith({ Gemfile: "", "a.rb": "module Shop; end\nclass Shop::A\n  def a = retry\nend\n" });
  const { summary, skipped } = JSON.parse(renest(root, ["nest", "--format", "json"]).stdout);
  expect([summary.unread, skipped.map(({ code }) => code)]).toEqual([1, ["syntax-error"]]);
});

test.each([
  ["arrays", "[", "]", 990],
  ["conditions", "if a\n", "\nend", 490],
  ["blocks", "a do\n", "\nend", 325],
  ["calls", "a(", ")", 490],
  ["interpolations", '"#{', '}"', 325],
])("%s may nest up to the depth limit", (_, open, close, levels) => {
  const text = (count) => `class Shop::A\n${open.repeat(count)}N${close.repeat(count)}\nend\n`;
  const files = {
    Gemfile: "",
    "shop.rb": "N = 1\nmodule Shop; N = 2; end\n",
    "a.rb": text(levels),
    "b.rb": text(levels + 20),
  };
  const { stdout, stderr } = renest(folderWith(files), ["nest"]);
  expect(stdout).toContain("::N");
  expect(stderr).toMatch(/^b\.rb:1:1: skipped \[too-deep\][^]*1 change in 1 file; 1 skipped/);
});

test("a file that cannot be read is named with the cause, under a cap on memory, and the run says that it may be incomplete", () => {
  const root = folderWith({
    Gemfile: "",
    "good.rb": "module Shop; end\nclass Shop::Cart; end\n",
    "binary.rb": Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 0, 0]),
    "conflict.rb": "class A\n<<<<<<< HEAD\n  1\n=======\n  2\n>>>>>>> other\nend\n",
    "deep.rb": `${"[".repeat(200_000)}${"]".repeat(200_000)}`,
    "deeper.rb": `${"module A\n".repeat(5000)}${"end\n".repeat(5000)}`,
    "large.rb": Buffer.alloc(17 * 2 ** 20, "1\n"),
    "wide.rb": Buffer.from("\ufeffclass A; end\n", "utf16le"),
    "wide-unmarked.rb": Buffer.from("class A; end\n", "utf16le"),
  });
  const env = { NODE_OPTIONS: "--max-old-space-size=200" };
  const { skipped, changes } = JSON.parse(renest(root, ["nest", "--format", "json"], { env }).stdout);
  expect(skipped.map(({ path, line, code }) => `${path}:${line} ${code}`)).toEqual([
    "binary.rb:1 binary-file",
    "conflict.rb:2 merge-conflict",
    "deep.rb:1 too-deep",
    "deeper.rb:1 too-deep",
    "large.rb:1 too-large",
    "wide-unmarked.rb:1 utf-16",
    "wide.rb:1 utf-16",
  ]);
  expect(changes).toHaveLength(1);
  for (const args of [["check"], ["explain", "good.rb:2"], ["rename", "Shop", "Store"]])
    expect(renest(root, args, { env }).stderr).toContain("may be incomplete: 7 files could not be read");
});

test.each([
  ["a shell preamble", '#!/bin/sh\nexec ruby -x "$0" "$@"\n#!ruby\n'],
  ["a NUL in its first literal", '"\0"\n'],
])("a file with %s is Ruby all the same", (_, head) => {
  const root = folderWith({
    Gemfile: "",
    "shop.rb": "module Shop; end\n",
    "cart.rb": `${head}class Shop::Cart; end\n`,
  });
  expect(renest(root, ["nest", "--write", "--strict"]).status).toBe(0);
  expect(snapshot(root)["cart.rb"]).toBe(`${head}module Shop\n  class Cart; end\nend\n`);
});

test.each([
  [
    "no final newline after a block scalar that stays",
    "      index:\n        title: a\n    other: |\n      b",
    "en:\n  staff:\n    other: |-\n      b\n  staffs:\n    items:\n      index:\n        title: a\n",
  ],
  [
    "no final newline after a block scalar that moves",
    "      other: b\n      index:\n        title: >+\n          a",
    "en:\n  staff:\n    items:\n      other: b\n  staffs:\n    items:\n      index:\n        title: >-\n          a\n",
  ],
  [
    "no final newline after a block scalar that stays last",
    "      index:\n        title: |\n          a",
    "en:\n  staffs:\n    items:\n      index:\n        title: |\n          a",
  ],
  [
    "no final newline after blanks in a block scalar",
    "      index:\n        title: a\n    other: |\n      b\n       ",
    "en:\n  staff:\n    other: |-\n      b\n       \n  staffs:\n    items:\n      index:\n        title: a\n",
  ],
  [
    "blanks that end a block scalar",
    "      index:\n        title: a\n    other: |\n      b\n       \n",
    "en:\n  staff:\n    other: |\n      b\n       \n  staffs:\n    items:\n      index:\n        title: a\n",
  ],
])("a locale file with %s keeps its values", async (_, items, expected) => {
  const project = await openFiles({
    ...snapshot(`${REPOSITORY}fixtures/rails-app`),
    "app/models/staff.rb": "class Staff < ApplicationRecord\nend\n",
    "app/controllers/staff/items_controller.rb": "class Staff::ItemsController < ApplicationController\nend\n",
    "app/views/staff/items/index.html.erb": '<%= t(".title") %>\n',
    "config/locales/en.yml": `en:\n  staff:\n    items:\n${items}`,
  });
  expect((await plan(project, pluralize)).result.textFile("config/locales/en.yml").text).toBe(expected);
});
