/** The public API. It prints nothing, never exits the process, and leaves no worker running. */

export * from "./toolkit.js";

export { nest } from "../transforms/nest.js";
export { pluralize, type PluralizeOptions } from "../transforms/pluralize.js";
export { rename, type RenameOptions } from "../transforms/rename.js";
export { undo, type Undone } from "./changes/write/undo.js";
export { RenestError } from "./errors.js";
export { plan, type Plan, type PlannedChange } from "./plan/plan.js";
export { openFiles, openProject, type OpenOptions } from "./project/open.js";
