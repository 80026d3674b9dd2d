import type { Change } from "../../changes/change.js";
import type { NameMap } from "../../changes/name-map.js";
import type { Note } from "../../notes.js";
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

/** Gives the changes a note for each dependency between packs that the result has, and the project did not. */
export function withNewDependencies(before: Project, after: Project, changes: Change[], names: NameMap): Change[] {
  const packs = packsOf(before);
  const moves = changes.flatMap((change) => (change.moves ?? []).map((move) => ({ ...move, change })));
  const mover =
    moves.find(({ from, to }) => packs.of(from) !== packs.of(to))?.change ??
    changes.find(({ renames }) => renames?.some(({ into }) => packs.usesPackwerk || into !== undefined));
  if (!mover) return changes;

  const newPaths = new Map(moves.map(({ from, to }) => [from, to]));
  const [old, fresh] = [crossingsIn(before), crossingsIn(after)];
  const notes: Note[] = [];
  const report = (group: Crossing[], holder: Pack, opening: string, remedy: string, level: "act" | "maybe"): void => {
    const manifest = joinPath(holder.root, MANIFEST);
    const place = before.has(manifest) ? { path: manifest, offset: 0 } : mover.place;
    notes.push({ ...before.report(place, "pack-dependency", `${opening}: ${examples(after, group)}.`, remedy), level });
  };
  const added = (kind: Kind): Crossing[][] => {
    const known = new Set(
      offences(before, old, kind).map(
        ({ place: { path }, constant }) => `${newPaths.get(path) ?? path} ${names.newName(constant)}`,
      ),
    );
    const found = offences(after, fresh, kind).filter(({ place, constant }) => !known.has(`${place.path} ${constant}`));
    return [...groupBy(found, pairOf).values()];
  };

  for (const group of added("dependency")) {
    const [{ from, to }] = group as [Crossing];
    const remedy = isReached(after, to, from)
      ? `To declare that would make a cycle. Remove the references, or record them with \`bin/packwerk update-todo\`.`
      : `Add "${to.name}" to \`dependencies\` here, or record the references with \`bin/packwerk update-todo\`.`;
    report(group, from, `Packwerk will report that ${labelOf(from)} depends on ${labelOf(to)}`, remedy, "act");
  }
  for (const group of added("privacy")) {
    const [{ from, to }] = group as [Crossing];
    const remedy = "Make the constants public, or record the references with `bin/packwerk update-todo`.";
    report(group, to, `Packwerk will report that ${labelOf(from)} uses what is private to ${to.name}`, remedy, "act");
  }
  const knownPairs = new Set(old.map(pairOf));
  for (const [pair, group] of groupBy(fresh, pairOf)) {
    const [{ from, to }] = group as [Crossing];
    // An app is meant to use its engines.
    const isUsual = !packs.usesPackwerk && from.root === "";
    if (knownPairs.has(pair) || isUsual || isEnforced(from, "dependencies") || dependsOn(from, to)) continue;
    const other = packs.usesPackwerk ? labelOf(to) : to.root || "the app";
    const remedy = "The code works as it is. Declare the dependency, or remove it, if the two are to stay apart.";
    report(group, from, `After this, ${labelOf(from)} depends on ${other}`, remedy, "maybe");
  }
  return changes.map((change) =>
    change === mover ? { ...change, review: [...(change.review ?? []), ...notes] } : change,
  );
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
