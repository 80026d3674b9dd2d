import { ignoreTest, rulesExclude, type IgnoreTest } from "../../project/disk/ignore-rules.js";
import { below, directoriesAbove, joinPath } from "../../project/paths.js";
import { cached } from "../../support/memo.js";
import type { Renaming } from "../renaming.js";

/** A namespace such as `Log` gets a folder that git may be told to ignore. A commit would then lose its files. */
export function noteIgnoredPaths(renaming: Renaming): void {
  const rules = new Map<string, IgnoreTest[]>();
  const rulesIn = (folder: string): IgnoreTest[] => {
    const text = renaming.project.textFile(joinPath(folder, ".gitignore"))?.text;
    const test = text ? ignoreTest(text) : undefined;
    return test ? [(path): boolean | undefined => test(below(path, folder))] : [];
  };
  const isHidden = (path: string): boolean =>
    rulesExclude(
      path,
      directoriesAbove(path).flatMap((folder) => cached(rules, folder, rulesIn)),
    );
  for (const change of renaming.changes) {
    const move = change.moves.find(({ from, to }) => isHidden(to) && !isHidden(from));
    const path = move?.to ?? change.newFiles.find((file) => isHidden(file.path))?.path;
    if (path === undefined) continue;
    const message = `A rule in .gitignore matches ${path}, so \`git add\` would leave that file out.`;
    const remedy = "Narrow the rule, as from `log/` to `/log/`, before you commit.";
    renaming.review(change, move ? { path: move.from, offset: 0 } : change.place, "ignored-path", message, remedy);
  }
}
