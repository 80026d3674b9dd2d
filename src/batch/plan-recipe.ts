import { emptyPlan, type Plan, type PlannedChange } from "../plan/plan.js";
import { plan } from "../plan/planner.js";
import { pathFilter } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { opensNamespace } from "../ruby/facts/facts.js";
import { isWithin, withoutRoot } from "../ruby/names.js";
import { withoutDoneWork } from "./done-steps.js";
import type { Step } from "./recipe.js";

/** How to plan a recipe. */
export interface RecipeOptions {
  /** Narrows each step's plan, with `plan.select`, before the next step sees its result. */
  review?: (plan: Plan) => Promise<Plan>;
}

/** Plans each step on the result of those before it, in memory, and gives one plan for all. A refusal ends it. */
export async function planRecipe(
  project: Project,
  steps: readonly Step[],
  { review }: RecipeOptions = {},
): Promise<Plan> {
  const keyOf = ({ transform, title, files }: PlannedChange): string =>
    JSON.stringify([transform, title, files.map(({ path }) => path.replace(/\d{14}/, ""))]);
  // Without an earlier change the later steps may propose other ones, so a selection plans them anew.
  const reselect = (accepted: ReadonlySet<PlannedChange>): Promise<Plan> => {
    const keys = new Set([...accepted].map(keyOf));
    return planRecipe(project, steps, {
      review: (part) => part.select(part.changes.filter((change) => keys.has(keyOf(change)))),
    });
  };

  let whole = emptyPlan(project);
  for (const [at, written] of steps.entries()) {
    const current = written.assume ? whole.result.assuming(written.assume) : whole.result;
    const { step, done } = withoutDoneWork(current, afterCompanions(written, whole), steps.slice(at + 1));
    const paths = (step?.options?.paths ?? []) as string[];
    const absent = paths
      .filter((path) => !current.paths.some(pathFilter([path])))
      .map((path) => `Step ${at + 1} names ${path}, where the project has no files.`);
    if (done) whole = whole.followedBy(await plan(current, { ...written.transform, run: () => done }), reselect);
    whole = whole.followedBy(emptyPlan(current, absent), reselect);
    if (!step) continue;
    const proposed = await plan<object>(current, step.transform, step.options, { rules: step.rules });
    const accepted = review ? await review(proposed) : proposed;
    whole = whole.followedBy(accepted, reselect, step.strict);
    if (whole.refused) break;
  }
  return whole;
}

/** A step may name a class that an earlier one took along, as a model takes its policy. It then starts from the new name. */
function afterCompanions(step: Step, earlier: Plan): Step {
  const from = step.options?.from;
  if (step.transform.name !== "rename" || typeof from !== "string") return step;
  let name = withoutRoot(from);
  if (earlier.result.index.get(name)?.definitions.some(({ definition }) => opensNamespace(definition))) return step;
  for (const { complete } of earlier.changes) {
    const pair = complete.companions?.find((each) => isWithin(name, each.from));
    if (pair) name = pair.to + name.slice(pair.from.length);
  }
  const isDone = name === withoutRoot(String(step.options?.to));
  return isDone ? step : { ...step, options: { ...step.options, from: name } };
}
