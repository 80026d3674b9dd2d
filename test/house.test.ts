import { spawnSync } from "node:child_process";
import { posix } from "node:path";
import { expect, test } from "vitest";
import * as api from "../src/index.js";
import { folderWith, read, REPOSITORY, snapshot } from "./support/files.js";

const SOURCES = new Map(
  ["src", "transforms"].flatMap((folder) =>
    Object.entries(snapshot(`${REPOSITORY}${folder}`)).map(([path, text]) => [`${folder}/${path}`, text]),
  ),
);

test("no module's code depends on itself", () => {
  const importsOf = (path) =>
    [...SOURCES.get(path).matchAll(/^(?:import|export) (?!type )[^;]*?from "(\.[^"]+)\.js"/gm)].map(
      (match) => `${posix.join(posix.dirname(path), match[1])}.ts`,
    );
  const done = new Set();
  const visit = (path, trail) => {
    expect(trail, `${[...trail, path].join(" -> ")}`).not.toContain(path);
    if (!done.has(path)) for (const next of importsOf(path)) visit(next, [...trail, path]);
    done.add(path);
  };
  for (const path of SOURCES.keys()) visit(path, []);
  expect(done.size).toBe(SOURCES.size);
});

test("each exported function and value is used by another file", () => {
  const others = [
    ...SOURCES,
    ...["test", "scripts", "bin"].flatMap((folder) => Object.entries(snapshot(`${REPOSITORY}${folder}`))),
  ];
  const unused = [...SOURCES].flatMap(([path, text]) =>
    [...text.matchAll(/^export (?:async )?(?:function\*?|const|class) (\w+)/gm)]
      .filter(([, name]) => !others.some(([other, code]) => other !== path && new RegExp(`\\b${name}\\b`).test(code)))
      .map(([, name]) => `${path}: ${name}`),
  );
  expect(unused).toEqual([]);
});

test("what the package has exported stays", () => {
  const released = `RenestError areNeighbours check definedAt explain extendSelf field indentAt indentUnit isCompact isConstantPath
    isIgnored lineEnd lineStart loadRecipe loadTransform modelNamespaces nearestConstant nest nextLineStart nodesAt openFiles
    openProject plan planRecipe pluralize rename selfExtended statementsOf undo walk wrap wrappersFor`;
  expect(Object.keys(api)).toEqual(expect.arrayContaining(released.split(/\s+/)));
});

test("the library prints nothing, and lets the process end after it has used workers", () => {
  const files = Object.fromEntries(
    Array.from({ length: 40 }, (_, at) => [
      `${at}.rb`,
      `module A; end\nclass A::B${at}\n${"  p 1\n".repeat(900)}end\n`,
    ]),
  );
  const script = `import { nest, openProject, plan } from "renest";
    process.exitCode = (await plan(await openProject(process.argv[1], { workers: 3, cache: false }), nest)).changes.length;`;
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--input-type=module", "-e", script, folderWith(files)],
    { cwd: REPOSITORY, encoding: "utf8", timeout: 100_000 },
  );
  expect({ status, stdout, stderr }).toEqual({ status: 40, stdout: "", stderr: "" });
});

test("the lock file has no download addresses", () => {
  expect(read(REPOSITORY, "package-lock.json")).not.toContain('"resolved"');
});

test("the built CLI holds no path of the machine that built it", () => {
  const built = Object.entries(snapshot(`${REPOSITORY}dist`));
  expect(built.map(([path]) => path)).toContain("cli.cjs");
  expect(built.filter(([, text]) => text.includes(REPOSITORY)).map(([path]) => path)).toEqual([]);
});
