import type { Level } from "../notes.js";
import { RailsClasses } from "../rails/classes.js";
import { reviewClasses } from "../rails/review-classes.js";
import { withGem } from "../rules/conditions.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import type { BuiltInRule } from "../rules/rule.js";
import { draper } from "./draper.js";
import { pundit } from "./pundit/pundit.js";

/** Gems find these from the name of a model, or the model from theirs. Each suffix has the gems that do so. */
const PAIRING_GEMS: Record<string, string[]> = {
  Policy: ["action_policy"],
  Decorator: ["active_decorator"],
  Presenter: [],
  Resource: ["jsonapi-resources", "graphiti", "avo"],
};

/** Lists the models that part from a class which is named after them, where no rule keeps the two together. */
export const pairedClasses: BuiltInRule = {
  name: "paired-classes",
  mirrors:
    "action_policy: lib/action_policy/lookup_chain.rb, INFER_FROM_CLASS; active_decorator: lib/active_decorator/decorator.rb, decorator_for",

  follow(names, _query, out): void {
    const classes = RailsClasses.of(names.project);
    // Without such a gem, the app most likely names the partner itself.
    const levelOf = (renamed: Renamed): Level | undefined => {
      const suffixes = classes.isModel(renamed.constant) ? lostSuffixes(names, renamed) : [];
      const gems = suffixes.flatMap((suffix) => PAIRING_GEMS[suffix] ?? []);
      return suffixes.length === 0 ? undefined : gems.length > 0 && withGem(...gems)(names.project) ? "act" : "maybe";
    };
    for (const level of ["act", "maybe"] as const) {
      reviewClasses(names, out, (renamed) => levelOf(renamed) === level, {
        code: "derived-name",
        level,
        message: (models) =>
          `A policy, decorator, presenter or resource is named after ${models}, and a gem may no longer match the two.`,
        remedy: "Name it in the model (`policy_class`, `decorator_class`) or where it is used, or rename it to match.",
      });
    }
  },
};

/** The suffixes of the classes that will no longer be named after this model. */
function lostSuffixes(names: FrozenNames, { constant, newName }: Renamed): string[] {
  const { index } = names.project;
  return Object.keys(PAIRING_GEMS).filter((suffix) => {
    if (suffix === "Resource" && index.get(`Avo::Resources::${constant.name}`)) return true;
    const namesake = index.get(constant.name + suffix);
    if (suffix === "Policy" && pundit.appliesTo?.(names.project)) return false;
    if (suffix === "Decorator" && draper.appliesTo?.(names.project)) return false;
    // Code that imitates Pundit asks `model_name`, which is kept.
    const stem = suffix === "Policy" && !withGem("action_policy")(names.project) ? constant.name : newName;
    return namesake !== undefined && names.newName(namesake.name) !== stem + suffix;
  });
}
