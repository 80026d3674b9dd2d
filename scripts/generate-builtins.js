// Writes data/builtin-constants.json from two Rubies: the installed one, which must have Rails, and the
// newer one from npm. The format is described in src/constants/builtins.ts.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";

const dump = (command, ...args) =>
  JSON.parse(execFileSync(command, [...args, "scripts/dump-constants.rb"], { maxBuffer: 1e8, stdio: "pipe" }));
const installed = dump("ruby", "-W0");
const newer = dump(process.execPath, "--no-warnings", "--no-turbo-fast-api-calls", "scripts/ruby-wasm.js");
if (!installed.rails) throw new Error("The installed Ruby has no Rails: install it and run this again.");

const top = {};
const modules = {};
for (const library of ["core", "stdlib", "rails"]) {
  for (const stage of [installed[library], newer[library]].filter(Boolean)) {
    for (const [name, target] of Object.entries(stage.top)) if (name !== "JS") top[name] ??= { library, target };
    for (const [name, entry] of Object.entries(stage.modules)) {
      if (/^JS\b/.test(name)) continue;
      // What Rails adds to Ruby's own classes is not there in other projects.
      if (!modules[name]) modules[name] = { ...entry, library };
      else if (library !== "rails") modules[name].members = { ...entry.members, ...modules[name].members };
    }
  }
}
modules.Object = {
  kind: "class",
  superclass: "BasicObject",
  members: {},
  prepends: [],
  includes: ["Kernel"],
  extends: [],
};

function member(namespace, key, target) {
  const full = (namespace && `${namespace}::`) + key.replace(/^-/, "");
  return target === full ? key : `${key}=${target}`;
}

const table = { core: [], stdlib: [], rails: [], modules: {} };
for (const [key, { library, target }] of Object.entries(top)) table[library].push(member("", key, target));
for (const library of ["core", "stdlib", "rails"]) table[library] = table[library].sort().join(" ");
for (const name of Object.keys(modules).sort()) {
  const entry = modules[name];
  const known = (names) => names.filter((other) => modules[other]).join(" ");
  const members = Object.entries(entry.members).map(([key, target]) => member(name, key, target));
  const fields = [
    entry.kind,
    entry.superclass ?? "",
    known(entry.prepends),
    known(entry.includes),
    known(entry.extends),
  ];
  table.modules[name] = [...fields, members.sort().join(" ")].join("|");
}
writeFileSync("data/builtin-constants.json", `${JSON.stringify(table, null, 1)}\n`);
