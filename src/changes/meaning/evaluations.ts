import { nestingOf, type Constant } from "../../constants/constant.js";
import type { Evaluation } from "../../ruby/facts/facts.js";
import type { Comparison } from "./comparison.js";

const WHAT = {
  string: "code evaluated from a string",
  binding: "code run in this `binding`",
};

/** Checks the code that sees its lexical scopes but cannot be respelled, as it is not in the tree. */
export function checkEvaluations(comparison: Comparison): void {
  const { before, after, draft, names } = comparison;
  for (const file of before.files) {
    for (const evaluation of file.facts.evaluations) {
      const place = { path: file.path, offset: evaluation.start };
      const moved = draft.forward(place) ?? draft.replacementAt(place);
      const newFile = moved && after.file(moved.path);
      const fresh = newFile?.facts.evaluations.find(
        ({ start, kind }) => start === moved?.offset && kind === evaluation.kind,
      );
      if (!newFile || !fresh) continue;
      const scopes = {
        old: before.index.scope(file, evaluation.scope),
        fresh: after.index.scope(newFile, fresh.scope),
      };
      const oldNesting = nestingOf(scopes.old);
      const newNesting = nestingOf(scopes.fresh);
      const left = oldNesting.filter(({ name }) => !newNesting.some((each) => each.name === names.newName(name)));
      const entered = newNesting.filter(({ name }) => !oldNesting.some((each) => names.newName(each.name) === name));
      const isRenested = left.length + entered.length > 0 || oldNesting.length !== newNesting.length;

      if (evaluation.kind === "nesting") {
        const asksConstants = /^[:\w]+[\s&.:]+constants/.test(file.text.slice(place.offset, place.offset + 80));
        if (isRenested)
          comparison.fail(
            place,
            "evaluated-code",
            `Module.${asksConstants ? "constants" : "nesting"} would return something else`,
            "Replace that call with the names of the modules that the code needs.",
          );
        continue;
      }
      for (const [oldPath, newPath, isNamed] of pathsAtRisk(evaluation, fresh, [...left, ...entered])) {
        const old = before.index.resolvePath(oldPath, scopes.old);
        const now = after.index.resolvePath(newPath, scopes.fresh);
        const isSame = comparison.isSame(old, now) && (!isNamed || comparison.newDoubts(old, now).length === 0);
        // A name that reached nothing before cannot be one that working code evaluates.
        if (isSame || (!isNamed && (!old.constant || names.renameOf(old.target)))) continue;
        const outcome = now.constant ? `would then find ${now.target}` : "might then find something else";
        const cause = `${WHAT[evaluation.kind]} ${isNamed ? "names" : "may name"} ${oldPath}, and ${outcome}`;
        const remedy = isNamed
          ? `Write ::${old.target} in the string, or use a block.`
          : "Move that code to a method outside this class, or use a block instead of a string.";
        comparison.fail(place, "evaluated-code", cause, remedy, comparison.culprit(place, old, now));
        break;
      }
    }
  }
}

/** The paths that the code names, and for code that is not all known, every name in a scope that comes or goes. */
function pathsAtRisk(old: Evaluation, fresh: Evaluation, scopes: Constant[]): [string, string, boolean][] {
  const isPaired = old.paths.length === fresh.paths.length;
  const named = isPaired
    ? old.paths.map((path, at): [string, string, boolean] => [path, fresh.paths[at] ?? path, true])
    : [];
  const possible = (old.open || old.prefixes ? scopes : [])
    .flatMap((scope) => scope.members())
    .filter(({ key }) => old.open || old.prefixes?.some((prefix) => key.startsWith(prefix)));
  return [...named, ...possible.map(({ key }): [string, string, boolean] => [key, key, false])];
}
