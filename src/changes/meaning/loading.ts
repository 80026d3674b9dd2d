import { isSource } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { ReferenceFlag, type Facts } from "../../ruby/facts/facts.js";
import { lastSegment, segmentsOf } from "../../ruby/names.js";
import { groupBy } from "../../support/collections.js";
import type { Change } from "../change.js";
import type { FileDelta } from "../draft.js";
import type { Comparison } from "./comparison.js";
import { checkAutoloadedFiles, checkNamespaces, checkSurvivors } from "./survivors.js";

/** Wrappers and constants' names. An edit made of these alone changes no path. */
const ONLY_NESTING = /^(?:[\s;:]|\p{Lu}[\p{L}\p{N}_]*\b|\b(?:class|module|end)\b)*$/u;
/** Around the start of an edit: a name there is a symbol or a string, from which code may make a path. */
const IN_LITERAL = /(?:(?<!:):|["'])\p{Lu}/u;

/** Checks that what was defined still is, and that it is still loaded, by the same means and in time. */
export async function checkLoading(comparison: Comparison, deltas: FileDelta[], changes: Change[]): Promise<void> {
  const { after } = comparison;
  const edits = groupBy(
    changes.flatMap((change) => change.edits ?? []),
    ({ path }) => path,
  );
  const transfers = new Set(
    changes.flatMap(({ transfers = [] }) => transfers.flatMap(({ path, to }) => [path, to.path])),
  );
  // Most of what `nest` and a rename touch passes this test, which spares them the costly checks below.
  const loadsAlike = ({ before: old, after: { path } }: FileDelta): boolean => {
    const fresh = after.file(path);
    if (old?.path !== path || transfers.has(path)) return false;
    if (!isSource(old) || !fresh) return true;
    const isNesting = (edits.get(path) ?? []).every(
      ({ start, end, text }) =>
        [text, old.text.slice(start, end)].every((each) => ONLY_NESTING.test(each)) &&
        !IN_LITERAL.test(old.text.slice(Math.max(0, start - 2), start + 2)),
    );
    return isNesting && onlyGainsWrappers(old.facts, fresh.facts);
  };
  const changed = deltas.filter((delta) => !loadsAlike(delta));
  if (changed.length === 0) return;

  const suspects = changed.flatMap((delta): SourceFile | [] => after.file(delta.after.path) ?? []);
  const failures = comparison.failures.length;
  checkSurvivors(comparison, changed.map(({ before }) => before).filter(isSource));
  checkNamespaces(comparison, suspects);
  checkAutoloadedFiles(comparison, after.files);
  const dropped = (await import("./loads.js")).checkLoads(comparison);
  // A file that is no longer loaded would make all that it defines look late.
  if (comparison.failures.length === failures)
    (await import("./load-time.js")).checkLoadTime(comparison, suspects, dropped);
}

/** Whether a file defines and uses the same names as it loads, and opens only namespaces that it needed before. */
function onlyGainsWrappers(old: Facts, fresh: Facts): boolean {
  const used = ({ references }: Facts): string =>
    references
      .filter(({ flags }) => !(flags & (ReferenceFlag.deferred | ReferenceFlag.namespace)))
      .map(({ path }) => lastSegment(path))
      .join();
  const namespaces = ({ references }: Facts): string[] =>
    references.flatMap(({ flags, path }) => (flags & ReferenceFlag.namespace ? segmentsOf(path) : []));
  const needed = new Set(namespaces(old));
  let kept = 0;
  const isKeptOrNeeded = (name: string): boolean =>
    name === old.definitions[kept]?.name ? ++kept > 0 : needed.has(name);
  return (
    fresh.definitions.every(({ name }) => isKeptOrNeeded(name)) &&
    kept === old.definitions.length &&
    namespaces(fresh).every((key) => needed.has(key)) &&
    used(old) === used(fresh)
  );
}
