import type { Change, Failure } from "../changes/change.js";
import type { Concessions } from "../changes/concessions.js";
import type { NameMap } from "../changes/name-map.js";
import { Renaming } from "../changes/renaming.js";
import type { Note } from "../notes.js";
import type { Project } from "../project/project.js";
import { keepRailsNames } from "../rails/rules.js";
import { counted } from "../support.js";
import { writeAdditions } from "./additions.js";
import { writeAliases } from "./aliases.js";
import { followAutoloads } from "./autoloads.js";
import { renameCompanions } from "./companions.js";
import { ComputedNames } from "./computed-names.js";
import { Carrier } from "./definitions/carrier.js";
import { Homes } from "./definitions/homes.js";
import { rewriteDefinitions } from "./definitions/rewrite.js";
import { moveFiles } from "./files.js";
import { followMentions } from "./mentions.js";
import { followPaths } from "./paths/follow-paths.js";
import { followGemEntries } from "./paths/gem-entries.js";
import { MovedPaths } from "./paths/moved-paths.js";
import { noteStayingFiles } from "./paths/staying-files.js";
import { followReflection } from "./reflection.js";
import { validateRenames } from "./validate.js";

export interface Expansion {
  /** One for each proposal, in the same order. */
  changes: Change[];
  names: NameMap;
  failures: Failure[];
  unread: Note[];
  messages: string[];
}

/** Works out all that the changes' renames and moves entail, but for references, which the meaning pass respells. */
export async function expandChanges(
  project: Project,
  proposals: readonly Change[],
  concessions: Concessions,
): Promise<Expansion> {
  const renaming = new Renaming(project, proposals, concessions);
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
    const carrier = new Carrier(renaming);
    rewriteDefinitions(renaming, homes, carrier);
    followAutoloads(renaming, carrier);
    carrier.finish();
    writeAliases(renaming, homes);
    followReflection(renaming, computed);
    computed.checkReceivers();
    computed.checkOwnerLookups();
  }
  const moved = new MovedPaths(renaming);
  if (renaming.moves.size > 0 || renaming.changes.some(({ transfers }) => transfers.length > 0)) {
    followPaths(renaming, moved);
    followGemEntries(renaming);
  }
  await followMentions(renaming, computed, moved, storedColumns);
  noteStayingFiles(renaming);
  mentionForms(renaming);
  return renaming;
}

/** Tells a user who chose no form how to avoid the re-indenting. */
function mentionForms({ project, nested, messages, concessions }: Renaming): void {
  const unasked = nested.filter(({ change, path }) => !change.renames?.[0]?.form && !concessions.nested.has(path));
  const files = new Set(unasked.map(({ path }) => path)).size;
  if (files > 0 && !project.surroundings.config.form)
    messages.push(
      `This nests the compact definitions in ${counted(files, "file")}. To leave them compact, pass --form keep.`,
    );
}
