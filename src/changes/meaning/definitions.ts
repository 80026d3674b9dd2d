import type { SourceFile } from "../../project/reading/source-file.js";
import type { Definition } from "../../ruby/facts/facts.js";
import { groupBy } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import type { Comparison } from "./comparison.js";

/** A character of a definition that survives the edits to its name: a scope's keyword, a value's last character. */
function anchorOf({ form, start, end }: Definition): number {
  return form === "class" || form === "module" || form === "singleton" ? start : end - 1;
}

/** Checks that each definition still defines the same constant, of the same kind, from the same surroundings. */
export function checkDefinitions(comparison: Comparison, rewritten: readonly SourceFile[]): void {
  const { before, after, draft, names } = comparison;
  const anchored = new Map(rewritten.map((file) => [file.path, groupBy(file.facts.definitions, anchorOf)]));
  const byName = memoized((group: Definition[]) => groupBy(group, (each) => after.index.constantOf(each)?.name));
  for (const file of before.files) {
    const isTouched = draft.touches(file.path);
    for (const definition of file.facts.definitions) {
      const place = { path: file.path, offset: definition.start };
      const constant = before.index.constantOf(definition);
      const moved = isTouched ? draft.forward({ path: file.path, offset: anchorOf(definition) }) : undefined;
      const byAnchor = moved && anchored.get(moved.path);
      if (!constant || (isTouched && !moved)) continue;
      const candidates = byAnchor ? (byAnchor.get(moved.offset) ?? []) : [definition];
      const expected = names.newName(constant.name);
      const isComputed = constant.name.includes("<");
      // The targets of a multiple assignment share one anchor, and may be thousands.
      const suspects = candidates.length > 1 && !isComputed ? (byName(candidates).get(expected) ?? []) : candidates;
      const match = suspects.find((each) => isComputed || after.index.constantOf(each)?.name === expected);
      const change = (): ReturnType<Comparison["culprit"]> =>
        names.renameOf(constant.name)?.change ?? comparison.culprit(place);

      if (!candidates[0]) {
        if (definition.form === "class" || definition.form === "module") comparison.failToMatch(place);
      } else if (!match) {
        const found = after.index.constantOf(candidates[0])?.label ?? "nothing";
        comparison.fail(
          place,
          "definition-changed",
          `the definition of ${constant.label} would define ${found}`,
          "Move this definition by hand.",
          change(),
        );
      } else if (
        moved &&
        definition.readsContext !== undefined &&
        !keepsSurroundings(comparison, file, definition, moved.path, match)
      ) {
        const cause = `the ${definition.form === "class" ? "superclass" : "value"} of ${constant.label} uses a local variable or self, which would not be the same in its new place`;
        comparison.fail(
          { path: file.path, offset: definition.readsContext },
          "reads-context",
          cause,
          "Put that value in a constant first.",
          change(),
        );
      }
    }
  }
  checkKinds(comparison, rewritten);
}

function keepsSurroundings(
  comparison: Comparison,
  file: SourceFile,
  old: Definition,
  newPath: string,
  fresh: Definition,
): boolean {
  const oldScope = file.facts.definitions[old.scope];
  const newScope = comparison.after.file(newPath)?.facts.definitions[fresh.scope];
  if (!oldScope || !newScope) return oldScope === newScope;
  const moved = comparison.draft.forward({ path: file.path, offset: oldScope.start });
  return moved?.path === newPath && moved.offset === newScope.start;
}

function checkKinds(comparison: Comparison, rewritten: readonly SourceFile[]): void {
  const { before, after, draft, names } = comparison;
  for (const file of rewritten) {
    for (const definition of file.facts.definitions) {
      const constant = after.index.constantOf(definition);
      const oldName = constant?.kind === "conflict" ? names.oldName(constant.name) : undefined;
      if (constant?.kind !== "conflict" || (oldName !== undefined && before.index.get(oldName)?.kind === "conflict"))
        continue;
      const place =
        draft.backward({ path: file.path, offset: definition.end - 1 }) ??
        draft.backward({ path: file.path, offset: 0 });
      const cause = `${constant.label} would be a class in one place and a module in another`;
      comparison.fail(
        place ?? { path: file.path, offset: 0 },
        "kind-conflict",
        cause,
        "Use the same keyword, `class` or `module`, as its other definitions do.",
        names.renameTo(constant.name)?.change,
      );
    }
  }
}
