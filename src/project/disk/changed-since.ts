import type { Project } from "../project.js";
import { languageOf, readTextFile } from "../reading/source-file.js";
import { DiskStore } from "./disk-store.js";

/** A file with Ruby in it that has been edited, deleted or made since the project was read from disk. */
export function changedSinceRead(project: Project): string | undefined {
  if (project.root === undefined) return undefined;
  const store = new DiskStore(project.root);
  const changed = project.files.find(
    ({ path, text }) => readTextFile(store, path).text !== text || !store.exists(path),
  );
  return (
    changed?.path ??
    store.paths.find(
      (path) => !project.has(path) && !isEditorsCopy(path) && languageOf(path, () => store.firstLine(path)),
    )
  );
}

/** Emacs and macOS leave such files beside the one that is open. */
function isEditorsCopy(path: string): boolean {
  return /(^|\/)(\.#|#|\._)/.test(path);
}
