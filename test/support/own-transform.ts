import { expect } from "vitest";
import { openFiles, plan } from "../../src/index.js";

/** Plans changes as a user's transform would. A change's `replace` holds [path, old text, new text] for each edit. */
export async function planChanges(files, ...described) {
  const editOf = ([path, old, text]) => {
    const start = files[path].indexOf(old);
    expect(start).toBeGreaterThanOrEqual(0);
    return { path, start, end: start + old.length, text };
  };
  const changes = described.map(({ replace, ...change }) => ({
    title: "Mine",
    ...(replace && { edits: replace.map(editOf) }),
    ...change,
  }));
  return plan(await openFiles(files), { name: "mine", description: "", run: () => ({ changes }) });
}
