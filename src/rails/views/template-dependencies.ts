import { withRails } from "../../rules/conditions.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { viewsOf } from "./views.js";

/** Follows `# Template Dependency: staff/items/row`. Without it, a cached fragment would no longer expire. */
export const templateDependencies: BuiltInRule = {
  name: "template-dependencies",
  why: "the template that this comment names has moved",
  mirrors: "actionview: lib/action_view/dependency_tracker/erb_tracker.rb, explicit_dependencies",
  appliesTo: withRails(),

  follow(names, _query, out): void {
    const views = viewsOf(names);
    for (const { path, text } of views.moves.length > 0 ? names.project.files : []) {
      for (const { 0: written, index } of text.matchAll(/(?<=# Template Dependency: )[\w/*.-]+/g)) {
        const moved = written.endsWith("*") ? views.movedFolder(written, true) : views.movedTemplate(written, false);
        if (moved?.change) out.edit(moved.change, path, { start: index, end: index + written.length }, moved.to);
      }
    }
  },
};
