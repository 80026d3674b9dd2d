import { messageOf, RenestError } from "../errors.js";
import type { Project } from "../project/project.js";
import { offer } from "./offer.js";
import { Plan } from "./plan.js";
import { Rereader } from "./rereader.js";
import type { Transform, TransformOptions, TransformResult } from "./transform.js";

/** Runs a transform, keeps the meaning of each change that it proposes, and verifies it. */
export async function plan<Options extends object>(
  project: Project,
  transform: Transform<Options>,
  ...[options]: Partial<Options> extends Options
    ? [options?: Options & TransformOptions]
    : [options: Options & TransformOptions]
): Promise<Plan> {
  const rereader = new Rereader(project);
  for (let base = project; ;) {
    const proposed = await runTransform(base, transform, (options ?? {}) as Options);
    const outcome = await offer(base, transform.name, proposed, rereader);
    if (outcome instanceof Plan) return outcome;
    base = outcome;
  }
}

async function runTransform<Options extends object>(
  project: Project,
  transform: Transform<Options>,
  options: Options,
): Promise<TransformResult> {
  let result: TransformResult | null | undefined;
  try {
    result = await transform.run(project, options);
  } catch (error) {
    // A user's transform may get its errors from another copy of this package.
    if (error instanceof Error && error.name === "RenestError") throw new RenestError(error.message);
    const origin = /[( ](?:file:\/\/)?([^() ]+:\d+):\d+\)?$/m.exec(
      error instanceof Error ? (error.stack ?? "") : "",
    )?.[1];
    throw new RenestError(
      `The transform "${transform.name}" failed${origin ? ` at ${origin}` : ""}: ${messageOf(error)}. Correct it and run it again. Nothing was written.`,
      { cause: error },
    );
  }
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
