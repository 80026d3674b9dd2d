import { isText } from "../../ruby/tree/values.js";
import { computedPlaces, pathArgument, placesToLoad } from "../loading/requires.js";
import { below, fileNameOf, isProjectPath, pathFilter } from "../paths.js";
import type { Project } from "../project.js";
import { isViewOrLocale, type SourceFile } from "../reading/source-file.js";

/** The parts of a Rails app in which every Ruby file runs. */
const LOADED_BY_RAILS = /^(app\/(?!(assets|javascript|frontend)\/)|config\/(initializers|locales)\/)/;

const stem = (name: string): string => name.replace(/\.rb$/, "");

/** The files that git ignores, as it often does generated code, and that Rails or an autoloader loads. */
export function ignoredAndAutoloaded({ layout, surroundings: { store } }: Project): string[] {
  const runsInRails = (path: string): boolean => {
    const app = layout.appOf(path);
    return app !== undefined && LOADED_BY_RAILS.test(below(path, app.root));
  };
  return store.ignored
    .filter((path) => runsInRails(`${path}/`) || layout.autoloaded(path) || layout.autoloadedDirectory(path))
    .flatMap((path) => store.filesAt(path))
    .filter((path) => (path.endsWith(".rb") ? runsInRails(path) || layout.autoloaded(path) : isViewOrLocale(path)));
}

/** The Ruby files that git ignores, and that these files require. */
export function ignoredAndRequired(project: Project, files: readonly SourceFile[]): string[] {
  const { store } = project.surroundings;
  if (store.ignored.length === 0) return [];
  const isGitIgnored = pathFilter(store.ignored);
  const ignoredNames = new Set(store.ignored.map((path) => stem(fileNameOf(path))));
  const found: string[] = [];
  for (const file of files) {
    for (const call of file.facts.calls) {
      const argument = pathArgument(call);
      if (!argument) continue;
      let places: string[] = [];
      if (!isText(argument)) {
        places = computedPlaces(project, file, argument);
      } else if (isGitIgnored(file.path) || argument.text.split("/").some((name) => ignoredNames.has(stem(name)))) {
        places = placesToLoad(project, file, call, argument.text);
      }
      const isThere = (path: string): boolean =>
        project.has(path) ||
        (path.endsWith(".rb") && isProjectPath(path) && isGitIgnored(path) && store.filesAt(path)[0] === path);
      found.push(...places.filter(isThere).slice(0, 1));
    }
  }
  return found;
}
