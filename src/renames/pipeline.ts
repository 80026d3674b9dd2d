import type { Change, Failure } from "../changes/change.js";
import type { Concessions } from "../changes/concessions.js";
import { renamesOf, type NameMap } from "../changes/name-map.js";
import { followNames } from "../names/follow-names.js";
import type { Note } from "../notes.js";
import type { Project } from "../project/project.js";
import { Query } from "../query/query.js";
import { FrozenNames } from "../rules/frozen-names.js";
import { inOrder } from "../rules/order.js";
import type { Rules } from "../rules/rule.js";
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
import { followPaths } from "./files/follow-paths.js";
import { followGemEntries } from "./files/gem-entries.js";
import { noteIgnoredPaths } from "./files/ignored-paths.js";
import { moveFiles } from "./files/move-files.js";
import { MovedPaths } from "./files/moved-paths.js";
import { holdFilesThatLoadersName } from "./files/opaque-loaders.js";
import { noteStayingFiles } from "./files/staying-files.js";
import { keepOneNoteALine } from "./one-note-a-line.js";
import { followTodos } from "./packs/follow-todos.js";
import { checkArrivals, moveIntoPacks } from "./packs/move-into.js";
import { growable, Renaming } from "./renaming.js";
import { BUILT_IN_RULES } from "./rules/registry.js";
import { followRules, rulesFor, withCompanions } from "./rules/run-rules.js";
import { followSignatures } from "./signatures/follow-signatures.js";
import { followMentions } from "./text/follow-mentions.js";
import { validateRenames } from "./validate.js";

const DEFINITIONS = "Definitions";

export interface Expansion {
  /** One for each proposal, in the same order. */
  changes: Change[];
  names: NameMap;
  failures: Failure[];
  unread: Note[];
  messages: string[];
}

/**
 * Works out all that the changes' renames and moves entail, but for references, which the meaning pass respells.
 * `ownRules` are the user's.
 */
export async function expandChanges(
  project: Project,
  proposals: readonly Change[],
  concessions: Concessions,
  ownRules: Rules,
): Promise<Expansion> {
  const changes = proposals.map(growable);
  const applying = await rulesFor(project, inOrder([...BUILT_IN_RULES, ...ownRules]));
  const renames = await withCompanions(project, renamesOf(changes), applying);
  for (const change of changes)
    change.companions = renames
      .filter((each) => each.isCompanion && each.change === change)
      .map(({ from, to }) => ({ from, to }));
  const names = new FrozenNames(project, renames);
  const failures = validateRenames(names, renames);
  if (failures.length > 0) return { changes, names, failures, unread: [], messages: [] };

  const renaming = new Renaming(changes, names, Query.of(project), concessions);
  const homes = new Homes(renaming);
  const computed = new ComputedNames(renaming);
  if (!names.isEmpty) {
    // A file moves only once, so the place that an autoloader demands comes before any that a rule wishes for.
    moveFiles(renaming, homes);
    renaming.explain("Moved files", "the file's path follows the constant's new name");
    await followRules(renaming, applying);
  }
  const lodgers = await moveIntoPacks(renaming, homes, applying);
  renaming.explain("Moved files", "the file moves with its constant into another pack");
  if (!names.isEmpty) {
    rewriteCode(renaming, homes, computed);
    followNames(
      names,
      renaming.query,
      renaming,
      BUILT_IN_RULES.flatMap(({ covers }) => covers ?? []),
    );
    renaming.explain("Names that code reads", "this depends on the name of a class");
    await followSignatures(renaming, homes);
  }
  checkArrivals(renaming, lodgers);
  // From here on every file has its final path.
  const moved = new MovedPaths(renaming);
  if (renaming.moves.size > 0 || changes.some(({ transfers }) => transfers.length > 0)) {
    followPaths(renaming, moved);
    holdFilesThatLoadersName(renaming);
    followGemEntries(renaming);
    renaming.explain("Paths", "the file at this path has moved");
  }
  followTodos(renaming);
  renaming.explain("Packwerk", "Packwerk records a violation by its pack, its constant and its file");
  // This looks at the text that no step has claimed, so it follows all that edit.
  followMentions(renaming, computed, moved);
  renaming.explain("Names in text", "this text names a constant or a file that changes");
  noteStayingFiles(renaming);
  noteIgnoredPaths(renaming);
  mentionForms(renaming);
  keepOneNoteALine(renaming.changes);
  return renaming;
}

/** Rewrites the Ruby that defines the constants, loads them, or names them as data. */
function rewriteCode(renaming: Renaming, homes: Homes, computed: ComputedNames): void {
  writeAdditions(renaming);
  const carrier = new Carrier(renaming);
  rewriteDefinitions(renaming, homes, carrier);
  nestWhatIsLeftBehind(renaming);
  renaming.explain(DEFINITIONS, "the definition gets its new name and namespace");
  // All that follows needs to know which scopes the definitions have left.
  followAutoloads(renaming, carrier);
  carrier.finish();
  renaming.explain(DEFINITIONS, "this defines or loads a constant that is renamed");
  writeAliases(renaming, homes);
  renaming.explain("Aliases", "this alias keeps the old name working");
  followReflection(renaming, computed);
  renaming.explain("Names in text", "this names a renamed constant in a string or symbol");
  computed.checkReceivers();
  computed.checkOwnerLookups();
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
    if (first)
      messages.push(`The definitions in ${files} ${written}, because the ${other} form would not be safe there.`);
  }
}
