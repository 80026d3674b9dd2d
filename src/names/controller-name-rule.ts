import { ownMethod, quotedFor } from "../rules/pins.js";
import type { BuiltInRule } from "../rules/rule.js";
import { controllerNameOf, controllersThatKeepNames } from "./controller-names.js";

/** Keeps `controller_name` where the project builds on it. */
export const controllerName: BuiltInRule = {
  name: "controller-name",
  why: "other code builds on the controller's former name",
  mirrors: "actionpack: lib/action_controller/metal.rb, controller_name",

  follow(names, query, out): void {
    const { project } = names;
    const keepers = controllersThatKeepNames(names, query);
    for (const { constant, change } of names.renamed.filter((each) => keepers.has(each.constant))) {
      const former = quotedFor(names, constant, controllerNameOf(project, constant.name));
      out.addToClass(change, constant, [
        "# Other code builds on this controller's former name.",
        ...ownMethod(names, constant, "self.controller_name", former),
      ]);
    }
  },
};
