import { fileNameOf } from "../../project/paths.js";
import { lastSegment } from "../../ruby/names.js";
import { withRails } from "../../rules/conditions.js";
import { ownMethod, quotedFor } from "../../rules/pins.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { isOverridden } from "../records/naming.js";
import { viewsOf } from "./views.js";

const BUILDERS = ["ActionView::Helpers::FormBuilder", "SimpleForm::FormBuilder", "Formtastic::FormBuilder"];

/** Keeps `render form`, which for a `LabelledFormBuilder` renders the partial `labelled_form`. */
export const formBuilders: BuiltInRule = {
  name: "form-builders",
  why: "Rails finds a form builder's partial by the builder's name",
  mirrors: "actionview: lib/action_view/helpers/form_helper.rb, _to_partial_path",
  appliesTo: withRails(),

  follow(names, _query, out): void {
    const { project } = names;
    const partialOf = (name: string): string =>
      project.layout.inflector.underscore(lastSegment(name)).replace(/_builder$/, "");
    for (const { constant, newName, change } of names.renamed) {
      if (!RailsClasses.of(project).inherits(constant, ...BUILDERS)) continue;
      const partial = partialOf(constant.name);
      const isUsed = [...viewsOf(names).all.keys()].some((name) => fileNameOf(name) === `_${partial}`);
      if (isUsed && partial !== partialOf(newName) && !isOverridden(project, constant, /^\s*def to_partial_path\b/))
        out.addToClass(
          change,
          constant,
          ownMethod(names, constant, "to_partial_path", quotedFor(names, constant, partial)),
        );
    }
  },
};
