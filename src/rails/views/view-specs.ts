import { directoryOf, joinPath } from "../../project/paths.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { isText, textOf } from "../../ruby/tree/values.js";
import { withRails } from "../../rules/conditions.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { viewsOf } from "./views.js";

const VIEW_SPEC = /^((?:.*\/)?spec\/views)\/(.+)_spec\.rb$/;

/** Moves each view spec with its template, and follows the description from which RSpec takes that template. */
export const viewSpecs: BuiltInRule = {
  name: "view-specs",
  why: "a view spec is named after its template",
  mirrors: "rspec-rails: lib/rspec/rails/example/view_example_group.rb, _default_file_to_render",
  appliesTo: withRails(),

  follow(names, query, out): void {
    const views = viewsOf(names);
    const folders = [
      ...new Set([...views.all.values()].flatMap(({ name, change }) => (change ? directoryOf(name) : []))),
    ];
    if (folders.length === 0) return;
    const groups = query.calls(
      "describe",
      ({ path, text }) => isTestPath(path) && folders.some((folder) => text.includes(`${folder}/`)),
    );
    for (const group of groups) {
      const { file, args } = group;
      const [subject] = args;
      const moved = isText(subject) && subject.text.includes("/") && views.movedTemplate(subject.text, false);
      if (!moved || !moved.change) continue;
      const type = textOf(group.option("type")) ?? (VIEW_SPEC.test(file.path) ? "view" : undefined);
      // Any other description is only a label.
      if (type === "view" && group.around.length === 0) out.editText(moved.change, file, subject, moved.to);
      else out.claim(file.path, subject);
    }

    for (const { path } of names.project.files) {
      const [, root = "", template] = VIEW_SPEC.exec(path) ?? [];
      const moved = template === undefined ? undefined : views.movedTemplate(template, false);
      if (moved?.change) out.move(moved.change, path, `${joinPath(root, moved.to)}_spec.rb`);
    }
  },
};
