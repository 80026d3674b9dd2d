import type { Change } from "../../changes/change.js";
import type { NameMap } from "../../changes/name-map.js";
import type { Level, Note } from "../../notes.js";
import { crossingsIn, type Crossing } from "../../project/packs/crossings.js";
import { dependsOn, isEnforced, isPrivate, MANIFEST, packsOf, type Pack } from "../../project/packs/packs.js";
import { joinPath } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { groupBy } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import { counted } from "../../support/wording.js";
import { readTodo, TODO_NAMES } from "./todo-file.js";

type Kind = "dependency" | "privacy";

const pairOf = ({ from, to }: Crossing): string => `${from.name}\0${to.name}`;
const labelOf = ({ root }: Pack): string => root || "the root pack";

const RECORD = "record the references with `bin/packwerk update-todo`.";

/** A note, before it has a place. */
interface Remark {
  crossings: Crossing[];
  /** The pack whose `package.yml` has a say. */
  holder: Pack;
  opening: string;
  remedy: string;
  level: Level;
}

/** Gives the changes a note for each dependency between packs that the result has, and the project did not. */
export function withNewDependencies(before: Project, after: Project, changes: Change[], names: NameMap): Change[] {
  const packs = packsOf(before);
  const moves = changes.flatMap((change) => (change.moves ?? []).map((move) => ({ ...move, change })));
  const mover =
    moves.find(({ from, to }) => packs.of(from) !== packs.of(to))?.change ??
    changes.find(({ renames }) => renames?.some(({ into }) => packs.usesPackwerk || into !== undefined));
  if (!mover) return changes;

  const newPaths = new Map(moves.map(({ from, to }) => [from, to]));
  const keyAfter = ({ place: { path }, constant }: Crossing): string =>
    `${newPaths.get(path) ?? path} ${names.newName(constant)}`;
  const remarks = [
    ...(packs.usesPackwerk ? newOffences(before, after, keyAfter) : []),
    ...uncheckedPairs(before, after),
  ];
  const notes = remarks.map(({ crossings, holder, opening, remedy, level }): Note => {
    const manifest = joinPath(holder.root, MANIFEST);
    const place = before.has(manifest) ? { path: manifest, offset: 0 } : mover.place;
    return { ...before.report(place, "pack-dependency", `${opening}: ${examples(after, crossings)}.`, remedy), level };
  });
  return changes.map((change) =>
    change === mover ? { ...change, review: [...(change.review ?? []), ...notes] } : change,
  );
}

/** What `packwerk check` will fail on. `keyAfter` gives the file and constant that an old crossing will have. */
function newOffences(before: Project, after: Project, keyAfter: (old: Crossing) => string): Remark[] {
  const [old = [], fresh = []] = [before, after].map((project) => crossingsIn(project, { engines: false }));
  return (["dependency", "privacy"] as const).flatMap((kind) => {
    const known = new Set(offences(before, old, kind).map(keyAfter));
    const found = offences(after, fresh, kind).filter(({ place, constant }) => !known.has(`${place.path} ${constant}`));
    return [...groupBy(found, pairOf).values()].map((crossings): Remark => {
      const [{ from, to }] = crossings as [Crossing];
      const opening = `Packwerk will report that ${labelOf(from)} ${kind === "privacy" ? "uses what is private to" : "depends on"} ${labelOf(to)}`;
      if (kind === "privacy")
        return { crossings, holder: to, opening, remedy: `Make the constants public, or ${RECORD}`, level: "act" };
      const remedy = isReached(after, to, from)
        ? `Declaring that dependency would create a cycle. Remove the dependency, or ${RECORD}`
        : `Add "${to.name}" to \`dependencies\` here, or ${RECORD}`;
      return { crossings, holder: from, opening, remedy, level: "act" };
    });
  });
}

/** The new dependencies that no check stops: those of engines, and of packs that enforce nothing. */
function uncheckedPairs(before: Project, after: Project): Remark[] {
  const known = new Set(crossingsIn(before, { engines: true }).map(pairOf));
  return [...groupBy(crossingsIn(after, { engines: true }), pairOf)].flatMap(([pair, crossings]): Remark | [] => {
    const [{ from, to }] = crossings as [Crossing];
    // An app is meant to use its engines.
    const isUsual = from.root === "" && !to.settings;
    if (known.has(pair) || isUsual || isEnforced(from, "dependencies") || dependsOn(from, to)) return [];
    const opening = `With this move, ${labelOf(from)} depends on ${from.settings ? labelOf(to) : to.root || "the app"}`;
    const remedy = "The code works as it is. If the two are to stay apart, remove the dependency.";
    return { crossings, holder: from, opening, remedy, level: "maybe" };
  });
}

/** The crossings that `packwerk check` fails on. In strict mode, it does not help that one is on record. */
function offences(project: Project, crossings: readonly Crossing[], kind: Kind): Crossing[] {
  const recorded = memoized(
    ({ root }: Pack) =>
      new Set(
        TODO_NAMES.flatMap((name) => readTodo(project, joinPath(root, name)))
          .filter((each) => each.kind === kind)
          .map(({ owner, constant, file }) => `${owner} ${constant} ${file}`),
      ),
  );
  return crossings.filter(({ from, to, constant, place, definedIn }) => {
    const violates =
      kind === "privacy" ? isPrivate(project, to, definedIn) : isEnforced(from, "dependencies") && !dependsOn(from, to);
    const mode = kind === "privacy" ? to.settings?.enforce_privacy : from.settings?.enforce_dependencies;
    return violates && (mode === "strict" || !recorded(from).has(`${to.name} ::${constant} ${place.path}`));
  });
}

/** Whether the declared dependencies lead from one pack to the other. `packwerk validate` allows no cycle. */
function isReached(project: Project, start: Pack, goal: Pack): boolean {
  const reached = new Set([start]);
  for (const pack of reached) for (const next of packsOf(project).dependenciesOf(pack)) reached.add(next);
  return reached.has(goal);
}

function examples(project: Project, group: readonly Crossing[]): string {
  const [{ place, constant }] = group as [Crossing];
  const more =
    group.length > 1
      ? `, and there ${group.length > 2 ? "are" : "is"} ${counted(group.length - 1, "more reference")}`
      : "";
  return `${project.locate(place)} names ${constant}${more}`;
}
