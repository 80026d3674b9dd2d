import type { Refusal } from "../../changes/change.js";
import { PackFolders } from "../../project/packs/pack-folders.js";
import { MANIFEST, settingsIn, type Settings } from "../../project/packs/packs.js";
import { directoryOf, fileNameOf, isProjectPath, isUnder, joinPath } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { didYouMean } from "../../support/nearest-word.js";

/** The folders of a pack or engine, or why this is not one. */
export function destinationAt(project: Project, root: string, given: string = root): PackFolders | Refusal {
  const known = new Set([
    ...project.layout.apps.map((app) => app.root),
    ...project.paths.filter((path) => fileNameOf(path) === MANIFEST).map(directoryOf),
  ]);
  const refusal = (cause: string, remedy: string): Refusal => ({ code: "not-a-pack", cause, remedy });
  if (root !== "" && !isProjectPath(root))
    return refusal(`${given} is outside the project`, "Give a folder inside it, relative to its root.");
  if (project.has(root)) return refusal(`${root} is a file`, "Give the folder of a pack or an engine.");
  if (!project.paths.some((path) => isUnder(path, root)) && !project.surroundings.store.exists(root))
    return refusal(`${root} does not exist`, didYouMean(root, known).trim() || "Create the pack or engine first.");
  const outer = [...known].find(
    (each) => each !== "" && /^\/(app|lib)(\/|$)/.test(root.slice(each.length)) && isUnder(root, each),
  );
  if (!known.has(root) && outer !== undefined)
    return refusal(
      `${root} is a folder inside ${outer}`,
      `Give ${outer} instead. Each file keeps its relative path inside that folder.`,
    );
  const { metadata } = settingsIn(project, joinPath(root, MANIFEST));
  if ((metadata as Settings | null | undefined)?.automatic_pack_namespace === true) {
    const cause = `${root} gives its folders a namespace by automatic_pack_namespace, which renest cannot follow`;
    return { code: "no-autoload-root", cause, remedy: "Move the files by hand." };
  }
  const folders = new PackFolders(project, root);
  if (known.has(root) || folders.autoloads("app/models") || project.layout.directories.has(joinPath(root, "app")))
    return folders;
  const remedy =
    didYouMean(root, known).trim() || "Give the folder that holds a pack's package.yml, or an engine's app and lib.";
  return refusal(`${root || "the root"} is not a pack or an engine`, remedy);
}
