import type { SkipCode } from "../../codes.js";
import type { Constant } from "../../constants/constant.js";
import type { Resolution } from "../../constants/lookup.js";
import { passesPrivate, shortestSpelling } from "../../constants/spelling.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { ReferenceFlag, type Reference } from "../../ruby/facts/facts.js";
import { segmentsOf } from "../../ruby/names.js";
import { countUpTo } from "../../support/collections.js";
import type { Comparison } from "./comparison.js";
import { losesSecondMeaning } from "./load-order.js";
import { isWhollyVisible, outweighsDoubt } from "./premises.js";
import type { LocatedReference, ReferencePair } from "./reference-pair.js";
import { respellingEdit, type Respelling } from "./respelling.js";

/**
 * Finds each reference that would reach something else after the changes, and the shortest spelling
 * that is right. `current` holds the spellings that the new text has already.
 */
export function checkReferences(
  comparison: Comparison,
  current: ReadonlyMap<Reference, Respelling>,
  referencesOf: (file: SourceFile) => readonly Reference[],
): Respelling[] {
  const { before, draft } = comparison;
  const needed: Respelling[] = [];
  for (const file of before.files) {
    const isTouched = draft.touches(file.path);
    // Inside methods, a path means the same wherever it stands in its scope. So a repeat of one that was kept is passed
    // over.
    const lastKept = new Map<string, ReferencePair>();
    for (const reference of referencesOf(file)) {
      const respelling = isTouched ? current.get(reference) : undefined;
      const was = { file, reference };
      const now = isTouched ? counterpart(comparison, was, respelling) : was;
      if (!now) continue;
      const isDeferred = (reference.flags & ~ReferenceFlag.guarded) === ReferenceFlag.deferred;
      const twin = isDeferred ? lastKept.get(reference.path) : undefined;
      const isAlike = twin?.now.file === now.file && twin.now.reference.path === now.reference.path;
      if (isAlike && twin.was.reference.scope === reference.scope && twin.now.reference.scope === now.reference.scope)
        continue;

      const old = before.index.resolve(file, reference);
      const fresh = comparison.after.index.resolve(now.file, now.reference);
      const pair = { place: { path: file.path, offset: reference.start }, was, now, old, fresh };
      if (isTouched && losesSecondMeaning(comparison, pair)) continue;
      if (!isKept(comparison, pair)) needed.push(...mend(comparison, pair));
      else if (isDeferred) lastKept.set(reference.path, pair);
    }
  }
  return needed;
}

/** Fails where the new text has a reference in old text that had none. */
export function checkStrayReferences(comparison: Comparison, files: readonly SourceFile[]): void {
  for (const { path, facts } of files) {
    for (const { start, end } of facts.references) {
      const origin = comparison.draft.backward({ path, offset: start });
      const isOldText =
        origin && comparison.draft.backward({ path, offset: end - 1 })?.offset === origin.offset + end - 1 - start;
      const file = isOldText ? comparison.before.file(origin.path) : undefined;
      if (!origin || !file) continue;
      const around = file.facts.references[countUpTo(file.facts.references, origin.offset, (each) => each.start) - 1];
      const isEdited =
        comparison.draft.backward({ path, offset: start - 1 }) === undefined &&
        /\S/.test(comparison.after.textFile(path)?.text[start - 1] ?? "");
      if ((around?.end ?? 0) <= origin.offset && !isEdited) comparison.failToMatch(origin);
    }
  }
}

function counterpart(
  comparison: Comparison,
  { file, reference }: LocatedReference,
  respelling: Respelling | undefined,
): LocatedReference | undefined {
  const { after, draft } = comparison;
  const from = { path: file.path, offset: reference.start };
  const kept = draft.forward(from);
  const replacement = kept ? undefined : draft.replacementAt(from);
  const start = kept ?? replacement;
  const newFile = start && after.file(start.path);
  if (!start || !newFile) return undefined;

  const { references } = newFile.facts;
  if (respelling && replacement) {
    const last = references[countUpTo(references, start.offset + replacement.length - 1, (each) => each.start) - 1];
    if (last && last.start >= start.offset) return { file: newFile, reference: last };
  } else {
    const first = countUpTo(references, start.offset - 1, (each) => each.start);
    const next = references[first];
    if (next?.start === start.offset && next.path === reference.path) return { file: newFile, reference: next };
    // A transform may write a reference anew as part of a larger edit. It is still that reference.
    const candidates = references.slice(
      first,
      replacement ? countUpTo(references, start.offset + replacement.length - 1, (each) => each.start) : first + 1,
    );
    const found = candidates.find(
      (each) => each.path === reference.path && (replacement ?? each.start === start.offset),
    );
    if (found) return { file: newFile, reference: found };
    const length = reference.end - reference.start;
    const isIntact =
      kept && draft.forward({ path: file.path, offset: reference.end - 1 })?.offset === kept.offset + length - 1;
    const isExtended = [start.offset - 1, start.offset + length].some(
      (offset) => /\S/.test(newFile.text[offset] ?? "") && !draft.backward({ path: start.path, offset }),
    );
    if (!isIntact || isExtended) return undefined;
  }
  comparison.failToMatch(from);
  return undefined;
}

