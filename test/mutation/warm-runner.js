import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { INSTRUMENTER_CONSTANTS } from "@stryker-mutator/api/core";
import { commonTokens } from "@stryker-mutator/api/plugin";
import { determineHitLimitReached, TestStatus, toMutantRunResult } from "@stryker-mutator/api/test-runner";
import { build } from "esbuild";

/** What the instrumented code reads to learn which mutant is on, and where it counts what each test reaches. */
const switches = (globalThis[INSTRUMENTER_CONSTANTS.NAMESPACE] ??= {});

/**
 * Loads the tests once and calls them for each mutant. Stryker's runner for vitest starts a thread and loads all of
 * renest and its parsers for each mutant, which takes far longer than most of the tests do.
 */
export class WarmRunner {
  static inject = [commonTokens.options];

  constructor(options) {
    this.options = options.renest;
  }

  capabilities() {
    return { reloadEnvironment: false };
  }

  async load() {
    // The mutated files are loaded up front. Otherwise the top-level code of one that renest imports on demand
    // would count as part of a test, and its mutants would seem to survive.
    const imports = [...this.options.tests, ...Object.keys(this.options.sources)].map((path) => `import "./${path}";`);
    const testApi = resolve("test/mutation/test-api.js");
    // In Stryker's copy of the repository, where test/support/files.ts finds the root from its own address.
    const outfile = resolve(`test/support/bundle-${process.pid}.js`);
    const replaceVitest = ({ onResolve }) =>
      onResolve({ filter: /^vitest$/ }, ({ importer }) => (importer === testApi ? undefined : { path: testApi }));
    await build({
      stdin: { contents: `${imports.join("")} export { declared } from "vitest";`, resolveDir: process.cwd() },
      outfile,
      bundle: true,
      platform: "node",
      format: "esm",
      packages: "external",
      plugins: [{ name: "replace-vitest", setup: replaceVitest }],
      logLevel: "error",
    });
    const { declared } = await import(pathToFileURL(outfile).href);
    return declared.map((test, at) => ({ ...test, id: String(at) }));
  }

  async dryRun() {
    this.tests ??= await this.load();
    const tests = [];
    for (const test of this.tests) {
      switches.currentTestId = test.id;
      tests.push(await resultOf(test));
    }
    switches.currentTestId = undefined;
    return { status: "complete", tests, mutantCoverage: switches.mutantCoverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    this.tests ??= await this.load();
    Object.assign(switches, { activeMutant: activeMutant.id, hitCount: 0, hitLimit });
    const tests = [];
    for (const test of this.tests.filter(({ id }) => testFilter?.includes(id) ?? true)) {
      tests.push(await resultOf(test));
      if (tests.at(-1).status === TestStatus.Success) continue;
      // The next mutant is a neighbour of this one, so the same test is likely to kill it.
      this.tests = [test, ...this.tests.filter((each) => each !== test)];
      break;
    }
    return toMutantRunResult(determineHitLimitReached(switches.hitCount, hitLimit) ?? { status: "complete", tests });
  }
}

async function resultOf({ id, name, run }) {
  const start = Date.now();
  const outcome = await run().then(
    () => ({ status: TestStatus.Success }),
    (error) => ({ status: TestStatus.Failed, failureMessage: String(error).slice(0, 300) }),
  );
  return { id, name, timeSpentMs: Date.now() - start, ...outcome };
}
