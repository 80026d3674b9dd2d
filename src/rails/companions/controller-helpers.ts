import { isTestPath } from "../../ruby/file-roles.js";
import { withRails } from "../../rules/conditions.js";
import type { BuiltInRule, NamePair } from "../../rules/rule.js";
import { canFollow } from "./namesakes.js";

/** Renames `CartsHelper` with `CartsController`, which includes the helper of its own name. */
export const controllerHelpers: BuiltInRule = {
  name: "controller-helpers",
  mirrors: "actionpack: lib/abstract_controller/helpers.rb, default_helper_module!",
  appliesTo: withRails(),

  companions({ from, to }, project): NamePair[] {
    if (!/.Controller$/.test(from) || !/.Controller$/.test(to)) return [];
    const helper = { from: from.replace(/Controller$/, "Helper"), to: to.replace(/Controller$/, "Helper") };
    return canFollow(project, helper, (path) => !isTestPath(path)) ? [helper] : [];
  },
};
