import type { ChangeHandle } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import { LIKELIHOOD, type Grade } from "../notes.js";
import type { Project } from "../project/project.js";
import { sourceOf, startOf } from "../query/expressions/expression.js";
import { isTestPath } from "../ruby/file-roles.js";
import { counted } from "../support/wording.js";
import type { Analysis } from "./analysis.js";
import { doubtAbout, readsOwnName } from "./doubts.js";
import type { Effect } from "./effects.js";
import { evidenceFor } from "./evidence.js";
import type { NameRead } from "./reads.js";
import { isPassedBy } from "./receivers/branches.js";
import { shown } from "./values/strings.js";
import { isWebCode, speaksOfWebClasses } from "./web-classes.js";

/** Searching for evidence takes time, so it is done for this many of a read's strings. */
const MAX_SEARCHES = 4;

/** The worst that comes of a read, in words. */
export interface Verdict {
  change: ChangeHandle;
  message: string;
  grade: Grade;
  /** Whether something more is known than that a string changes. */
  isBacked: boolean;
}

export function verdictOn(
  { names: { project }, codebase }: Analysis,
  read: NameRead,
  all: readonly Effect[],
): Verdict | undefined {
  const hint = hintFor(project, read);
  const isPassed = ({ constant, sink }: Effect): boolean =>
    readsOwnName(read) &&
    [read.expression, sink.at].some((at) => isPassedBy(codebase.program, codebase.receivers, at, constant));
  const taken = all.filter((each) => !isPassed(each));
  // Code elsewhere may still change what a condition gives, so such a read stays on the list, at its end.
  const isReached = taken.length > 0;
  const pressing = taken.filter(({ level }) => level !== "maybe");
  const doubts = new Map(pressing.map((each) => [each, doubtAbout(codebase, read, each)]));
  const certain = pressing.filter((each) => !doubts.get(each));
  const effects = ([certain, pressing, taken].find(({ length }) => length > 0) ?? all).toSorted(
    (a, b) => hint(b.constant) - hint(a.constant),
  );
  const shownToHarm = effects.find(({ harm, level }) => harm && level === "act") ?? effects.find(({ harm }) => harm);
  const distinct = [...new Map(effects.map((each) => [each.before, each])).values()];
  const backed = (
    shownToHarm ? [] : distinct.filter(({ before, constant }) => before !== constant.name).slice(0, MAX_SEARCHES)
  )
    .flatMap((effect) => {
      const evidence = evidenceFor(project, effect, read.expression);
      return evidence ? { effect, ...evidence } : [];
    })
    .sort((a, b) => Number(b.isStrong) - Number(a.isStrong))[0];
  const effect =
    shownToHarm ??
    backed?.effect ??
    effects.find(({ level }) => level === "act") ??
    effects.find(({ level }) => level === "deploy") ??
    effects[0];
  if (!effect) return undefined;

  const { constant, before, after, change, sink, harm } = effect;
  const doubt = doubts.get(effect);
  const [here, there] = [read.expression, sink.at].map((each) => project.locate(startOf(each)));
  const others = new Set(effects.map((each) => each.constant)).size - 1;
  const clauses = [
    `${read.among ? "For" : "If this is"} ${constant.name}, ${shown(before)} ${before === after ? "stays" : `becomes ${shown(after)}`}`,
    harm && here !== there && project.has(sink.at.file.path) && `the string is used at ${there}`,
    harm,
    backed && `${shown(before)} is used in ${project.locate(backed.place)}`,
    !isReached && "the class does not seem to take this branch",
    doubt,
  ];
  const message = `${clauses.filter(Boolean).join("; ")}.${others > 0 ? ` The same goes for ${counted(others, "other class", "other classes")}.` : ""}`;
  const isBacked = harm !== undefined || backed?.isStrong === true;
  const byValue =
    harm && effect.level === "act" ? LIKELIHOOD.shownToBreak : isBacked ? LIKELIHOOD.withEvidence : LIKELIHOOD.possible;
  const likelihood = byValue + (isTestPath(read.expression.file.path) ? -HINT_WEIGHT : hint(constant));
  const grade: Grade = !isReached
    ? { level: "maybe", likelihood: LIKELIHOOD.stringInCode }
    : doubt
      ? { level: "maybe", likelihood: Math.max(byValue, LIKELIHOOD.withEvidence) }
      : read.among
        ? { level: effect.level, likelihood: harm ? LIKELIHOOD.withEvidence : LIKELIHOOD.usual }
        : { level: "maybe", likelihood };
  return { change, message, isBacked, grade };
}

/** How far the name of a variable moves a note up or down the list. It proves nothing, so it never drops one. */
const HINT_WEIGHT = 35;

/** Whether the receiver is named after this class, as in `@order.class.name`, or is unlikely to be it. */
function hintFor(project: Project, { among, subject, expression, reads }: NameRead): (constant: Constant) => number {
  const word = !among && subject && /(\w+)\.class\b/.exec(sourceOf(subject))?.[1];
  const hinted = word ? project.index.get(project.layout.inflector.camelize(word)) : undefined;
  if (hinted?.kind === "class")
    return (constant) => (project.index.ancestors(constant).includes(hinted) ? HINT_WEIGHT : -HINT_WEIGHT);
  const isOfData = !among && reads === "name" && !speaksOfWebClasses(expression);
  return (constant) => (isOfData && isWebCode(constant) ? -HINT_WEIGHT : 0);
}
