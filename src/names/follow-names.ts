import type { Query } from "../query/query.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { codebaseOf, type NameOutput } from "./analysis.js";
import { reviewEnumerations } from "./enumerations.js";
import { followLookups, reviewMigrationLookups } from "./follow-lookups.js";
import { followReads } from "./follow-reads.js";
import { reviewGemReads } from "./gems/gem-reads.js";
import { reviewModelNameLookups } from "./gems/model-name-lookups.js";
import { LiteralEdits } from "./literal-edits.js";
import { reviewSerialized } from "./serialized.js";

/** Keeps each place that reads a changed name, shows it to be unaffected, or lists it. `covered` names the gems that rules see to. */
export function followNames(names: FrozenNames, query: Query, out: NameOutput, covered: readonly string[]): void {
  const analysis = { names, codebase: codebaseOf(query), out, literals: new LiteralEdits(out) };
  followReads(analysis);
  followLookups(analysis);
  reviewMigrationLookups(analysis);
  analysis.literals.write();
  reviewGemReads(analysis, covered);
  reviewModelNameLookups(analysis, covered);
  reviewEnumerations(analysis);
  reviewSerialized(analysis);
}
