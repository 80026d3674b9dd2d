import { RailsClasses } from "../rails/classes.js";
import { reviewClasses } from "../rails/review-classes.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import type { BuiltInRule } from "../rules/rule.js";

/** Gems find these from the name of a model, or the model from theirs: Pundit, Draper, serializers, admin panels. */
const FOUND_BY_SUFFIX = ["Policy", "Decorator", "Serializer", "Presenter", "Dashboard", "Resource"];

/** Lists the models that part from a class which is named after them. */
export const pairedClasses: BuiltInRule = {
  name: "paired-classes",
  mirrors: "pundit: lib/pundit/policy_finder.rb, find; draper: lib/draper/decoratable.rb, decorator_class",

  follow(names, _query, out): void {
    const classes = RailsClasses.of(names.project);
    reviewClasses(names, out, (renamed) => classes.isModel(renamed.constant) && losesNamesake(names, renamed), {
      code: "derived-name",
      message: (models) =>
        `A policy, decorator, serializer or resource is named after ${models}, and a gem may no longer match the two.`,
      remedy: "Name it in the model (`policy_class`, `decorator_class`) or where it is used, or rename it to match.",
    });
  },
};

function losesNamesake(names: FrozenNames, { constant, newName }: Renamed): boolean {
  const { index } = names.project;
  if (index.get(`Avo::Resources::${constant.name}`)) return true;
  return FOUND_BY_SUFFIX.some((suffix) => {
    const namesake = index.get(constant.name + suffix);
    // Pundit asks `model_name`, which is kept, so a policy is lost only if it moves.
    const sought = (suffix === "Policy" ? constant.name : newName) + suffix;
    return namesake !== undefined && names.newName(namesake.name) !== sought;
  });
}
