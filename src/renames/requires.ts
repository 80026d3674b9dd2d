import { posix } from "node:path";
import type { Renaming } from "../changes/renaming.js";
import { loadPathOf, pathArgument, startsOf } from "../project/loads.js";
import { below, directoryOf, fileNameOf, isUnder, relativePath } from "../project/paths.js";
import { isText, type TextValue, type Value } from "../ruby/values.js";
import type { MovedPaths } from "./moved-paths.js";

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
