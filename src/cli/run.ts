import { Console } from "node:console";
import { loadRules, loadTransform } from "../batch/load-plugins.js";
import { planRecipe } from "../batch/plan-recipe.js";
import { CODE_FILE } from "../batch/recipe-schema.js";
import { loadRecipe, type Step } from "../batch/recipe.js";
import { RenestError } from "../errors.js";
import type { RenameRule } from "../rules/rule.js";
import { rewrite, type RewriteFlags } from "./rewrite.js";

/** What a user's code logs must not end up in the patch. */
function divertConsole(): void {
  globalThis.console = new Console(process.stderr);
}

export async function loadOwnRules(files: readonly string[]): Promise<RenameRule<string>[]> {
  divertConsole();
  const rules: RenameRule<string>[] = [];
  for (const file of new Set(files)) rules.push(...(await loadRules(file)));
  return rules;
}

export async function runCommand(
  file: string,
  given: string[],
  flags: RewriteFlags & { option?: string[] },
): Promise<number> {
  divertConsole();
  const isTransform = CODE_FILE.test(file);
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
  const rules = await loadOwnRules(flags.rule ?? []);
  const written: Step[] = isTransform ? [{ transform: await loadTransform(file) }] : await loadRecipe(file);
  return rewrite(flags, given, (project, paths, review) => {
    const steps = written.map((step) => ({
      ...step,
      options: step.options ?? { ...options, paths },
      rules: [...(step.rules ?? []), ...rules],
    }));
    return planRecipe(project, steps, { review });
  });
}
