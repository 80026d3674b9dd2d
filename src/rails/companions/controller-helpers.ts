import { isTestPath } from "../../ruby/file-roles.js";
import { withRails } from "../../rules/conditions.js";
import type { BuiltInRule, NamePair } from "../../rules/rule.js";
import { isMailer, helperNameOf } from "../routing/controllers.js";
import { canFollow } from "./namesakes.js";

/** Renames `CartsHelper` with `CartsController`. A controller or mailer includes the helper of its own name. */
export const controllerHelpers: BuiltInRule = {
  name: "controller-helpers",
  mirrors: "actionpack: lib/abstract_controller/helpers.rb, default_helper_module!",
  appliesTo: withRails(),

  companions({ from, to }, project): NamePair[] {
    const constant = project.index.get(from);
    const isRenamedController = /.Controller$/.test(from) && /.Controller$/.test(to);
    if (!isRenamedController && !(constant && isMailer(project, constant))) return [];
    const helper = { from: helperNameOf(from), to: helperNameOf(to) };
    return canFollow(project, helper, (path) => !isTestPath(path)) ? [helper] : [];
  },
};
