import { definedAt } from "../../project/sites.js";
import { withRails } from "../../rules/conditions.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { controllersOf } from "../routing/controllers.js";
import { viewsOf } from "./views.js";

/** Moves views and layouts to where their controllers and mailers will look for them. */
export const viewFiles: BuiltInRule = {
  name: "view-files",
  mirrors:
    "actionview: lib/action_view/view_paths.rb, local_prefixes; lib/action_view/layouts.rb, _implied_layout_name",
  appliesTo: withRails(),

  follow(names, _query, out): void {
    const views = viewsOf(names);
    for (const { change, from, to } of views.moves) out.move(change, from, to);

    // A layout that bears a controller's new name would start to apply to it.
    for (const { constant, newPath, change } of controllersOf(names).all) {
      const layout = views.all.get(`layouts/${newPath}`);
      if (!change || !layout || layout.change) continue;
      const message = `Under its new name, ${constant.name} finds the layout ${layout.name} by itself.`;
      const remedy = "If it should not use that one, name its own with `layout`.";
      out.review(change, definedAt(names.project, constant), "derived-name", message, remedy);
    }
  },
};
