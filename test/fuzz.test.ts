import { join } from "node:path";
import { expect, test } from "vitest";
import { check, extendSelf, nest, openFiles, plan, rename } from "../src/index.js";
import { declaredEncoding } from "../src/project/reading/encoding.js";
import { parseLockfile } from "../src/project/gems/lockfile.js";
import { magicComments } from "../src/ruby/text/comments.js";
import { read as readRuby } from "../src/ruby/parse.js";
import { skim } from "../src/ruby/facts/skim.js";
import { read, REPOSITORY, seeded, snapshot } from "./support/files.js";

/** `FUZZ=50 npm test` runs fifty times as many rounds. `FUZZ_CORPUS` names a folder of real Ruby to mutate. */
const SCALE = Number(process.env.FUZZ ?? 1);
const TIMEOUT = 120_000 * SCALE;
const PIECES = [
  "\n",
  "\r\n",
  "  ",
  "\t",
  "end",
  "class ",
  "::",
  "<<~A\n",
  "A\n",
  "#{",
  "}",
  '"',
  "'",
  "#",
  "=begin\n",
  "\\",
  "<%",
  "<%=",
  "%>",
  "-",
  "=",
  "|",
  "(",
  ")",
  "{",
  ",",
  " do",
  ";",
  ":",
  "é",
  "Shop",
  "\0",
];

function mutate(text, { below, pick, chance }) {
  let result = text;
  for (let count = 1 + below(3); count > 0; count--) {
    const at = below(result.length);
    const lines = result.split("\n");
    if (chance(0.4))
      result = lines.toSpliced(below(lines.length), below(2), ...(chance(0.6) ? [pick(lines)] : [])).join("\n");
    else
      result = result.slice(0, at) + (chance(0.7) ? pick(PIECES) : "") + result.slice(at + pick([0, 0, 1, below(20)]));
  }
  return result;
}

const FIXTURES = snapshot(join(REPOSITORY, "fixtures"));
const samples = (files, pattern) => Object.entries(files).flatMap(([path, text]) => (pattern.test(path) ? text : []));

/** Syntax that few fixtures have. */
const RARE_SYNTAX = {
  erb: ["<%# locals: (size: Shop::SMALL, tag: Tag.new(A::B)) -%>\n<%= size %>\n"],
  haml: ["-# locals: (size: Shop::SMALL)\n%p= link_to Shop::NAME, |\n  Shop::URL,  |\n  class: Tag |\n= Cart\n"],
  slim: ["/# locals: (size: Shop::SMALL)\n= link_to Shop::NAME, \\\n  Shop::URL\np #{Cart}\n"],
};

