import { lastSegment } from "../../ruby/names.js";
import type { Renamed } from "../../rules/frozen-names.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { reviewClasses } from "../review-classes.js";

/** Lists the controllers whose `controller_name` changes. */
export const controllerName: BuiltInRule = {
  name: "controller-name",
  mirrors: "actionpack: lib/action_controller/metal.rb, controller_name",

  follow(names, _query, out): void {
    const losesName = ({ constant: { key }, newName }: Renamed): boolean =>
      /.Controller$/.test(key) && lastSegment(newName) !== key;
    reviewClasses(names, out, losesName, {
      code: "derived-name",
      level: "deploy",
      message: (controllers) =>
        `\`controller_name\` changes for ${controllers}, and with it the key under which JSON parameters are wrapped.`,
      remedy: "If clients send bare JSON, add `wrap_parameters` with the old key.",
    });
  },
};
