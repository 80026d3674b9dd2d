import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parsePrism } from "@ruby/prism/src/parsePrism.js";
import { expect, test } from "vitest";
import { Language, Parser } from "web-tree-sitter";
import { prismFormat } from "../scripts/prism-format.js";
import { openFiles, plan, rename } from "../src/index.js";
import { read, treeFor, treeSitterTree } from "../src/ruby/parse.js";
import format from "../src/ruby/prism/format.json";
import { Part } from "../src/ruby/prism/records.js";
import { withRecords } from "../src/ruby/prism/parse.js";
import { readFacts } from "../src/ruby/facts/read-facts.js";
import { walk } from "../src/ruby/tree/navigate.js";
import { parseWithTreeSitter } from "../src/ruby/tree-sitter/parse.js";
import { REPOSITORY, snapshot } from "./support/files.js";

/** `FUZZ_CORPUS` names a folder of real Ruby to use instead of the fixtures. */
const TEXTS = Object.entries(snapshot(process.env.FUZZ_CORPUS ?? join(REPOSITORY, "fixtures"))).flatMap(
  ([path, text]) => (path.endsWith(".rb") ? text : []),
);

test("the copy of tree-sitter's tree has each of its named nodes", async () => {
  await parseWithTreeSitter("");
  const parser = new Parser().setLanguage(
    await Language.load(createRequire(import.meta.url).resolve("tree-sitter-ruby/tree-sitter-ruby.wasm")),
  );
  let compared = 0;
  for (const text of TEXTS) {
    const copy = await parseWithTreeSitter(text);
    if (!copy) continue;
    const copied = copy.comments.map(({ start, end }) => `comment  ${start} ${end}`);
    walk(copy.root, ({ type, field, start, end }) => copied.push(`${type} ${field} ${start} ${end}`));

    const tree = parser.parse(text);
    const shown = [];
    const visit = (node, role) => {
      if (node.isNamed && node.type !== "uninterpreted")
        shown.push(`${node.type} ${role ?? ""} ${node.startIndex} ${node.endIndex}`);
      node.children.forEach((child, at) => visit(child, node.fieldNameForChild(at)));
    };
    visit(tree.rootNode);
    tree.delete();
    expect(copied.sort().join("\n"), text.slice(0, 200)).toBe(shown.sort().join("\n"));
    compared++;
  }
  expect(compared).toBeGreaterThan(300);
});

test("tree-sitter and Prism give the same facts", async () => {
  let compared = 0;
  for (const text of TEXTS) {
    const [tree, { facts, problem }] = [await treeSitterTree(text, "ruby"), await read(text, "ruby", "verify")];
    if (problem || !tree) continue;
    const seen = readFacts(tree, text);
    for (const key of ["references", "definitions", "mixins", "computedNames", "evaluations"])
      expect(seen[key], text).toEqual(facts[key]);
    compared++;
  }
  expect(compared).toBeGreaterThan(300);
});

test("the table of Prism's format is that of the installed Prism", () => {
  expect(format).toEqual(prismFormat());
});

