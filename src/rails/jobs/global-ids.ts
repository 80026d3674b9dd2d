import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { reviewClasses } from "../review-classes.js";

/** Lists renamed models, whose old names live on in GlobalIDs, tokens and caches. */
export const globalIds: BuiltInRule = {
  name: "global-ids",
  mirrors: "globalid: lib/global_id/global_id.rb, model_class",

  follow(names, _query, out): void {
    const classes = RailsClasses.of(names.project);
    reviewClasses(names, out, ({ constant }) => classes.isModel(constant), {
      code: "global-id",
      message: (models) =>
        `GlobalIDs in job arguments, rich text and links still name ${models}, and so do cached or serialized objects. Signed ids and tokens that were made for the old name stop working.`,
    });
  },
};
