import type { OwnedRename } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import { givenFolder, packsOf } from "../project/packs/packs.js";
import { isTestPath } from "../ruby/file-roles.js";
import { isWithin, namespaceOf } from "../ruby/names.js";
import type { FrozenNames } from "../rules/frozen-names.js";

/** The pack or engine that a rename takes its constant to. `by` is the namespace that draws it, if no folder is named. */
export function newPackOf(names: FrozenNames, rename: OwnedRename): { root: string; by?: string } | undefined {
  return rename.into === undefined ? drawingPack(names, rename) : { root: givenFolder(names.project, rename.into) };
}

/** The one Packwerk pack that holds all of the namespace which this rename enters. */
function drawingPack(names: FrozenNames, { from, to }: OwnedRename): { root: string; by: string } | undefined {
  const packs = packsOf(names.project);
  if (!packs.usesPackwerk) return undefined;
  for (
    let name = namespaceOf(to);
    name !== "" && !isWithin(names.newName(namespaceOf(from)), name);
    name = namespaceOf(name)
  ) {
    const namespace = names.future(name);
    const holders = new Set((namespace ? filesDefining(namespace) : []).map((path) => packs.packageOf(path).root));
    const [root = ""] = holders;
    if (holders.size > 0) return holders.size === 1 && root !== "" ? { root, by: name } : undefined;
  }
  return undefined;
}

/** The project's files, other than tests, that define a constant or anything in it. */
function filesDefining(constant: Constant): string[] {
  const own = constant.definitions.flatMap(({ file }) => (file.gem || isTestPath(file.path) ? [] : file.path));
  const members = constant.members().filter(({ origin }) => origin === "project" || origin === "directory");
  return [...own, ...members.flatMap(filesDefining)];
}
