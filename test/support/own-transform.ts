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

/** "made", or the code and message of each skip. */
export async function outcome(files, ...changes) {
  const { skipped, changes: made } = await planChanges(files, ...changes);
  return skipped.map(({ code, message }) => `${code}: ${message}`).join() || (made.length > 0 ? "made" : "nothing");
}

/** The change that replaces pieces of a.rb, each given as [old text, new text]. */
export const inA = (...pairs) => ({ replace: pairs.map((pair) => ["a.rb", ...pair]) });

export const renaming = (from, to) => ({ title: `Rename ${from}`, renames: [{ from, to }] });

/** The outcome of replacing pieces of a project's only file. */
export const edited = (text, ...pairs) => outcome({ "a.rb": text }, inA(...pairs));

/** The titles of the changes that are made. */
export async function titlesMade(files, ...changes) {
  return (await planChanges(files, ...changes)).changes.map(({ title }) => title);
}

export const ZEITWERK = 'loader = Zeitwerk::Loader.new\nloader.push_dir("#{__dir__}/app")\nloader.setup\n';
