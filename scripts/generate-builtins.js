// Writes data/builtin-constants.json, whose format is described in src/constants/builtins.ts.
// It reads each Rails in test/gemfiles, and the Rubies that run the newest and the oldest of them.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { bundlerEnvironment, rubyEnvironment, SUPPORTED_RAILS } from "../test/support/bundles.js";

const OBJECT = {
  kind: "class",
  superclass: "BasicObject",
  members: {},
  prepends: [],
  includes: ["Kernel"],
  extends: [],
};

function dump(env, ...args) {
  const options = { env, maxBuffer: 1e8, stdio: "pipe" };
  const stages = JSON.parse(execFileSync("ruby", ["-W0", "scripts/dump-constants.rb", ...args], options));
  console.log(`Read ${stages.versions.join(" with ")}`);
  return stages;
}

/** The first stage that has a class or module decides what it is. Later ones add members. */
function merged(stages) {
  const modules = { Object: OBJECT };
  for (const [name, entry] of stages.flatMap((stage) => Object.entries(stage.modules)))
    modules[name] = { ...entry, ...modules[name], members: { ...entry.members, ...modules[name]?.members } };
  return modules;
}

function memberList(namespace, members) {
  const fullName = (key) => (namespace && `${namespace}::`) + key.replace(/^-/, "");
  const written = members.map(([key, target]) => (target === fullName(key) ? key : `${key}=${target}`));
  return written.sort().join(" ");
}

function encoded(modules) {
  const known = (names) => names.filter((name) => modules[name]).join(" ");
  return Object.fromEntries(
    Object.keys(modules)
      .sort()
      .map((name) => {
        const { kind, superclass, prepends, includes, extends: extended, members } = modules[name];
        const mixins = [prepends, includes, extended].map(known);
        return [name, [kind, superclass ?? "", ...mixins, memberList(name, Object.entries(members))].join("|")];
      }),
  );
}

const versions = SUPPORTED_RAILS.toReversed();
// Inside a bundle, the parts of the standard library that come as gems are out of reach.
const rubies = [versions[0], versions.at(-1)].map((rails) => dump(bundlerEnvironment(rails)));
const stages = {
  core: rubies.map(({ core }) => core),
  stdlib: rubies.map(({ stdlib }) => stdlib),
  rails: versions.map((rails) => dump(rubyEnvironment(rails), "rails").rails),
};

const table = {};
const listed = new Set();
for (const [library, dumps] of Object.entries(stages)) {
  const top = dumps.flatMap((stage) => Object.entries(stage.top));
  table[library] = memberList(
    "",
    top.filter(([name]) => !listed.has(name) && listed.add(name)),
  );
}

// What Rails adds to Ruby's own classes is not there in other projects, so Ruby's entries come last.
const ruby = merged([...stages.core, ...stages.stdlib]);
const [newest, ...older] = stages.rails.map(({ modules }) => encoded({ ...modules, ...ruby }));
table.modules = newest;
table.olderRails = older.map((modules, at) => {
  const newer = older[at - 1] ?? newest;
  const differing = Object.entries(modules).filter(([name, entry]) => entry !== newer[name]);
  return { version: versions[at + 1], modules: Object.fromEntries(differing) };
});
writeFileSync("data/builtin-constants.json", `${JSON.stringify(table, null, 1)}\n`);
