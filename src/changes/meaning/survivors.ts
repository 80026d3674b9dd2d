import type { Constant, Site } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import { Loads } from "../../project/loading/loads.js";
import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { placeOf } from "../../project/sites.js";
import { opensNamespace, ReferenceFlag } from "../../ruby/facts/facts.js";
import { lastSegment } from "../../ruby/names.js";
import { textOf } from "../../ruby/tree/values.js";
import { memoized } from "../../support/memo.js";
import type { Comparison } from "./comparison.js";

const DEFINITION_LOST = "definition-lost";

function isDefined(constant: Constant | undefined): boolean {
  if (!constant || constant.origin === "unseen") return false;
  const { origin, hasDirectory, definitions } = constant;
  return origin !== "project" || hasDirectory || definitions.some(({ definition }) => definition.form !== "autoload");
}

/** Checks that each constant of these old files is still defined, unless it was meant to go and nothing needs it. */
export function checkSurvivors(comparison: Comparison, files: readonly SourceFile[]): void {
  const { before, after, names } = comparison;
  const checked = new Set<Constant>();
  for (const file of files) {
    for (const definition of file.facts.definitions) {
      const constant = before.index.constantOf(definition);
      if (!constant || checked.has(constant) || constant.name.includes("<") || !isDefined(constant)) continue;
      checked.add(constant);
      const left = after.index.get(names.newName(constant.name));
      const losesBase =
        left && hasBase(constant) && !hasBase(left) && left.definitions.length < constant.definitions.length;
      if (isDefined(left) && !losesBase) continue;
      // If a compact definition or an autoload still names it, the index still has an entry for it.
      const isNeeded =
        left !== undefined || (namesGivenAsText(after).has(constant.key) && !constant.definitions.every(onlyWraps));
      const mayGo = (site: Site): boolean =>
        comparison.isProposed(site.file.path, site.definition) || (!names.renameOf(constant.name) && onlyWraps(site));
      if (!isNeeded && constant.definitions.every(mayGo)) continue;
      const cause = `nothing would define ${losesBase ? "the superclass of " : ""}${names.newName(constant.name)}${isNeeded ? ", which other code needs" : ""}`;
      const change = names.renameOf(constant.name)?.change;
      comparison.fail(placeOf({ file, definition }), DEFINITION_LOST, cause, "Keep one of its definitions.", change);
    }
  }
}

function hasBase({ definitions }: Constant): boolean {
  return definitions.some(({ definition }) => definition.base !== undefined);
}

/** The last segments of the names that are written out for `const_get` or `constantize`. */
const namesGivenAsText = memoized(({ files }: Project): Set<string> => {
  const calls = files.flatMap(({ facts }) => facts.calls.filter(({ name }) => /^(const_get|constantize)$/.test(name)));
  return new Set(
    calls.map(({ name, args, receiver }) => lastSegment(textOf(name === "const_get" ? args[0] : receiver) ?? "")),
  );
});

function onlyWraps({ file, definition }: Site): boolean {
  const { definitions } = file.facts;
  const inside = definitions.filter(({ scope }) => definitions[scope] === definition);
  return opensNamespace(definition) && inside.length > 0;
}

/** Checks that no compact definition in these new files names a namespace that nothing defines. */
export function checkNamespaces(comparison: Comparison, files: readonly SourceFile[]): void {
  const { before, after, names, draft } = comparison;
  for (const file of files) {
    for (const reference of file.facts.references) {
      if (!(reference.flags & ReferenceFlag.namespace)) continue;
      const unseen = after.index.resolve(file, reference).steps.find(({ origin }) => origin === "unseen");
      if (!unseen || before.index.get(names.oldName(unseen.name) ?? unseen.name)?.origin === "unseen") continue;
      const place = draft.backward({ path: file.path, offset: reference.start }) ?? startOf(comparison, file.path);
      const cause = `nothing would define ${unseen.name}, which a definition in ${file.path} needs`;
      comparison.fail(place, DEFINITION_LOST, cause, `Define ${unseen.name} first.`);
    }
  }
}

function startOf(comparison: Comparison, newPath: string): Place {
  return { path: comparison.oldPath(newPath) ?? newPath, offset: 0 };
}

/** Whether a file defines the constant that an autoloader expects of it. Nothing, if no autoloader manages it. */
function keepsPromise({ layout, index }: Project, file: SourceFile): boolean | undefined {
  const name = file.problem ? undefined : layout.autoloaded(file.path)?.name;
  if (name === undefined) return undefined;
  return file.facts.definitions.some((each) => each.form !== "autoload" && index.constantOf(each)?.name === name);
}

/** Checks that each of these new files defines the constant of its path, unless it did not before either. */
export function checkAutoloadedFiles(comparison: Comparison, files: readonly SourceFile[]): void {
  const { before, after, blame } = comparison;
  if (before.layout.roots.length === 0) return;
  for (const file of files) {
    const old = before.file(comparison.oldPath(file.path) ?? "");
    const [was, is] = [old ? keepsPromise(before, old) : undefined, keepsPromise(after, file)];
    if (is === true || was === false || was === is) continue;
    const isRequired = (): boolean =>
      Loads.of(after).all.some(({ targets }) => targets.some(({ path }) => path === file.path));
    if (is === undefined && (old?.path === file.path || isRequired())) continue;
    const cause =
      is === undefined
        ? `no autoloader would find ${file.path}`
        : `${file.path} would not define ${after.layout.autoloaded(file.path)?.name}, which the autoloader expects of it`;
    const place = startOf(comparison, file.path);
    const remedy = "Give the file and its constant matching names.";
    comparison.fail(place, "path-mismatch", cause, remedy, blame.moverOf(place.path));
  }
}
