import type { Change, Failure } from "../changes/change.js";
import type { Concessions } from "../changes/concessions.js";
import type { NameMap } from "../changes/name-map.js";
import { Renaming } from "../changes/renaming.js";
import type { Note } from "../notes.js";
import type { Project } from "../project/project.js";
import { keepRailsNames } from "../rails/rules.js";
import { counted } from "../support/wording.js";
import { writeAdditions } from "./code/additions.js";
import { writeAliases } from "./code/aliases.js";
import { followAutoloads } from "./code/autoloads/follow-autoloads.js";
import { ComputedNames } from "./code/computed-names.js";
import { Carrier } from "./code/definitions/carrier.js";
import { Homes } from "./code/definitions/homes.js";
import { nestWhatIsLeftBehind } from "./code/definitions/left-behind.js";
import { rewriteDefinitions } from "./code/definitions/rewrite.js";
import { followReflection } from "./code/reflection.js";
import { renameCompanions } from "./companions.js";
import { followPaths } from "./files/follow-paths.js";
import { followGemEntries } from "./files/gem-entries.js";
import { noteIgnoredPaths } from "./files/ignored-paths.js";
import { moveFiles } from "./files/move-files.js";
import { MovedPaths } from "./files/moved-paths.js";
import { noteStayingFiles } from "./files/staying-files.js";
import { holdFilesThatLoadersName } from "./files/unexplained-words.js";
import { followMentions } from "./text/follow-mentions.js";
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
    nestWhatIsLeftBehind(renaming);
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
    holdFilesThatLoadersName(renaming);
    followGemEntries(renaming);
  }
  await followMentions(renaming, computed, moved, storedColumns);
  noteStayingFiles(renaming);
  noteIgnoredPaths(renaming);
  mentionForms(renaming);
  return renaming;
}

/** Tells a user who chose no form how to avoid the re-indenting, and anyone of the files that got another form. */
function mentionForms({ project, changes, messages, concessions }: Renaming): void {
  const isChosen = project.surroundings.config.form ?? changes.some(({ renames }) => renames?.some(({ form }) => form));
  const nested = [...concessions.fallbacks].filter(([path, form]) => form === "keep" && !concessions.forms.has(path));
  if (nested.length > 0 && !isChosen)
    messages.push(
      `This nests the compact definitions in ${counted(nested.length, "file")}. To leave them compact, pass --form keep.`,
    );
  const edited = new Set(changes.flatMap(({ edits }) => edits.map(({ path }) => path)));
  for (const [form, written, other] of [
    ["keep", "stay compact", "nested"],
    ["nested", "are nested", "compact"],
  ]) {
    const [first, ...more] = [...concessions.forms].flatMap(([path, each]) =>
      each === form && edited.has(path) ? path : [],
    );
    const files = more.length > 0 ? `${first} and ${counted(more.length, "other file")}` : first;
    if (first) messages.push(`The definitions in ${files} ${written}, as the ${other} form would not be safe there.`);
  }
}