function isKept(comparison: Comparison, { was, now, old, fresh }: ReferencePair): boolean {
  if (!comparison.isSame(old, fresh))
    return fresh.target === comparison.names.newName(old.target) && wasDead(comparison, was.reference, old);
  if (passesPrivate(now.reference.path, fresh) && !passesPrivate(was.reference.path, old)) return false;
  if (fresh.doubts.length > 0 && comparison.newDoubts(old, fresh).length > 0) return false;
  if (old.doubts.length > 0 && !old.steps[0] && comparison.lostDoubts(old, fresh).length > 0) return false;
  if (was.reference.flags & ReferenceFlag.deferred && !(was.reference.flags & ReferenceFlag.superclass)) return true;
  // While a file loads, a name may be right only because its rival is not defined yet. A reload would break it.
  const settled = ({ file, reference }: LocatedReference, project: Comparison["before"]): Resolution =>
    project.index.resolve(file, {
      ...reference,
      flags: (reference.flags | ReferenceFlag.deferred) & ~ReferenceFlag.superclass,
    });
  const later = settled(now, comparison.after);
  return later.target === fresh.target || comparison.isSame(settled(was, comparison.before), later);
}

/** Whether a reference could only ever raise, so that no working code changes if it comes to reach something. */
function wasDead(
  { before }: Comparison,
  reference: Reference,
  { constant, steps, doubts, target }: Resolution,
): boolean {
  if (constant ?? (doubts.length > 0 || reference.flags & ReferenceFlag.guarded)) return false;
  const namespace = steps.at(-1);
  if (namespace) return isWhollyVisible(before, namespace);
  // The autoloader would load this file for the name, and raise as the file defines another.
  return before.files.some(({ path, problem }) => !problem && before.layout.autoloaded(path)?.name === target);
}

function mend(comparison: Comparison, pair: ReferencePair): Respelling[] {
  const { place, was, now, old, fresh } = pair;
  const { before, after, names } = comparison;
  const written = was.reference.path;
  const change = comparison.culprit(place, old, fresh);
  const fail = (code: SkipCode, cause: string, remedy?: string): [] => {
    comparison.fail(place, code, cause, remedy, change);
    return [];
  };
  const target = names.newName(old.target);
  const isRenamed = old.steps.some(({ name }) => names.renameOf(name));
  const suspect = comparison.isSame(old, fresh) ? comparison.newDoubts(old, fresh)[0] : undefined;
  const [unseen] = old.doubts;

  const [head] = old.steps;
  if (unseen && !isRenamed) {
    const isPinned = head !== undefined && head.origin !== "unseen";
    if (!suspect && !outweighsDoubt(before, written, old) && (!isPinned || fresh.steps[0])) {
      const cause = `${written} may be defined in ${unseen.label}, and renest cannot see all of its constants`;
      return fail("unseen-ancestor", cause, unseenRemedy(unseen, written));
    }
    // Between two things that cannot be seen, a name is pinned to its visible definition if it has one.
    comparison.premises.push({ change, place, holder: suspect && !isPinned ? suspect : unseen, path: written });
    if (!isPinned) return [];
  }
  if (!before.isWritable(place.path)) {
    return fail(
      "excluded-reference",
      `${written} would have to be rewritten, but its file is excluded, ignored by git, or behind a link`,
    );
  }

  const request = {
    target,
    // Only the first segment went astray, so the rest stays as its author wrote it.
    via: head?.name && !isRenamed && old.constant ? [head.name, ...segmentsOf(written).slice(1)].join("::") : undefined,
    scope: after.index.scope(now.file, now.reference.scope),
    moment: after.index.momentOf(now.file, now.reference),
  };
  const isFixed = was.reference.flags & (ReferenceFlag.assigned | ReferenceFlag.viaExpression | ReferenceFlag.viaSelf);
  const spelling = isFixed
    ? undefined
    : shortestSpelling(after.index, { ...request, certain: !isRenamed || suspect !== undefined });
  const reached = spelling === undefined ? undefined : after.index.resolvePath(spelling, request.scope);
  if (spelling === undefined || !reached || !comparison.isSame(old, reached) || spelling === now.reference.path) {
    const isTaken = !old.constant && reached?.constant !== undefined;
    if (isTaken)
      return fail(
        "name-taken",
        `${written} already names something that renest cannot see, such as a gem's constant`,
        "Choose another name.",
      );
    const obstacle = old.steps.some((step) => step.isPrivate)
      ? ", which is private"
      : old.steps.some((step) => step.mayBePrivate)
        ? ", which may be private"
        : "";
    return fail(
      "no-spelling",
      `there would be no way to write ${written} so that it still means ${old.target.replace("<nowhere>::", "")}${obstacle}`,
    );
  }
  if (comparison.isProposed(place.path, was.reference)) {
    const cause = `${written} would no longer mean ${old.target} in the place where the transform put it`;
    return fail("no-spelling", cause, `Make the edit write ${spelling}, at a point where that is defined.`);
  }
  const why = isRenamed ? undefined : reasonFor(pair, suspect, after.index.resolvePath(written, request.scope));
  return [
    { file: was.file, reference: was.reference, change, edit: respellingEdit(was.file, was.reference, spelling, why) },
  ];
}

function unseenRemedy(unseen: Constant, written: string): string {
  const qualify = `Write ${written} with its full name, such as ::${written}`;
  const canAssume = (unseen.origin === "unseen" || unseen.isComputed) && !unseen.name.includes(" ");
  return canAssume
    ? `${qualify}; or install the gem; or, if ${unseen.name} does not define it, pass --assume ${unseen.name}=class (or =module).`
    : `${qualify}.`;
}

function reasonFor({ was, old }: ReferencePair, suspect: Constant | undefined, unmended: Resolution): string {
  const written = was.reference.path;
  const [rival] = unmended.steps;
  if (suspect) return `${suspect.label} may define its own ${written.split("::")[0]}`;
  return rival && rival.name !== old.steps[0]?.name
    ? `${written} would now find ${rival.name}`
    : `${written} would no longer be found from here`;
}
