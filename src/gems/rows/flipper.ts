import type { Constant } from "../../constants/constant.js";
import { findInAncestors } from "../../project/bodies.js";
import { isTestOnly } from "../../project/sites.js";
import { RailsClasses } from "../../rails/classes.js";
import { isOverridden } from "../../rails/records/naming.js";
import { reviewClasses } from "../../rails/review-classes.js";
import { withGemInUse } from "../../rules/conditions.js";
import { withSubclasses } from "../../rules/pins.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { partnerMethod } from "../partners.js";

const TAKES_ACTOR = ["enabled?", "enable", "disable", "enable_actor", "disable_actor"];

/** Keeps the id under which Flipper knows a record, whichever store holds the flags. */
export const flipper: BuiltInRule = {
  name: "flipper",
  why: "feature flags are stored under the record's former id",
  mirrors: "flipper: lib/flipper/identifier.rb, flipper_id; lib/flipper/model/active_record.rb",
  covers: "flipper",
  after: ["model-name"],
  appliesTo: withGemInUse(/\bFlipper\b/, "flipper"),

  follow(names, query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    const actors = query
      .calls(TAKES_ACTOR, ({ text }) => /flipper/i.test(text))
      .filter(({ file, receiver }) => receiver && /flipper/i.test(file.text.slice(receiver.start, receiver.end)))
      .flatMap(({ file, receiver, args }) =>
        args
          .slice(
            receiver?.kind === "constant" || /flipper$/i.test(file.text.slice(receiver?.start, receiver?.end)) ? 1 : 0,
          )
          .map((each) => file.text.slice(each.start, each.end)),
      );
    const words = new Set(
      actors.flatMap(
        (code) =>
          project.layout.inflector
            .underscore(code)
            .replace(/\bcurrent_/g, "")
            .match(/\w+/g) ?? [],
      ),
    );
    const unsure = new Set<Constant>();
    for (const { constant, change } of names.renamed) {
      if (
        constant.kind !== "class" ||
        isTestOnly(constant) ||
        isOverridden(project, constant, /^\s*(def|alias|alias_method) :?flipper_id\b/)
      )
        continue;
      const id = `"${constant.name};#{id}"`;
      if (classes.mixesIn(constant, /^Flipper::Identifier$/)) {
        out.addToClass(change, constant, partnerMethod(names, constant, "flipper_id", id));
      } else if (classes.isModel(constant) && classes.isRecord(constant) && classes.baseClass(constant) === constant) {
        // Every record has an id for Flipper, and subclasses share that of their base class.
        const family = withSubclasses(names, [constant]);
        const isActor =
          family.some(({ key }) => words.has(project.layout.inflector.underscore(key))) ||
          family.some((each) => findInAncestors(project, each, /\bFlipper\b.*[(, ]self\b/));
        if (isActor) out.addToClass(change, constant, ["def flipper_id", `  ${id}`, "end"]);
        else if (actors.length > 0) unsure.add(constant);
      }
    }
    reviewClasses(names, out, ({ constant }) => unsure.has(constant), {
      code: "stored-name",
      level: "maybe",
      message: (models) =>
        `If a feature flag is switched on for single records of ${models}, it is stored under the old name.`,
      remedy: "Define `flipper_id` in the model, and build it from the old class name.",
    });
  },
};
