import { looseName } from "../project/autoload/layout.js";
import type { Project } from "../project/project.js";
import { textOf } from "../ruby/tree/values.js";
import { memoized } from "../support/memo.js";

const librariesOf = memoized(libraryNames);

/** Whether a top-level name may come from a library: some gem, or some required file that is not the project's, is named like it. */
export function mayBeOutside(project: Project, key: string): boolean {
  return librariesOf(project).has(looseName(key));
}

function libraryNames(project: Project): Set<string> {
  const own = new Set<string>();
  for (const { path } of project.files) {
    for (let at = 0; at >= 0; at = path.indexOf("/", at + 1)) own.add(path.slice(at && at + 1, -".rb".length));
  }
  const libraries = project.surroundings.gems.locked.map(({ name }) => name);
  for (const { path, text, facts } of project.files) {
    if (/(^|\/)Gemfile$|\.gemspec$/.test(path))
      libraries.push(...[...text.matchAll(/(?:\bgem|_dependency)[ (]+["']([\w-]+)/g)].map((match) => match[1] ?? ""));
    for (const { name, args } of facts.calls) {
      const required = name === "require" || name === "require_relative" ? (textOf(args[0]) ?? "") : "";
      const leavesRoot = required.startsWith("../".repeat(path.split("/").length));
      if (name === "require" ? required !== "" && !own.has(required) : leavesRoot) libraries.push(required);
    }
  }
  return new Set(
    libraries.flatMap((library) => [library, ...library.split(/[-/]/), library.split("_")[0] ?? ""]).map(looseName),
  );
}
