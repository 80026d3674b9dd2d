import type { TransformResult } from "../plan/transform.js";
import { pastRename } from "../project/old-names.js";
import type { Project } from "../project/project.js";
import { definedAt } from "../project/sites.js";
import { isWithin, joinName, lastSegment, namespaceOf, segmentsOf, withoutRoot } from "../ruby/names.js";
import type { Step } from "./recipe.js";

function renameOf({ transform, options }: Step): { from: string; to: string } | undefined {
  const { from, to } = options ?? {};
  return transform.name === "rename" && typeof from === "string" && typeof to === "string"
    ? { from: withoutRoot(from), to: withoutRoot(to) }
    : undefined;
}

/** The names that a constant may have once these steps have run. */
function laterNames(project: Project, name: string, steps: readonly Step[]): string[] {
  return steps.reduce(
    (names, step) => {
      const rename = renameOf(step);
      if (rename)
        return names.map((each) => (isWithin(each, rename.from) ? rename.to + each.slice(rename.from.length) : each));
      if (step.transform.name !== "pluralize") return names;
      const given = step.options?.to;
      const plurals = (each: string): string[] =>
        segmentsOf(namespaceOf(each)).map((key, at) =>
          segmentsOf(each)
            .with(at, typeof given === "string" ? lastSegment(given) : project.layout.inflector.pluralize(key))
            .reduce(joinName),
        );
      return [...new Set(names.flatMap((each) => [each, ...plurals(each)]))];
    },
    [name],
  );
}

/**
 * When a recipe runs again, a step may find neither its old name nor its new one, as later steps have
 * moved on. Gives the part of the step that is still to do, and what to say of the rest.
 */
export function withoutDoneWork(
  project: Project,
  step: Step,
  later: readonly Step[],
): { step?: Step; done?: TransformResult } {
  const isDefined = (name: string): boolean => {
    const constant = project.index.get(name);
    return constant !== undefined && definedAt(project, constant) !== undefined;
  };
  const exists = (name: string): boolean => isDefined(name) && project.index.get(name)?.kind !== "alias";
  const hasArrived = (name: string): boolean => laterNames(project, name, later).some(exists);
  const rename = renameOf(step);
  if (rename) {
    const isReused = later
      .map(renameOf)
      .some((other) => other && isWithin(other.to, rename.from) && !exists(other.from));
    const { from, to } = rename;
    const isDone = ((!exists(from) || isReused) && hasArrived(to)) || (!isDefined(from) && isDefined(to));
    if (!isDone) return { step };
    // Unlike the command, a recipe is meant to run again, so a name that looks like a typo is only mentioned.
    const { review, messages } = pastRename(project, from, to, laterNames(project, to, later).find(exists));
    return { done: { review, messages } };
  }
  const models = step.transform.name === "pluralize" ? (step.options?.models as string[] | undefined) : undefined;
  const gone = models?.filter((name) => !exists(withoutRoot(name)) && hasArrived(withoutRoot(name))) ?? [];
  if (!models || gone.length === 0) return { step };
  const left = models.filter((name) => !gone.includes(name));
  const message = `${gone.join(", ")} is already pluralized, and renamed by a later step.`;
  const rest = left.length > 0 ? { ...step, options: { ...step.options, models: left } } : undefined;
  return { step: rest, done: { messages: [message] } };
}
