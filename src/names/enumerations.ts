import type { Constant } from "../constants/constant.js";
import { LIKELIHOOD, type Grade } from "../notes.js";
import { isTestOnly } from "../project/sites.js";
import { callsIn, startOf, type Expression } from "../query/expressions/expression.js";
import { callOf } from "../query/expressions/shape.js";
import { lastSegment, namespaceOf } from "../ruby/names.js";
import type { Analysis } from "./analysis.js";
import type { Program } from "./program.js";
import { sinksOf } from "./values/follow-string.js";
import { shown } from "./values/strings.js";

/** Lists each `constants` whose answer changes, since a member comes, goes, or gets another name. */
export function reviewEnumerations({ names, codebase, out }: Analysis): void {
  const { project } = names;
  const movers = names.direct.filter(({ constant }) => !isTestOnly(constant));
  for (const call of codebase.filesWith(/\bconstants\b/).flatMap((file) => callsIn(file, "constants"))) {
    const held = codebase.receivers.receiverOf(call);
    if (held?.what !== "class" && !callOf(call)?.receiver) continue;
    const holders =
      held?.among &&
      new Set(held.among.flatMap((each) => project.index.ancestors(each)).filter(({ name }) => name !== ""));
    for (const { constant, newName, change } of movers) {
      const [from, to] = [constant.namespace, names.future(namespaceOf(newName))];
      const isIn = (namespace: Constant | undefined): boolean =>
        namespace !== undefined && (holders?.has(namespace) ?? namespace.name !== "");
      const [was, willBe] = [isIn(from), holders !== undefined && isIn(to)];
      const keepsKey = lastSegment(newName) === constant.key;
      if (from === to ? !was || keepsKey || onlyFetchesValues(codebase.program, call) : !was && !willBe) continue;
      const [old, future] = [constant.key, lastSegment(newName)].map((key) => shown(`:${key}`));
      const difference =
        from === to ? `has ${future} in place of ${old}` : was ? `no longer has ${old}` : `gains ${future}`;
      const message = `${holders ? "This list" : `If this is ${from?.name}, the list`} ${difference}, as ${constant.name} becomes ${newName}.`;
      const grade: Grade = holders ? { level: "act" } : { level: "maybe", likelihood: LIKELIHOOD.possible };
      out.review(
        change,
        startOf(call),
        "name-read",
        message,
        "Check what the code does with each of these constants.",
        grade,
      );
      break;
    }
  }
}

/** In `constants.map { const_get(_1) }` the names are only a way to the values. */
function onlyFetchesValues(program: Program, call: Expression): boolean {
  return sinksOf(program, call, "list", 0).every(({ is }) => is === "lookup");
}
