import { RenestError, runPlugin } from "../errors.js";
import type { Project } from "../project/project.js";
import type { RenameRule } from "../rules/rule.js";
import { offer } from "./offer.js";
import { Plan, type Answers } from "./plan.js";
import { Rereader } from "./rereader.js";
import type { Transform, TransformOptions, TransformResult } from "./transform.js";

/** What a plan is made with, beyond the transform's own options. */
export interface PlanSettings {
  /** Rules of your own. They follow each rename, as renest's do. */
  rules?: readonly RenameRule<string>[];
}

/** Runs a transform, keeps the meaning of each change that it proposes, and verifies it. */
export async function plan<Options extends object>(
  project: Project,
  transform: Transform<Options>,
  ...[options, { rules = [] } = {}]: Partial<Options> extends Options
    ? [options?: Options & TransformOptions, settings?: PlanSettings]
    : [options: Options & TransformOptions, settings?: PlanSettings]
): Promise<Plan> {
  const replan = async ({ assume, plurals, except }: Answers): Promise<Plan> => {
    const given = (options ?? {}) as { except?: readonly string[] };
    const amended = { ...given, plurals, except: [...(given.except ?? []), ...except] };
    const { parts } = await plan<object>(
      Object.keys(assume).length > 0 ? project.assuming(assume) : project,
      transform,
      amended,
      {
        rules,
      },
    );
    // Answers can be taken back, so the next ones start from the first options again.
    return new Plan({ ...parts, replan });
  };
  const rereader = new Rereader(project);
  for (let base = project; ;) {
    const proposed = await runTransform(base, transform, (options ?? {}) as Options);
    const outcome = await offer(base, transform.name, proposed, rereader, rules);
    if (outcome instanceof Plan) return new Plan({ ...outcome.parts, replan });
    base = outcome;
  }
}

async function runTransform<Options extends object>(
  project: Project,
  transform: Transform<Options>,
  options: Options,
): Promise<TransformResult> {
  const result = await runPlugin(`The transform "${transform.name}"`, () => transform.run(project, options));
  const lists = result && [result.changes, result.skipped, result.refused, result.review, result.messages];
  if (
    !lists ||
    typeof result !== "object" ||
    Array.isArray(result) ||
    lists.some((list) => list !== undefined && !Array.isArray(list))
  ) {
    throw new RenestError(
      `The transform "${transform.name}" returned no result. Return an object such as { changes: [] }. Nothing was written.`,
    );
  }
  return result;
}
