import { Console } from "node:console";
import { loadTransform } from "../batch/load-transform.js";
import { planRecipe } from "../batch/plan-recipe.js";
import { TRANSFORM_FILE } from "../batch/recipe-schema.js";
import { loadRecipe } from "../batch/recipe.js";
import { RenestError } from "../errors.js";
import { rewrite, type RewriteFlags } from "./rewrite.js";

export async function runCommand(
  file: string,
  given: string[],
  flags: RewriteFlags & { option?: string[] },
): Promise<number> {
  // What a user's transform logs must not end up in the patch.
  globalThis.console = new Console(process.stderr);
  const isTransform = TRANSFORM_FILE.test(file);
  if (!isTransform && !/\.(ya?ml|json)$/i.test(file)) {
    throw new RenestError(
      `${file} is neither a recipe (.yml, .json) nor a transform (.ts, .js). Give the path of one.`,
    );
  }
  if (!isTransform && (given.length > 0 || flags.option))
    throw new RenestError(`${file} is a recipe, whose steps have their own paths and options. Put them there.`);
  const options = Object.fromEntries(
    (flags.option ?? []).map((pair) => [
      pair.split("=")[0] ?? "",
      pair.includes("=") ? pair.slice(pair.indexOf("=") + 1) : true,
    ]),
  );
  const steps = isTransform ? [{ transform: await loadTransform(file), options }] : await loadRecipe(file);
  return rewrite(flags, given, (project, paths, review) =>
    planRecipe(project, isTransform ? steps.map((step) => ({ ...step, options: { ...options, paths } })) : steps, {
      review,
    }),
  );
}
