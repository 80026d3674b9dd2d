import { join } from "node:path";
import { expect, test } from "vitest";
import { openFiles, plan, pluralize, rename } from "../src/index.js";
import { folderWith, REPOSITORY, writeFiles } from "./support/files.js";
import { LOADERS, NEW_KEYS, randomProject } from "./support/random-project.js";
import { hasRails, runInstalledRuby } from "./support/ruby.js";

// `MOVES=2000 MOVES_FROM=5000 npm test -- moves-property` tries more projects, and other ones.
const [COUNT, FIRST] = [Number(process.env.MOVES ?? 180), Number(process.env.MOVES_FROM ?? 0)];
/** From a built-in transform, each of these is a fault of renest's own. */
const OWN_FAULTS = /^(invalid-result|overlapping-edits|verification-failed|definition-\w+|path-mismatch|load-changed)$/;

function randomCommand({ nodes, random: { chance, pick } }) {
  const form = pick(["nested", "nested", "compact", "keep"]);
  if (chance(0.3)) return [pluralize, { anyClass: true, form }];
  const node = pick(nodes);
  const others = nodes.filter((other) => !`${other.name}::`.startsWith(`${node.name}::`) && !other.host);
  const namespace = pick([
    node.parent?.name,
    node.parent?.name,
    pick(others)?.name,
    pick(others)?.name,
    "Shop::Extra",
    "Extra",
    undefined,
  ]);
  const key = namespace === node.parent?.name || chance(0.3) ? pick(NEW_KEYS) : node.key;
  return [rename, { from: node.name, to: namespace ? `${namespace}::${key}` : key, form }];
}

function newName(name, renames) {
  const [nearest] = renames
    .filter(({ from }) => `${name}::`.startsWith(`${from}::`))
    .sort((a, b) => b.from.length - a.from.length);
  return nearest ? nearest.to + name.slice(nearest.from.length) : name;
}

function loaded(projects) {
  const work = folderWith();
  const jobs = projects.map(({ files, names }, at) => {
    writeFiles(join(work, String(at)), files);
    return [join(work, String(at)), names];
  });
  writeFiles(work, { "jobs.json": JSON.stringify(jobs) });
  return JSON.parse(runInstalledRuby(work, join(REPOSITORY, "test/support/load-projects.rb"), "jobs.json"));
}

async function trialFor(seed) {
  const loader = LOADERS[seed % LOADERS.length];
  const project = randomProject(seed, loader);
  const [transform, options] = randomCommand(project);
  const planned = await plan(await openFiles(project.files, { workers: 1 }), transform, options);
  const renames = planned.changes.flatMap(({ proposal }) => proposal.renames);
  const names = project.nodes.filter(({ hasBody }) => hasBody).map(({ name }) => name);
  const files = Object.fromEntries(planned.result.files.map(({ path, text }) => [path, text]));
  return {
    label: `seed ${seed}, ${loader}, ${transform.name} ${JSON.stringify(options)}`,
    loader,
    planned,
    before: { files: project.files, names },
    after: { files, names: names.map((name) => newName(name, renames)) },
  };
}

function faultsOf({ planned, after }, before, afterwards) {
  const names = [...after.names, "eager loading"];
  return [
    ...planned.skipped.filter(({ code }) => OWN_FAULTS.test(code)).map(({ code, message }) => `${code}: ${message}`),
    ...names.flatMap((name, at) =>
      before[at].startsWith("failed") || afterwards[at] === before[at] ? [] : `${name}: ${afterwards[at]}`,
    ),
    ...Object.entries(after.files).flatMap(([path, text]) =>
      /^\s*$|\n\n$|^\n|\n\n\n/.test(text) || /^ *(class|module) .*\n+ *end$/m.test(text)
        ? `${path} has a gap or an empty body`
        : [],
    ),
  ];
}

test.skipIf(!hasRails)(
  "random projects load as before, lazily and eagerly, after a rename or pluralize",
  { timeout: 900_000 },
  async () => {
    const all = [];
    for (let seed = FIRST; seed < FIRST + COUNT; seed++) all.push(await trialFor(seed));
    const outputs = loaded(all.map(({ before }) => before));
    const trials = all
      .map((trial, at) => ({ ...trial, output: outputs[at] }))
      .filter(({ output }) => !output.at(-1).startsWith("failed"));
    const afterwards = loaded(trials.map(({ after }) => after));

    const faults = trials.flatMap((trial, at) =>
      faultsOf(trial, trial.output, afterwards[at])
        .slice(0, 1)
        .map((fault) => `${trial.label}: ${fault}`),
    );
    expect(faults).toEqual([]);
    // A tool that refused everything would pass the test above.
    expect(trials.length).toBeGreaterThan(COUNT * 0.6);
    expect(trials.filter(({ planned }) => planned.changes.length > 0).length).toBeGreaterThan(trials.length * 0.8);
    // So would one that followed no `require`, as a file whose loader cannot follow it stays where it is.
    const followable = all.filter(({ loader }) => loader !== "opaque");
    const withFileLeft = followable.filter(({ planned }) => planned.review.some(({ code }) => code === "file-left"));
    expect(withFileLeft.length).toBeLessThan(followable.length * 0.2);
  },
);
