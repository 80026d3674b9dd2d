import { join } from "node:path";
import { expect, test } from "vitest";
import { compact, nest, openFiles, plan } from "../src/index.js";
import { folderWith, seeded } from "./support/files.js";
import { runRuby } from "./support/ruby.js";

const NAMES = ["A", "B", "C", "D"];
const VALUES = ["X", "Y"];

/**
 * A random program of namespaces, mixins and values, under names that end in `suffix` so that many can
 * share one Ruby. Each probe is a lambda, which runs once all is defined.
 */
function randomProgram(seed, suffix) {
  const { below, chance, pick } = seeded(seed);
  const known = new Map();
  const values = new Set();
  const lines = [];
  const name = (list) => pick(list) + suffix;
  const probe = () => {
    const path = [
      ...Array.from({ length: pick([0, 0, 0, 1, 2]) }, () => name(NAMES)),
      name([...NAMES, ...VALUES, ...VALUES]),
    ];
    return `$probes << -> { ${chance(0.1) ? "::" : ""}${path.join("::")} }`;
  };
  const earlier = (kind, self) =>
    [...known].filter(([, entry]) => entry.kind === kind && entry.order < known.get(self).order);

  function define(scope, depth) {
    const inside = [...known.keys()].filter((other) => scope === "" || other.startsWith(`${scope}::`));
    const isRooted = scope !== "" && known.size > 0 && chance(0.15);
    const namespace = isRooted ? pick([...known.keys()]) : inside.length > 0 && chance(0.6) ? pick(inside) : scope;
    const full = (namespace && `${namespace}::`) + name(NAMES);
    const isNew = !known.has(full);
    if (isNew) known.set(full, { kind: pick(["class", "module"]), order: known.size });
    const { kind } = known.get(full);
    const parent = isNew && kind === "class" && chance(0.6) ? pick(earlier("class", full)) : undefined;
    const indent = "  ".repeat(depth);
    lines.push(
      `${indent}${kind} ${isRooted ? `::${full}` : full.slice(scope ? scope.length + 2 : 0)}${parent ? ` < ::${parent[0]}` : ""}`,
    );
    for (let count = isNew ? below(3) : 0; count > 0; count--) {
      const mixin = pick(earlier("module", full));
      if (mixin) lines.push(`${indent}  ${pick(["include", "include", "prepend", "extend"])} ::${mixin[0]}`);
    }
    body(full, depth + 1);
    lines.push(`${indent}end`);
  }
  function body(scope, depth) {
    const indent = "  ".repeat(depth);
    for (let count = depth === 0 ? 14 : below(5); count > 0; count--) {
      const value = name(VALUES);
      const full = (scope && `${scope}::`) + value;
      if (depth < 3 && chance(depth === 0 ? 0.8 : 0.25)) define(scope, depth);
      else if (chance(0.4) && !values.has(full) && values.add(full)) lines.push(`${indent}${value} = "${full}"`);
      else lines.push(indent + (scope && chance(0.2) ? `class << self; ${probe()}; end` : probe()));
    }
  }
  body("", 0);
  return `${lines.join("\n")}\n`;
}

async function printed(programs) {
  const report = 'puts $probes.map { |probe| probe.call.to_s rescue "unknown" }.join(" ")';
  const main = Object.values(programs).map((program) => `$probes = []\n${program}${report}\n`);
  return (await runRuby(join(folderWith({ "project/main.rb": main.join("") }), "project"))).split("\n").slice(0, -1);
}

test("on random programs, the index agrees with Ruby and nest and compact keep the output", async () => {
  const seeds = Array.from({ length: 300 }, (_, seed) => seed);
  const programs = Object.fromEntries(seeds.map((seed) => [`p${1000 + seed}.rb`, randomProgram(seed, seed)]));
  const project = await openFiles(programs, { workers: 1 });
  const expected = await printed(programs);

  const answers = project.files.map((file) =>
    file.facts.references
      .filter(({ start }) => file.text.endsWith("-> { ", start))
      .map((reference) => project.index.resolve(file, reference).constant?.name ?? "unknown")
      .join(" "),
  );
  expect(answers).toEqual(expected);

  const nested = await plan(project, nest);
  const texts = Object.fromEntries(nested.result.files.map(({ path, text }) => [path, text]));
  expect(await printed(texts)).toEqual(expected);
  expect(nested.changes.length).toBeGreaterThan(1500);
  expect(nested.skipped.length).toBeLessThan(nested.changes.length / 100);
  expect(nested.patch()).toMatch(/^\+.*-> \{ ::[XY]\d+ \}/m);

  const compacted = await plan(nested.result, compact);
  expect(await printed(compacted.result.files.map(({ text }) => text))).toEqual(expected);
  expect(compacted.changes.length).toBeGreaterThan(500);
  expect(compacted.patch()).toMatch(/^\+.*-> \{ [A-D]\d+(::\w+)*::[XY]\d+ \}/m);
});
