import type { Constant } from "../constants/constant.js";
import type { Project } from "../project/project.js";
import { isTestOnly } from "../project/sites.js";
import { startOf } from "../query/expressions/expression.js";
import { RailsClasses } from "../rails/classes.js";
import { hasNaming } from "../rails/records/naming.js";
import { isController } from "../rails/routing/controllers.js";
import { isTestPath } from "../ruby/file-roles.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { cached, memoized } from "../support/memo.js";
import type { Analysis } from "./analysis.js";
import { readsOwnName } from "./doubts.js";
import { effectsAt, type Effect } from "./effects.js";
import { keeperOf } from "./keeping.js";
import { lineOf } from "./program.js";
import type { NameRead } from "./reads.js";
import { isUnusedDefault } from "./receivers/defaults.js";
import { spellingOf } from "./spellings.js";
import { twinsOf } from "./twins.js";
import type { Sink } from "./values/sink.js";
import { shown, SOME_NAME } from "./values/strings.js";
import { verdictOn } from "./verdict.js";

const ownClasses = memoized(({ index }: Project) =>
  index.all().filter((each) => each.kind === "class" && !isTestOnly(each)),
);
export const renamedClasses = memoized((names: FrozenNames) =>
  [...new Set([...names.direct, ...names.renamed].map(({ constant }) => constant))].filter(
    (each) => each.kind === "class" && !isTestOnly(each),
  ),
);

/** Keeps, passes over or lists each place in the project that turns a class into a string. */
export function followReads(analysis: Analysis): void {
  const { codebase, out, literals } = analysis;
  const reads = codebase.program.files.flatMap((file) => codebase.readsIn(file));
  const all = [...reads, ...(out.storedColumns.size > 0 ? codebase.storedReads() : [])];
  const cases = all
    .filter(({ expression }) => !out.isClaimed(expression.file.path, expression.end - 1))
    .map((read) => caseOf(analysis, read));
  holdBackTwins(analysis, cases, all);
  for (const { read, effects, repairs, keep, twin } of cases) {
    if (keep) {
      keep();
      continue;
    }
    const list = (some: Effect[]): void => {
      const verdict = verdictOn(analysis, read, some);
      if (!verdict) return;
      const where = twin && lineOf(twin.expression.file, twin.expression.start);
      const message =
        verdict.message +
        (where ? ` renest did not keep the old string, because ${where} may build the same string.` : "");
      out.review(verdict.change, startOf(read.expression), "name-read", message, undefined, verdict.grade);
    };
    for (const effect of repairs) {
      const { repair, change, before, after } = effect;
      const why = `it is compared with a class's name, and ${shown(before)} becomes ${shown(after)}`;
      if (repair) literals.wish({ ...repair, change, why, isCompared: true, otherwise: () => list([effect]) });
    }
    list(effects.filter((effect) => !repairs.includes(effect)));
  }
}

/** A read, and what can be done about it. */
interface Case {
  read: NameRead;
  effects: Effect[];
  /** The effects that an edit of a literal puts right. */
  repairs: Effect[];
  keep?: () => void;
  /** The place that stops it from being kept. */
  twin?: NameRead;
}

function caseOf(analysis: Analysis, read: NameRead): Case {
  const { sinks, effects } = examine(analysis, read);
  const repairs = effects.filter((effect) => effect.repair && !hasRival(analysis, read, effect));
  const keep = repairs.length < effects.length ? keeperOf(analysis, read, sinks, effects) : undefined;
  return { read, effects, repairs, keep };
}

/** A read is kept only if all its twins are, so one that is held back may hold back more. */
function holdBackTwins(analysis: Analysis, cases: readonly Case[], reads: readonly NameRead[]): void {
  const kept = new Map(
    cases
      .filter(({ keep }) => keep)
      .map((each) => [each.read, { each, twins: twinsOf(analysis, each.read, each.effects, reads) }]),
  );
  for (let size = Infinity; kept.size < size;) {
    size = kept.size;
    for (const { each, twins } of kept.values()) each.twin = twins.find((twin) => !kept.has(twin));
    for (const { each } of kept.values()) {
      if (!each.twin) continue;
      each.keep = undefined;
      kept.delete(each.read);
    }
  }
}

export function examine(analysis: Analysis, read: NameRead): { sinks: Sink[]; effects: Effect[] } {
  const { names, codebase } = analysis;
  const renamed = reaching(
    names,
    read,
    read.among ? read.among.filter((each) => names.of(each) && !isTestOnly(each)) : renamedClasses(names),
  );
  // A stored name that is only handed on is the migration's business. What the code makes of it is not.
  const matters = ({ is, derive }: Sink): boolean =>
    read.reads !== "stored" || is === "test" || is === "meeting" || derive(SOME_NAME) !== SOME_NAME;
  const sinks = codebase.sinksOf(read, renamed.length > 0 && read.reads !== "stored").filter(matters);
  const effects = sinks.flatMap((sink) => {
    // A class that keeps its name may still look for one that does not, as in `"#{name}Policy"`.
    const seeksOthers = sink.is === "lookup" || (sink.is === "translation" && read.among !== undefined);
    const classes = seeksOthers ? reaching(names, read, read.among ?? ownClasses(names.project)) : renamed;
    return classes.length === 0
      ? []
      : effectsAt(
          analysis,
          read,
          sink,
          classes.map((each) => spellingOf(analysis, read, each)),
        );
  });
  const { callers } = codebase;
  const isUnused = ({ constant }: Effect): boolean =>
    callers !== undefined && readsOwnName(read) && isUnusedDefault(callers, read.expression, constant);
  const isPlain = ({ before, constant }: Effect): boolean => read.reads === "stored" && before === constant.name;
  // A test that builds a string from a name mostly mirrors the code, and changes with it.
  return {
    sinks,
    effects: effects.filter(
      (each) =>
        (each.harm !== undefined || !(isTestPath(read.expression.file.path) || isPlain(each))) && !isUnused(each),
    ),
  };
}

/** The same long lists of classes are asked about for each read whose receiver is unknown. */
const reachingByKind = memoized((_: readonly Constant[]) => new Map<NameRead["reads"], readonly Constant[]>());

/** Those of these classes that have such a name at all. */
function reaching({ project }: FrozenNames, { reads }: NameRead, classes: readonly Constant[]): readonly Constant[] {
  const rails = RailsClasses.of(project);
  return cached(reachingByKind(classes), reads, () => {
    // On any other class, `model_name` is a method of the app that only shares the name.
    if (reads === "model_name") return classes.filter((each) => hasNaming(rails, each));
    if (reads === "stored") return classes.filter((each) => rails.isRecord(each));
    return reads === "name" ? classes : classes.filter(isController);
  });
}

/** Whether another class gives the same string, and goes on needing the literal as it is. */
function hasRival(analysis: Analysis, read: NameRead, { sink, before, after }: Effect): boolean {
  const { names } = analysis;
  return reaching(names, read, read.among ?? ownClasses(names.project)).some((each) => {
    const spelling = spellingOf(analysis, read, each);
    return sink.derive(spelling.before) === before && sink.derive(spelling.after) !== after;
  });
}
