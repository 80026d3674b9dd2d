import { lastSegment } from "../ruby/names.js";
import { groupBy } from "../support/collections.js";
import { firstFew } from "../support/wording.js";
import type { Description, Fact, SeenReference } from "./description.js";
import { difference, type Difference } from "./difference.js";

const ITEMS_SHOWN = 6;
const NOTHING = "nothing";

/** The differences between two versions. `before` has the run's new names in it. */
export function compare(before: Description, after: Description, transforms: readonly string[]): Difference[] {
  const broken = [...after.unloaded].filter(([path]) => !before.unloaded.has(path));
  const failures = broken.map(([path, failure]) =>
    difference(
      "load",
      failure,
      `${path || "The project"} no longer loads: ${failure.message}`,
      "loads",
      failure.message,
    ),
  );
  for (const [code, failure] of after.unchecked) {
    const message = `Rails or a gem now raises an error when renest inspects this: ${failure.message}`;
    if (!before.unchecked.has(code)) failures.push(difference(code, failure, message, "works", failure.message));
  }
  // All that such a file defines is missing too, and would bury the cause.
  const isBroken = ({ path = "" }: { path?: string }): boolean => after.unloaded.has(path) || before.unloaded.has(path);
  const subjects = new Set([...after.facts.values()].map(({ subject }) => subject));
  const gone = new Map<string, Fact>();
  const changed = [...before.facts].flatMap(([key, fact]) => {
    if (isBroken(fact) || (fact.test === "kept-as-mixin" && transforms.includes("extend-self"))) return [];
    if (fact.code === "constant" && !subjects.has(fact.subject)) gone.set(fact.subject, fact);
    return gone.has(fact.subject) ? [] : compareFact(fact, after.facts.get(key));
  });
  const missing = [...gone].map(([name, fact]) =>
    difference("constant", fact, `${name} is no longer defined.`, name, NOTHING),
  );
  const references = compareReferences(
    before.references.filter((each) => !isBroken(each)),
    after.references,
  );
  return [...failures, ...missing, ...references, ...changed];
}

function compareFact(old: Fact, now: Fact | undefined): Difference[] {
  const [before, after] = [[old.value].flat(), [now?.value ?? []].flat()];
  const lost = before.filter((item) => !after.includes(item));
  const gained = after.filter((item) => !before.includes(item));
  const isSame =
    old.test === "same"
      ? before.join("\0") === after.join("\0")
      : (old.test === "no-more" ? gained : lost).length === 0;
  if (isSame) return [];
  // Of a list, only what differs is worth reading, unless that is its order.
  const showsAll = typeof old.value === "string" || lost.length + gained.length === 0;
  const [was, is] = [listed(showsAll ? before : lost), listed(showsAll ? after : gained)];
  const change = showsAll
    ? `was ${was}, and is now ${is}`
    : [lost.length > 0 && `lost ${was}`, gained.length > 0 && `gained ${is}`].filter(Boolean).join(", and ");
  return [
    difference(old.code, now?.path === undefined ? old : now, `${old.subject}, ${old.label}: ${change}.`, was, is),
  ];
}

function listed(items: readonly string[]): string {
  return items.length === 0 ? NOTHING : firstFew(items, ITEMS_SHOWN);
}

/** Within each method or class body, pairs each target that is no longer reached with one that is newly reached. */
function compareReferences(before: readonly SeenReference[], after: readonly SeenReference[]): Difference[] {
  const oldByHolder = groupBy(before, ({ holder }) => holder);
  return [...groupBy(after, ({ holder }) => holder)].flatMap(([holder, now]) => {
    const old = oldByHolder.get(holder) ?? [];
    const lost = [...old];
    const gained = now.filter((reference) => {
      const at = lost.findIndex(({ target }) => target === reference.target);
      return at < 0 || lost.splice(at, 1).length === 0;
    });
    return gained.flatMap((reference) => {
      const key = lastSegment(reference.written);
      const namesake = lost.findIndex(
        ({ written, target }) => lastSegment(written) === key || lastSegment(target) === key,
      );
      // Where references were added or removed since, only a namesake shows which is which.
      const at = namesake >= 0 ? namesake : old.length === now.length || reference.target === NOTHING ? 0 : lost.length;
      const [was] = lost.splice(at, 1);
      if (was ? was.target === NOTHING : reference.target !== NOTHING) return [];
      const message = was
        ? `used to mean ${was.target}, and now means ${reference.target}`
        : "is new, and is undefined";
      return difference(
        "reference",
        reference,
        `In ${holder}, \`${reference.written}\` ${message}.`,
        was?.target ?? "no reference",
        reference.target,
      );
    });
  });
}
