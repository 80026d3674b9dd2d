import type { Change, Failure } from "../changes/change.js";
import type { NameMap } from "../changes/name-map.js";
import { Renaming } from "../changes/renaming.js";
import type { Note } from "../notes.js";
import type { Project } from "../project/project.js";
import { keepRailsNames } from "../rails/rules.js";
import { writeAdditions } from "./additions.js";
import { writeAliases } from "./aliases.js";
import { followAnchoredPaths } from "./anchored-paths.js";
import { renameCompanions } from "./companions.js";
import { ComputedNames } from "./computed-names.js";
import { rewriteDefinitions } from "./definitions.js";
import { moveFiles } from "./files.js";
import { Homes } from "./homes.js";
import { followMentions } from "./mentions.js";
import { MovedPaths } from "./moved-paths.js";
import { followReflection } from "./reflection.js";
import { followRequires } from "./requires.js";
import { validateRenames } from "./validate.js";

export interface Expansion {
  /** One for each proposal, in the same order. */
  changes: Change[];
  names: NameMap;
  failures: Failure[];
  unread: Note[];
}

/** Works out all that the changes' renames and moves entail, but for references, which the meaning pass respells. */
export async function expandChanges(project: Project, proposals: readonly Change[]): Promise<Expansion> {
  const renaming = new Renaming(project, proposals);
  validateRenames(renaming);
  if (renaming.failures.length > 0) return renaming;

  renameCompanions(renaming);
  const homes = new Homes(renaming);
  const computed = new ComputedNames(renaming);
  let storedColumns: string[] = [];
  if (!renaming.names.isEmpty) {
    moveFiles(renaming, homes);
    storedColumns = await keepRailsNames(renaming);
    writeAdditions(renaming);
    rewriteDefinitions(renaming, homes);
    writeAliases(renaming, homes);
    followReflection(renaming, computed);
    computed.checkReceivers();
    computed.checkOwnerLookups();
  }
  if (renaming.moves.size > 0) {
    const moved = new MovedPaths(renaming);
    followRequires(renaming, moved);
    await followAnchoredPaths(renaming, moved);
  }
  await followMentions(renaming, computed, storedColumns);
  return renaming;
}