test.each([
  ["no records", (source) => source.replaceAll(/case (\d+): \{/g, "case $1:")],
  ["no record of AliasGlobalVariableNode", (source) => source.replace("case 1: {", "case 1:")],
  ["no types of error", (source) => source.replace("const errorTypes", "let errorTypes")],
  ["no version", (source) => source.replaceAll("MINOR_VERSION", "MINOR")],
])("the generator of that table fails where it finds %s", (lack, reshape) => {
  const source = readFileSync(createRequire(import.meta.url).resolve("@ruby/prism/src/deserialize.js"), "utf8");
  expect(() => prismFormat(reshape(source))).toThrow(`Found ${lack} in @ruby/prism/src/deserialize.js`);
});

/** The rarer classes of node, and each kind of field. */
const RARE_SYNTAX = String.raw`# frozen_string_literal: true
# shareable_constant_value: literal
BEGIN { alias $a $b; undef a, b }
END { x = 1.5, 2r, 3i, -(2**70), 123456789012345678901234567890, __FILE__, __LINE__, __ENCODING__, $1, $& }
A ||= 1; A &&= 1; A += 1; A::B ||= 1; A::B &&= 1; A::B += 1; A::B = 1
@a ||= 1; @a &&= 1; @a += 1; @@a = @@b; @@a ||= 1; @@a &&= 1; @@a += 1; $a = $b; $a ||= 1; $a &&= 1; $a += 1
x ||= 1; x &&= 1; x += 1; x.a ||= 1; x.a &&= 1; x.a += 1; x[1] ||= 1; x[1] &&= 1; x[1] += 1
A, A::B, @a, @@a, $a, x.a, x[1], (y, *z), = 1
def a(b, c = 1, *d, e, f:, g: 1, **h, &i) = yield(super, super(1))
def b(...) = a(...)
def c(**nil, &nil) = (return; begin; 1; rescue A => e; retry; else; 2; ensure; 3; end)
for i in 1..2 do next; break; redo end
until x; end; while x; end; p 1 if (x)..(y); p 1 if /a/; p 1 unless /#{x}/; /(?<m>.)/ =~ "#@a"; p(/#{x}/)
case x; in [1, *], then 1; in [*, ^x, *] | {a: ^(1)} then 2; in A => b then 3; end
case x; when nil, true, false, self then { x:, **y, "größe": :"#{x}" } end
x in A; x => A; a { _1 }; a { it }; a { |b; c| }; -> { defined?(x) and x or x rescue 1 }; a(&b); %x(a); %x(#{a})
class << self; end; module M; class C < D; @a = @b; end; end; a(k: 1); <<~TEXT
  a
TEXT
__END__
`;

test("Prism's records are read as its own deserializer reads them", () => {
  const wasm = new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve("@ruby/prism/src/prism.wasm")),
  );
  const imports = Object.fromEntries(WebAssembly.Module.imports(wasm).map(({ name }) => [name, () => 0]));
  const { exports } = new WebAssembly.Instance(wasm, { wasi_snapshot_preview1: imports });
  exports._initialize();
  const kinds = new Set();
  const partNames = Object.keys(Part).filter((name) => name.endsWith("Loc"));

  for (const text of [RARE_SYNTAX, "class A; def b(", ...TEXTS]) {
    const bytes = Buffer.from(text);
    const offset = bytes.length === text.length ? (byte) => byte : (byte) => bytes.toString("utf8", 0, byte).length;
    const span = ({ startOffset, length }) => `${offset(startOffset)}-${offset(startOffset + length)}`;
    const result = parsePrism(exports, bytes, { encoding: false, partial_script: true });
    const expected = [];
    const visit = (node) => {
      for (const child of node.compactChildNodes()) visit(child);
      const parts = partNames.map((part) => (node[part] ? span(node[part]) : ""));
      expected.push([node.constructor.name, span(node.location), node.compactChildNodes().length, ...parts].join());
    };
    visit(result.value);

    withRecords(text, (records) => {
      const found = [];
      const present = [];
      for (let layout = records.next(); layout !== undefined; layout = records.next()) {
        if (layout) {
          const children = present.splice(present.length - records.childCount).filter(Boolean).length;
          const parts = partNames
            .map((name) => Part[name])
            .map((part) => (records.has(part) ? `${records.startOf(part)}-${records.endOf(part)}` : ""));
          found.push([layout.kind, `${records.start}-${records.end}`, children, ...parts].join());
          kinds.add(layout.kind);
        }
        present.push(layout !== null);
      }
      expect(found.join("\n"), text.slice(0, 200)).toBe(expected.join("\n"));
      expect(records.comments.map(({ start, end }) => `${start}-${end}`)).toEqual(
        result.comments.map(({ location }) => span(location)),
      );
      expect(records.errors).toEqual(
        result.errors.map(({ type, message, location }) => ({ type, message, offset: offset(location.startOffset) })),
      );
    });
  }
  const all = Object.values(format.records).map((record) => record.split("|")[0]);
  expect(all.filter((kind) => !kinds.has(kind))).toEqual([]);
});

test("tree-sitter supplies the facts of what Prism rejects, but not to the verification", async () => {
  const text = "class Shop::Cart\n  def each\n    retry\n  end\nend\n";
  const survey = await read(text, "ruby", "survey");
  expect([survey.isDoubtful, survey.problem, survey.facts.definitions[0].name]).toEqual([true, undefined, "Cart"]);
  expect((await read(text, "ruby", "verify")).problem.message).toContain("retry");
});

test("a transform gets Prism's tree where tree-sitter misreads a file", async () => {
  // Ruby knows that `a` is a variable, and so divides. tree-sitter sees a regexp.
  const text = "a = 4\na /Size + 1/\n2\n";
  const { facts } = await read(text, "ruby", "survey");
  const constants = [];
  walk((await treeFor(text, "ruby", facts)).root, ({ type, start }) => type !== "constant" || constants.push(start));
  expect(facts.references.map(({ path }) => path)).toEqual(["Size"]);
  expect(constants).toEqual([9]);
});

test("a rename finds a reference that tree-sitter takes for a literal", async () => {
  const project = await openFiles({ "size.rb": "Size = 3\n", "rest.rb": "a = 4\np(a %(Size))\n" });
  const { result } = await plan(project, rename, { from: "Size", to: "Width" });
  expect(result.file("rest.rb").text).toBe("a = 4\np(a %(Width))\n");
});
