import type { ReviewCode } from "../codes.js";
import type { Level } from "../notes.js";
import { definedAt } from "../project/sites.js";
import { isTestPath } from "../ruby/file-roles.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import type { RuleOutput } from "../rules/output.js";
import { groupBy } from "../support/collections.js";
import { firstFew } from "../support/wording.js";

const NAMES_LISTED = 6;

/** What to say about some classes. `names` lists them in words. */
interface ClassNote {
  code: ReviewCode;
  message(names: string): string;
  /** Absent where aliases are the remedy. */
  remedy?: string;
  level?: Level;
  takesModules?: boolean;
}

/** Gives each change one note for all of its renamed classes that `applies` accepts. Tests are left out. */
export function reviewClasses(
  names: FrozenNames,
  out: RuleOutput,
  applies: (renamed: Renamed) => boolean,
  note: ClassNote,
): void {
  const concerned = names.renamed.filter(
    (each) =>
      (each.constant.kind === "class" || note.takesModules) &&
      each.constant.definitions.some(({ file }) => !isTestPath(file.path)) &&
      applies(each),
  );
  for (const [change, group] of groupBy(concerned, (each) => each.change)) {
    const aliasRemedy = group.every(({ rename }) => rename.alias)
      ? "The aliases keep the old names working. Delete them once nothing holds an old name."
      : "Pass --aliases to keep the old names working, or deploy only once nothing holds them.";
    const place = group[0] && definedAt(names.project, group[0].constant);
    if (place)
      out.review(change, place, note.code, note.message(listed(group)), note.remedy ?? aliasRemedy, note.level);
  }
}

function listed(group: Renamed[]): string {
  const names = group.map(({ constant }) => constant.name).sort();
  return firstFew(names, NAMES_LISTED);
}
