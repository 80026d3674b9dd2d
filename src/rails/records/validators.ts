import { lastSegment } from "../../ruby/names.js";
import type { Renamed } from "../../rules/frozen-names.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { reviewClasses } from "../review-classes.js";

/** Lists the validators that `validates` would no longer find by their keys. */
export const validators: BuiltInRule = {
  name: "validators",
  mirrors: "activemodel: lib/active_model/validations/validates.rb, validates",

  follow(names, _query, out): void {
    const classes = RailsClasses.of(names.project);
    const losesKey = ({ constant, newName, rename }: Renamed): boolean =>
      classes.inherits(constant, "ActiveModel::EachValidator") &&
      (lastSegment(newName) !== constant.key || rename.from === constant.name);
    reviewClasses(names, out, losesKey, {
      code: "derived-name",
      message: (listed) =>
        `\`validates\` finds a validator by the key of its option, and the key for ${listed} changes.`,
      remedy: "Give those options the new name, underscored and without `Validator`.",
    });
  },
};
