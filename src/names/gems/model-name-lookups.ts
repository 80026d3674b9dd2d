import { LIKELIHOOD } from "../../notes.js";
import type { SurveyedGem } from "../../project/gems/gems.js";
import { definedAt } from "../../project/sites.js";
import { RailsClasses } from "../../rails/classes.js";
import { hasNaming } from "../../rails/records/naming.js";
import { groupBy } from "../../support/collections.js";
import type { Analysis } from "../analysis.js";
import type { Effect } from "../effects.js";
import { examine, renamedClasses } from "../follow-reads.js";
import { lineOf } from "../program.js";
import { analysisInGem, parsedFilesOf } from "./gem-code.js";

const REMEDY =
  "If the app uses that code, patch it to take the class itself, or keep the old name loading with --aliases.";

/**
 * Lists the gems that turn a `model_name` back into a class. A renamed model keeps that name, so the lookup misses.
 * Such code takes any model, as a form builder does, and so is searched although no class mixes it in.
 */
export function reviewModelNameLookups(analysis: Analysis, covered: readonly string[]): void {
  const { names, out } = analysis;
  const classes = RailsClasses.of(names.project);
  if (!renamedClasses(names).some((each) => hasNaming(classes, each))) return;
  for (const gem of names.project.surroundings.gems.surveyed().filter(({ name }) => !covered.includes(name))) {
    for (const [change, [miss]] of groupBy(missesIn(analysis, gem), (each) => each.change)) {
      const place = miss && definedAt(names.project, miss.constant);
      if (!miss || !place) continue;
      const { constant, before, harm, sink } = miss;
      const where = lineOf(sink.at.file, sink.at.start);
      const message = `${gem.title} finds a class by a \`model_name\`, at its ${where}. For ${constant.name} it goes on looking for \`${before}\`; ${harm}.`;
      const grade = { level: "maybe", likelihood: LIKELIHOOD.withEvidence } as const;
      out.review(change, place, "name-read", message, REMEDY, grade);
    }
  }
}

function missesIn(analysis: Analysis, gem: SurveyedGem): Effect[] {
  const files = gem.files.filter(({ mayLookUpModelName }) => mayLookUpModelName);
  if (files.length === 0) return [];
  const users = { classes: [], superclasses: new Set<string>(), macros: new Set<string>() };
  const inGem = analysisInGem(analysis, parsedFilesOf(gem, files), users);
  return inGem.codebase.program.files
    .flatMap((file) => inGem.codebase.readsIn(file))
    .filter(({ reads, among }) => reads === "model_name" && !among)
    .flatMap((read) => examine(inGem, read).effects)
    .filter(({ sink, harm }) => sink.is === "lookup" && harm !== undefined);
}
