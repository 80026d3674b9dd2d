import { posix } from "node:path";
import type { Renaming } from "../changes/renaming.js";
import { memoized } from "../memo.js";
import { below, directoryOf, fileNameOf, isUnder, relativePath } from "../project/paths.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/source-file.js";
import type { Call } from "../ruby/facts.js";
import { isText, type TextValue, type Value } from "../ruby/values.js";
import type { MovedPaths } from "./moved-paths.js";

/** The folders that are, by custom, on Ruby's load path. */
const loadPathOf = memoized(({ layout }: Project): string[] => [
  ...[...layout.directories].filter((directory) => /^(lib|test|spec|src)$/.test(fileNameOf(directory))),
  ...layout.roots.map(({ path }) => path),
  "",
]);

function pathArgument({ name, args }: Call): Value | undefined {
  if (name === "autoload") return args[1];
  return /^(require|require_relative|require_dependency|load)$/.test(name) ? args[0] : undefined;
}

/** The folders from which a call looks for its file, nearest first. */
function startsOf(project: Project, file: SourceFile, call: Call, written: string): string[] {
  if (call.name === "require_relative") return [directoryOf(file.path)];
  if (written.startsWith(".")) return [""];
  const folders = loadPathOf(project);
  return folders.length > 8
    ? folders.toSorted(
        (a, b) => Number(isUnder(file.path, directoryOf(b))) - Number(isUnder(file.path, directoryOf(a))),
      )
    : folders;
}

/** The project's file that a `require` or its kin loads, if its path is written out. */
export function requiredFile(project: Project, file: SourceFile, call: Call): string | undefined {
  const argument = pathArgument(call);
  const candidates = isText(argument)
    ? startsOf(project, file, call, argument.text).map((start) => posix.join(start, argument.text))
    : [];
  return candidates.flatMap((path) => [`${path}.rb`, path]).find((path) => project.has(path));
}

/** Keeps `require`, `require_relative`, `load` and `autoload` pointing at the same files, whichever side moves. */
export function followRequires(renaming: Renaming, moved: MovedPaths): void {
  const { project } = renaming;
  const movedNames = new Set([...renaming.moves.keys()].flatMap((path) => path.replace(/\.rb$/, "").split("/")));
  for (const file of project.files) {
    const ownMove = renaming.moves.get(file.path);
    for (const call of file.facts.calls) {
      const literal = leadingPath(pathArgument(call));
      const isRelative = call.name === "require_relative";
      if (!literal || !((isRelative && ownMove) || movedNames.has(fileNameOf(literal.path).replace(/\.rb$/, ""))))
        continue;
      const exists = (path: string): boolean =>
        literal.isDirectory ? project.layout.directories.has(path) : project.has(`${path}.rb`) || project.has(path);
      const start = startsOf(project, file, call, literal.path).find(
        (folder) => isRelative || exists(posix.join(folder, literal.path)),
      );
      if (start === undefined) continue;

      const old = posix.join(start, literal.path).replace(/^\.$/, "");
      const target = literal.isDirectory
        ? moved.directory(old)
        : project.has(`${old}.rb`) && !renaming.moves.has(`${old}.rb`)
          ? undefined
          : moved.of(old);
      const change = target?.change ?? ownMove?.change;
      const splitting = literal.isDirectory ? moved.splitting(old) : undefined;
      if (splitting) {
        renaming.review(
          splitting,
          { path: file.path, offset: call.start },
          "computed-path",
          `This computed path leads into ${old}, and some files move out of there.`,
          "Check that it still finds its files.",
        );
      }
      if (!change || (!target && !isRelative)) continue;
      const to = target?.to ?? old;
      const newStart = isUnder(to, start) ? start : (loadPathOf(project).find((folder) => isUnder(to, folder)) ?? "");
      const path = isRelative ? relativePath(renaming.newPath(file.path), to) : below(to, newStart);
      const spelled = literal.path.startsWith("./") && !path.startsWith(".") ? `./${path}` : path;
      renaming.editText(
        change,
        file,
        literal.value,
        literal.isDirectory ? `${spelled && `${spelled}/`}${literal.rest}` : spelled,
      );
    }
  }
}

/** A path that is written out, or the directory with which a computed one starts. */
function leadingPath(
  value: Value | undefined,
): { value: TextValue; path: string; isDirectory: boolean; rest: string } | undefined {
  if (value?.kind === "string")
    return value.text.startsWith("/") ? undefined : { value, path: value.text, isDirectory: false, rest: "" };
  const first = value?.kind === "template" ? value.parts[0] : undefined;
  if (!isText(first) || first.text.startsWith("/")) return undefined;
  return { value: first, path: directoryOf(first.text), isDirectory: true, rest: fileNameOf(first.text) };
}
