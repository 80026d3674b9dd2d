import { posix } from "node:path";
import type { Call } from "../../ruby/facts/facts.js";
import { isText, type Value } from "../../ruby/tree/values.js";
import { memoized } from "../../support/memo.js";
import { evaluatePaths } from "../autoload/path-expression.js";
import { directoryOf, fileNameOf, isUnder } from "../paths.js";
import type { Project } from "../project.js";
import type { SourceFile } from "../reading/source-file.js";

/** The folders that are, by custom, on Ruby's load path. */
export const customaryLoadPath = memoized(({ layout }: Project): string[] => [
  ...[...layout.directories].filter((directory) => /^(lib|test|spec|src)$/.test(fileNameOf(directory))),
  ...layout.roots.map(({ path }) => path),
  "",
]);

export function pathArgument({ name, args }: Call): Value | undefined {
  if (name === "autoload") return args[1];
  return /^(require|require_relative|require_dependency|load)$/.test(name) ? args[0] : undefined;
}

/** The folders from which a call looks for its file, nearest first. */
function startsOf(project: Project, file: SourceFile, call: Call, written: string): string[] {
  if (call.name === "require_relative") return [directoryOf(file.path)];
  if (written.startsWith(".")) return [""];
  const folders = customaryLoadPath(project);
  return folders.length > 8
    ? folders.toSorted(
        (a, b) => Number(isUnder(file.path, directoryOf(b))) - Number(isUnder(file.path, directoryOf(a))),
      )
    : folders;
}

function scriptPaths(path: string): string[] {
  return [`${path}.rb`, path];
}

/** The paths at which a `require` or its kin looks for the file that it names as `written`, in order. */
export function placesToLoad(project: Project, file: SourceFile, call: Call, written: string): string[] {
  return startsOf(project, file, call, written)
    .map((start) => posix.join(start, written))
    .flatMap(scriptPaths);
}

/** The project's file that a `require` or its kin loads, if its path is written out. */
export function requiredFile(project: Project, file: SourceFile, call: Call): string | undefined {
  const argument = pathArgument(call);
  return isText(argument)
    ? placesToLoad(project, file, call, argument.text).find((path) => project.has(path))
    : undefined;
}

/** The paths at which a `require` or its kin looks for a file whose path is computed, as far as they can be worked out. */
export function computedPlaces({ layout }: Project, file: SourceFile, argument: Value): string[] {
  const context = { file: file.path, appRoot: layout.railsRootOf(file.path) };
  return evaluatePaths(argument, context).flatMap(scriptPaths);
}

/** The files that `load path, wrap` runs inside a module, so that their top level is not Object's. */
export const wrappedFiles = memoized((project: Project): Set<string | undefined> => {
  const paths = new Set<string | undefined>();
  for (const file of project.files) {
    for (const call of file.facts.calls) {
      const [path, wrap] = call.args;
      if (call.name !== "load" || !path || !wrap || /^(false|nil|hash)$/.test(wrap.kind)) continue;
      if (isText(path)) paths.add(requiredFile(project, file, call));
      else for (const place of computedPlaces(project, file, path)) paths.add(place);
    }
  }
  return paths;
});
