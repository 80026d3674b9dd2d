import { emptyPlan, type Plan, type PlannedChange } from "../plan/plan.js";
import { plan } from "../plan/planner.js";
import { pathFilter } from "../project/paths.js";
import type { Project } from "../project/project.js";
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
    const { step, message } = withoutDoneWork(current, written, steps.slice(at + 1));
    const paths = (step?.options?.paths ?? []) as string[];
    const absent = paths
      .filter((path) => !current.paths.some(pathFilter([path])))
      .map((path) => `Step ${at + 1} names ${path}, where the project has no files.`);
    whole = whole.followedBy(emptyPlan(current, [...(message ? [message] : []), ...absent]), reselect);
    if (!step) continue;
    const proposed = await plan<object>(current, step.transform, step.options, { rules: step.rules });
    const accepted = review ? await review(proposed) : proposed;
    whole = whole.followedBy(accepted, reselect, step.strict);
    if (whole.refused) break;
  }
  return whole;
}
