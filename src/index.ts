/** The public API. It prints nothing, never exits the process, and leaves no worker running. */

export * from "./toolkit.js";

export { compact } from "../transforms/compact.js";
export { extendSelf, type ExtendSelfOptions, type ExtendSelfStyle } from "../transforms/extend-self.js";
export { nest } from "../transforms/nest.js";
export { pluralize, type PluralizeOptions } from "../transforms/pluralize.js";
export { rename, type RenameOptions } from "../transforms/rename.js";
export { loadRules, loadTransform } from "./batch/load-plugins.js";
export { planRecipe, type RecipeOptions } from "./batch/plan-recipe.js";
export { loadRecipe, type Step } from "./batch/recipe.js";
export { undo, type UndoOptions, type Undone } from "./changes/write/undo.js";
export { check, type CheckOptions, type CheckResult } from "./checks/check.js";
export { explain, type Explanation, type Outcome } from "./checks/explain.js";
export type { Finding, Severity } from "./checks/finding.js";
export { RenestError } from "./errors.js";
export type { Plan, PlannedChange } from "./plan/plan.js";
export { plan, type PlanSettings } from "./plan/planner.js";
export { openFiles, openProject, type OpenOptions } from "./project/open.js";
