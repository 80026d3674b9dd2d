import { isNamespace, type Constant } from "../../constants/constant.js";
import type { Resolution } from "../../constants/lookup.js";
import type { Note, Place } from "../../notes.js";
import type { Project } from "../../project/project.js";
import { segmentsOf } from "../../ruby/names.js";
import { groupBy } from "../../support/collections.js";
import { counted, firstFew } from "../../support/wording.js";
import type { Change } from "../change.js";

/** A change rests on this: the class or module, whose constants are not all visible, has none of this name. */
export interface Premise {
  change: Change;
  place: Place;
  holder: Constant;
  path: string;
}

const NAMES_LISTED = 8;

/**
 * Whether a path can be taken to mean what it visibly reaches, although an unseen ancestor is searched
 * first. That holds for a qualified path, which the ancestor would have to match in depth, and for a
 * class that the app autoloads. A value, or a name that nothing visible defines, may well be inherited.
 */
export function outweighsDoubt(project: Project, path: string, { steps, constant }: Resolution): boolean {
  const [head] = steps;
  if (!head || head.origin === "unseen" || !isNamespace(project.index.real(head))) return false;
  // A path that leads nowhere from its visible head shows that the head is another constant.
  if (!constant && isWhollyVisible(project, steps.at(-1) ?? head)) return false;
  return (
    segmentsOf(path).length > 1 ||
    head.hasDirectory ||
    head.definitions.some(({ file }) => project.layout.autoloaded(file.path)?.name === head.name)
  );
}

export function isWhollyVisible({ index }: Project, constant: Constant): boolean {
  const real = index.real(constant);
  const hides = (each: Constant): boolean =>
    each !== index.root && (each.hasUnseenMembers || each.isComputed || each.computedNames !== undefined);
  return (real.origin === "project" || real.origin === "directory") && !index.ancestors(real).some(hides);
}

/** One note for each class or module that premises are about, given to the first change that rests on it. */
export function premiseNotes(project: Project, premises: readonly Premise[]): { change: Change; note: Note }[] {
  return [...groupBy(premises, ({ holder }) => holder.label)].flatMap(([label, group]) => {
    const names = [...new Set(group.map(({ path }) => segmentsOf(path)[0] ?? path))];
    const listed = firstFew(names, NAMES_LISTED);
    const files = counted(new Set(group.map(({ place }) => place.path)).size, "file");
    const message = `renest cannot see all the constants of ${label}. The changes in ${files} are right unless it defines one of these: ${listed}.`;
    const remedy = "Run `bundle install`, so that renest can read the gem, or run the tests of this code.";
    return group
      .slice(0, 1)
      .map(({ change, place }) => ({ change, note: project.report(place, "unseen-constants", message, remedy) }));
  });
}
