import { Loads, type Load, type LoadTarget } from "../../project/loading/loads.js";
import { namespaceOf } from "../../ruby/names.js";
import { groupBy } from "../../support/collections.js";
import type { Comparison } from "./comparison.js";

const LOAD_CHANGED = "load-changed";
const WRITE_IT_OUT = "Load that file with a `require` whose path is a plain string.";

/**
 * Checks that each `require`, `autoload` and load glob that is left reaches the files that it did. Returns the paths of
 * the files that the removed ones reached.
 */
export function checkLoads(comparison: Comparison): string[] {
  const dropped: string[] = [];
  const { before, after, draft } = comparison;
  const afterwards = Loads.of(after).all;
  const byStart = groupBy(afterwards, ({ file, start }) => `${file.path}:${start}`);
  const byLastCharacter = groupBy(afterwards, ({ file, end }) => `${file.path}:${end - 1}`);
  for (const loads of groupBy(Loads.of(before).all, ({ file, start }) => `${file.path}:${start}`).values()) {
    const [load] = loads;
    if (!load) continue;
    const [start, last] = [load.start, load.end - 1].map((offset) => draft.forward({ path: load.file.path, offset }));
    const fresh =
      byStart.get(`${start?.path}:${start?.offset}`) ?? byLastCharacter.get(`${last?.path}:${last?.offset}`);
    const targetsOf = (group: Load[]): LoadTarget[] => group.flatMap(({ targets }) => targets);
    if (fresh) compareTargets(comparison, load, targetsOf(loads), targetsOf(fresh));
    else dropped.push(...targetsOf(loads).flatMap(({ path }) => path ?? []));
  }
  return dropped;
}

function compareTargets(comparison: Comparison, load: Load, old: LoadTarget[], fresh: LoadTarget[]): void {
  const { before, after, blame, names } = comparison;
  const place = { path: load.file.path, offset: load.start };
  const known = new Set(old.map(({ path }) => path));
  const fail = (path: string, cause: string, remedy: string = WRITE_IT_OUT): void => {
    const others = [load.file.path, load.call.path, ...(known.has(path) ? [] : known)].flatMap((each) => each ?? []);
    const movers = blame.moverOf(path) ? [path] : others;
    const change = movers.flatMap((each) => blame.moverOf(each) ?? [])[0] ?? blame.at(place, [path]);
    comparison.failures.push({ change, code: LOAD_CHANGED, place, cause, remedy, movers });
  };
  const reached = new Set(fresh.map(({ path, guess }) => `${guess} ${path}`));
  const provided = new Set(fresh.map(({ provides }) => provides?.name));
  for (const { path, guess, provides } of old) {
    // An autoloader's file has to move, and a guess is no reason to refuse that. It is listed for review.
    if (path === undefined || (guess !== undefined && before.layout.autoloaded(path))) continue;
    const hasStandIn = reached.has(`${guess} ${path}`) && comparison.oldPath(path) === undefined;
    if (!reached.has(`${guess} ${comparison.newPath(path)}`) && !hasStandIn) {
      fail(
        path,
        guess === undefined
          ? `this would no longer load ${path}`
          : `this path, which is built at run time, might no longer find ${path}`,
      );
    } else if (provides && !provides.definitions.some(({ definition }) => definition.form === "autoload")) {
      // The index does not know of an autoload that a helper or a loop sets up.
      const newName = names.newName(provides.name);
      if (provided.has(newName) && namespaceOf(newName) === names.newName(namespaceOf(provides.name))) continue;
      const cause = `this would no longer set up the autoload of ${provides.name}`;
      const change = names.renameOf(provides.name)?.change;
      comparison.fail(place, LOAD_CHANGED, cause, "Give that constant an `autoload` line of its own.", change);
    }
  }

  for (const { path, guess } of fresh) {
    const oldPath = path === undefined || guess !== undefined ? undefined : (comparison.oldPath(path) ?? path);
    if (path === undefined || oldPath === undefined || known.has(oldPath)) continue;
    const isNew = comparison.oldPath(path) === undefined;
    // An autoloader would load such a file anyway, and a new one holds code that had to be loaded before.
    const isHarmless = load.globs.length > 0 && (isNew || after.layout.autoloaded(path) !== undefined);
    const isMeant = !isNew && oldPath === path && comparison.isProposed(load.file.path, load);
    if (!isHarmless && !isMeant)
      fail(oldPath, `this would start to load ${path}`, "Choose another path for that file.");
  }
}