test.each(["erb", "haml", "slim"])(
  "in mutated %s, each reference is where the facts say",
  { timeout: TIMEOUT },
  async (language) => {
    const random = seeded(2);
    const texts = samples(FIXTURES, new RegExp(`before/.*\\.${language}$`));
    let references = 0;
    for (let round = 0; round < 400 * SCALE; round++) {
      const text = mutate(random.pick(round % 4 === 0 ? RARE_SYNTAX[language] : texts), random);
      for (const { path, start, end } of (await readRuby(text, language, "survey")).facts.references) {
        expect(text.slice(start, end).replace(/#.*|[\s\\|]/g, ""), text).toBe(path);
        references++;
      }
    }
    expect(references).toBeGreaterThan(50);
  },
);

test(
  "a mutated lock file gives only gems that are in it, and those of a section that is whole",
  { timeout: TIMEOUT },
  () => {
    const random = seeded(3);
    const lock =
      "GIT\n  remote: https://example.com/a.git\n  revision: abc\n  specs:\n    a (1.0)\n\nGEM\n  specs:\n    b-c (2.0-x86_64-linux)\n      a (>= 1)\n\nDEPENDENCIES\n    d (3)\n";
    expect(
      parseLockfile(lock).map(({ source, name, version, dependencies }) => [source, name, version, dependencies]),
    ).toEqual([
      ["GIT", "a", "1.0", []],
      ["GEM", "b-c", "2.0-x86_64-linux", ["a"]],
    ]);
    let whole = 0;
    for (let round = 0; round < 3000 * SCALE; round++) {
      const text = mutate(lock, random);
      for (const { name, version } of parseLockfile(text))
        expect(text.includes(`${name} (${version})`) && !`${name}${version}`.includes("/"), text).toBe(true);
      if (text.includes(`\n\n${lock.split("\n\n")[1]}\n\n`)) {
        expect(parseLockfile(text), text).toContainEqual(expect.objectContaining({ name: "b-c", source: "GEM" }));
        whole++;
      }
    }
    expect(whole).toBeGreaterThan(100);
  },
);

test("in a mutated head, each magic comment that is whole is found, and nothing else is", { timeout: TIMEOUT }, () => {
  const random = seeded(6);
  const lines = ["#!/usr/bin/ruby", "# -*- coding: euc-jp -*-", "# frozen_string_literal: true"];
  const whole = { encoding: 0, frozen: 0 };
  for (let round = 0; round < 3000 * SCALE; round++) {
    const head = mutate(`${lines.join("\n")}\nclass A; end\n`, random);
    const starts = magicComments(head).map(({ start }) => start);
    for (const start of starts) expect(head[start], head).toBe("#");
    expect(head.toLowerCase()).toContain(declaredEncoding(head) ?? "");

    if (!head.startsWith(`${lines[0]}\n${lines[1]}\n`)) continue;
    expect(declaredEncoding(head), head).toBe("euc-jp");
    expect(starts, head).toContain(head.indexOf(lines[1]));
    whole.encoding++;
    if (head.split("\n")[2] !== lines[2]) continue;
    expect(starts, head).toContain(head.indexOf(lines[2]));
    whole.frozen++;
  }
  expect(Math.min(whole.encoding, whole.frozen)).toBeGreaterThan(100);
});

test("a search of mutated Ruby finds only names that are in it, and each class that starts a line", async () => {
  const random = seeded(5);
  const texts = samples(FIXTURES, /^nest\/.*before\/.*\.rb$/);
  let classes = 0;
  for (let round = 0; round < 500 * SCALE; round++) {
    const text = mutate(random.pick(texts), random);
    const { opens, defines } = skim(text);
    for (const name of [...opens, ...defines]) expect(name !== "" && text.includes(name), text).toBe(true);
    for (const { form, start, pathStart, nameStart, name } of (await readRuby(text, "ruby", "verify")).facts
      .definitions) {
      const isPlain = /^(class|module)[ \t]+(\w*::)*[A-Z]$/.test(text.slice(start, nameStart + 1));
      if ((form !== "class" && form !== "module") || !isPlain || (start > 0 && text[start - 1] !== "\n")) continue;
      expect(defines, text).toContain(name);
      expect(opens, text).toContain(`${text.slice(pathStart, nameStart)}${name}`.replace(/^::/, "").split("::")[0]);
      classes++;
    }
  }
  expect(classes).toBeGreaterThan(100);
});

test("on mutated Ruby, no transform crashes or gives Ruby that is not valid", { timeout: TIMEOUT }, async () => {
  const random = seeded(4);
  const corpus = process.env.FUZZ_CORPUS
    ? samples(snapshot(process.env.FUZZ_CORPUS), /\.rb$/).filter(
        (text) => /^(class|module) \w+::/m.test(text) && text.length < 20_000,
      )
    : [];
  const texts =
    corpus.length > 0
      ? corpus
      : samples(FIXTURES, /^(nest|extend-self|rename)\/.*before\/.*\.rb$/).filter((text) => /::|extend/.test(text));
  const namespaces = `${read(REPOSITORY, "examples/shop/lib/shop.rb")}module Gem; end\nmodule RDoc; end\n`;
  let changes = 0;
  for (let round = 0; round < 250 * SCALE; round++) {
    const text = mutate(random.pick(texts), random);
    const project = await openFiles({ "shop.rb": namespaces, "mutant.rb": text });
    check(project);
    for (const [transform, options] of [[nest], [extendSelf], [rename, { from: "Shop", to: "Mall::Store" }]]) {
      const planned = await plan(project, transform, options).catch((error) =>
        expect.unreachable(`${transform.name}: ${error.message}\n${text}`),
      );
      const result = planned.result.file("mutant.rb");
      const isChanged = result.text !== project.file("mutant.rb").text;
      if (isChanged) expect((await readRuby(result.text, "ruby", "verify")).problem, result.text).toBeUndefined();
      changes += Number(isChanged);
    }
  }
  expect(changes).toBeGreaterThan(80);
});
