import { definedAt } from "../../project/sites.js";
import { withRails } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { controllersOf } from "../routing/controllers.js";
import { viewRootsOf } from "./view-roots.js";
import { viewsOf } from "./views.js";

/** Moves views and layouts to where their controllers and mailers will look for them. */
export const viewFiles: BuiltInRule = {
  name: "view-files",
  why: "Rails finds views by the name of their controller or mailer",
  mirrors:
    "actionview: lib/action_view/view_paths.rb, local_prefixes; lib/action_view/layouts.rb, _implied_layout_name",
  appliesTo: withRails(),

  follow(names, _query, out): void {
    const views = viewsOf(names);
    for (const { change, from, to } of views.moves) out.move(change, from, to);
    const { unread, mailerPaths } = viewRootsOf(names.project);
    for (const { path, ...span } of mailerPaths) out.claim(path, span);
    const change = controllersOf(names).moving[0]?.change;
    for (const place of unread) {
      const message = "This adds a view path that renest could not work out, so the templates in it were not moved.";
      if (change)
        out.review(
          change,
          place,
          "computed-path",
          message,
          "Move them by hand, in the same way as those in app/views.",
        );
    }
    moveMailerFixtures(names, out);

    // A layout that bears a controller's new name would start to apply to it.
    for (const { constant, newPath, change } of controllersOf(names).moving) {
      const layout = views.all.get(`layouts/${newPath}`);
      if (!change || !layout || layout.change) continue;
      const message = `Under its new name, ${constant.name} automatically uses the layout ${layout.name}.`;
      const remedy = "If it should not use that one, name its own with `layout`.";
      out.review(change, definedAt(names.project, constant), "derived-name", message, remedy);
    }
  },
};

/** `read_fixture` looks in a folder that is named after the mailer. */
function moveMailerFixtures(names: FrozenNames, out: RuleOutput): void {
  const controllers = controllersOf(names);
  for (const path of controllers.moving.some(({ isMailer }) => isMailer) ? names.project.paths : []) {
    const [, root, folder = "", file] = /^((?:.*\/)?(?:test|spec)\/fixtures)\/(.*)\/([^/]+)$/.exec(path) ?? [];
    const mailer = controllers.at(folder);
    if (mailer?.isMailer && mailer.change) out.move(mailer.change, path, `${root}/${mailer.newPath}/${file}`);
  }
}
