import { controllerNameOf, controllersThatKeepNames } from "../../names/controller-names.js";
import { mainSite } from "../../project/sites.js";
import { lastSegment } from "../../ruby/names.js";
import { quoted } from "../../ruby/text/quoting.js";
import type { Renamed } from "../../rules/frozen-names.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { reviewClasses } from "../review-classes.js";

/** Keeps `controller_name` where the project builds on it. */
export const controllerName: BuiltInRule = {
  name: "controller-name",
  mirrors: "actionpack: lib/action_controller/metal.rb, controller_name",

  follow(names, query, out): void {
    const { project } = names;
    const keepers = controllersThatKeepNames(names, query);
    for (const { constant, newName, change } of names.renamed.filter((each) => keepers.has(each.constant))) {
      const former = quoted(mainSite(project, constant)?.file, controllerNameOf(project, constant.name));
      out.addToClass(change, constant, [
        "# Other code builds on this controller's former name.",
        "def self.controller_name",
        `  self == ::${newName} ? ${former} : super`,
        "end",
      ]);
    }
    const losesName = ({ constant: { key }, newName }: Renamed): boolean =>
      /.Controller$/.test(key) && lastSegment(newName) !== key;
    reviewClasses(names, out, losesName, {
      code: "derived-name",
      level: "deploy",
      message: (controllers) => `The key under which JSON parameters are wrapped may change for ${controllers}.`,
      remedy: "If clients send bare JSON, add `wrap_parameters` with the old key.",
    });
  },
};
