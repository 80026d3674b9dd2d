import type { Place } from "../notes.js";
import type { Project } from "../project/project.js";
import { isTestPath } from "../ruby/file-roles.js";
import { ownMethod, quotedFor } from "../rules/pins.js";
import type { BuiltInRule } from "../rules/rule.js";
import { memoized } from "../support/memo.js";
import { controllerNameOf, controllersThatKeepNames } from "./controller-names.js";

/** Keeps `controller_name` where the project builds on it. */
export const controllerName: BuiltInRule = {
  name: "controller-name",
  why: "other code builds on the controller's former name",
  mirrors: "actionpack: lib/action_controller/metal.rb, controller_name",

  follow(names, query, out): void {
    const { project } = names;
    const keepers = controllersThatKeepNames(names, query);
    for (const { constant, newName, change } of names.renamed.filter((each) => keepers.has(each.constant))) {
      const former = quotedFor(names, constant, controllerNameOf(project, constant.name));
      out.addToClass(change, constant, [
        "# Other code builds on this controller's former name.",
        ...ownMethod(names, constant, "self.controller_name", former),
      ]);
      for (const place of imitations(project)) {
        const message = `This \`controller_name\` goes by the path, which changes, while ${newName} keeps ${former}.`;
        out.review(change, place, "derived-name", message, "Make it give the former name there too.", "maybe");
      }
    }
  },
};

const IMITATION = /\bdef (?:self\.)?controller_name\b(?:(?!\bend\b)[^]){0,300}?(?:controller_path|[:"']controller\b)/g;

/** Where the tests work the name out themselves, as for the stand-in controller of a view spec. */
const imitations = memoized(({ files }: Project): Place[] =>
  files
    .filter(({ path }) => isTestPath(path))
    .flatMap(({ path, text }) => [...text.matchAll(IMITATION)].map(({ index }) => ({ path, offset: index }))),
);
