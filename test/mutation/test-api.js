// Stands in for vitest in the runner's bundle. It has only what the quick tests use.
export { expect } from "vitest";

/** Each test that has been declared, with a function that runs it. */
export const declared = [];
const titles = [];
let cleanups = [];

export function describe(title, declare) {
  titles.push(title);
  declare();
  titles.pop();
}

export function test(title, body) {
  async function run() {
    cleanups = [];
    try {
      await body();
    } finally {
      for (const cleanup of cleanups) await cleanup();
    }
  }
  declared.push({ name: [...titles, title].join(" > "), run });
}

export function onTestFinished(cleanup) {
  cleanups.push(cleanup);
}
