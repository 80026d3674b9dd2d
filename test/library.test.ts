import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import * as index from "../src/index.js";
import * as testing from "../src/testing.js";
import { blocksOf } from "./support/docs.js";
import { folderWith, read, REPOSITORY } from "./support/files.js";

const PAGE = "docs/library.md";

/** The names that a module exports, types included. */
function exportsOf(path) {
  const { statements } = ts.createSourceFile(path, read(REPOSITORY, path), ts.ScriptTarget.Latest);
  return statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) {
      if (statement.exportClause) return statement.exportClause.elements.map(({ name }) => name.text);
      return exportsOf(posix.join(posix.dirname(path), statement.moduleSpecifier.text.replace(/\.js$/, ".ts")));
    }
    if (!statement.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword)) return [];
    return (statement.declarationList?.declarations ?? [statement]).map(({ name }) => name.text);
  });
}

const TARGETS = Object.values(JSON.parse(read(REPOSITORY, "package.json")).exports);
const EXPORTED = TARGETS.flatMap(({ default: built }) =>
  built ? exportsOf(built.replace(/^\.\/dist\/(.*)\.js$/, "src/$1.ts")) : [],
);

/** The names that the page's tables define, by the heading of their column. A mention in passing does not count. */
function namesUnder(...headings) {
  const tables = read(REPOSITORY, PAGE).match(/(^\|.*\n)+/gm);
  return tables.flatMap((table) => {
    const [header, , ...rows] = table.split("\n").map((row) => row.split("|").map((cell) => cell.trim()));
    const cells = rows.flatMap((row) => row.filter((_, at) => headings.includes(header[at])));
    return cells.flatMap((cell) => [...cell.matchAll(/`(?:await )?(\w+)[^`]*`/g)].map(([, name]) => name));
  });
}

test("the page has a row for each export, and for nothing else", () => {
  expect(EXPORTED).toEqual(expect.arrayContaining([...Object.keys(index), ...Object.keys(testing), "Note", "Fixture"]));
  const documented = new Set(namesUnder("Export", "Transform", "Type of its options", "A list of"));
  expect([...documented].sort()).toEqual(EXPORTED.toSorted());
});

test("the page names each schema", () => {
  const page = read(REPOSITORY, PAGE);
  for (const name of readdirSync(join(REPOSITORY, "schemas"))) expect(page).toContain(`\`renest/schemas/${name}\``);
});

const BLOCKS = blocksOf(PAGE);
const EXAMPLES = BLOCKS.flatMap(({ info, text }, at) => (info[0] === "js" ? [[info[1], text, BLOCKS[at + 1]]] : []));

test.each(EXAMPLES)("%s prints what the page shows", (name, script, output) => {
  const root = folderWith({ [name]: script });
  cpSync(join(REPOSITORY, "examples/shop"), root, { recursive: true });
  mkdirSync(join(root, "node_modules"));
  symlinkSync(REPOSITORY, join(root, "node_modules/renest"));
  const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, [name], { cwd: root, env, encoding: "utf8" });
  expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: output.text, stderr: "" });
});
