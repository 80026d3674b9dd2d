import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Language, Parser } from "web-tree-sitter";
import { read } from "../src/ruby/parse.js";
import { walk } from "../src/ruby/syntax.js";
import { loadTreeSitter, parseWithTreeSitter } from "../src/ruby/tree-sitter.js";
import { REPOSITORY, snapshot } from "./support/files.js";

/** `FUZZ_CORPUS` names a folder of real Ruby to use instead of the fixtures. */
const TEXTS = Object.entries(snapshot(process.env.FUZZ_CORPUS ?? join(REPOSITORY, "fixtures"))).flatMap(
  ([path, text]) => (path.endsWith(".rb") ? text : []),
);

test("the copy from tree-sitter's memory has the nodes that its cursor shows", async () => {
  await loadTreeSitter();
  const parser = new Parser().setLanguage(
    await Language.load(createRequire(import.meta.url).resolve("tree-sitter-ruby/tree-sitter-ruby.wasm")),
  );
  let compared = 0;
  for (const text of TEXTS) {
    const copy = parseWithTreeSitter(text);
    if (!copy) continue;
    const copied = copy.comments.map(({ start, end }) => `comment  ${start} ${end}`);
    walk(copy.root, ({ type, field, start, end }) => copied.push(`${type} ${field} ${start} ${end}`));

    const tree = parser.parse(text);
    const cursor = tree.walk();
    const shown = [];
    for (let more = true; more;) {
      const { nodeIsNamed, nodeType, currentFieldName, startIndex, endIndex } = cursor;
      if (nodeIsNamed && nodeType !== "uninterpreted")
        shown.push(`${nodeType} ${currentFieldName ?? ""} ${startIndex} ${endIndex}`);
      if (!cursor.gotoFirstChild()) while (more && !cursor.gotoNextSibling()) more = cursor.gotoParent();
    }
    tree.delete();
    expect(copied.sort().join("\n"), text.slice(0, 200)).toBe(shown.sort().join("\n"));
    compared++;
  }
  expect(compared).toBeGreaterThan(300);
});

test.skipIf(process.env.FUZZ_CORPUS)("tree-sitter and Prism give the same facts", async () => {
  for (const text of TEXTS) {
    const [first, second] = [await read(text, "ruby", "tree-sitter"), await read(text, "ruby", "prism")];
    if (second.problem) continue;
    for (const key of ["references", "definitions", "mixins"])
      expect(first.facts[key], text).toEqual(second.facts[key]);
  }
  expect(TEXTS.length).toBeGreaterThan(300);
});
