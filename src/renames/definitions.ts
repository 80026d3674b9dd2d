import { quoted, type Renaming } from "../changes/renaming.js";
import { mainSite, placeOf } from "../project/sites.js";
import { areNeighbours, isBlock, wrap, type Wrapper } from "../changes/wrappers.js";
import { requiredFile } from "../project/loads.js";
import { directoriesAbove, fileNameOf, relativePath } from "../project/paths.js";
import type { SourceFile } from "../project/source-file.js";
import { docStart } from "../ruby/comments.js";
import { opensNamespace, type Definition } from "../ruby/facts.js";
import { indentAt, lineEnd, lineStart, nextLineStart } from "../ruby/lines.js";
import { namespaceOf, segmentsOf } from "../ruby/names.js";
import { contains, countUpTo, type Span } from "../ruby/syntax.js";
import { groupBy } from "../support.js";
import { Extractions } from "./extraction.js";
import type { Homes } from "./homes.js";
import { hollowScopes, renameDefinitions, rooted, wrappersBetween, type Relocation } from "./relocations.js";

/** Rewrites the definitions of renamed constants, so that each stands, explicitly nested, in its new namespace. */
export function rewriteDefinitions(renaming: Renaming, homes: Homes): void {
  const relocations = renameDefinitions(renaming);
  const hollow = hollowScopes(renaming, relocations);
  const extractions = new Extractions(renaming, homes);
  const unwrapped = new Set<Definition>();

  for (const [file, inFile] of groupBy(relocations, (relocation) => relocation.file)) {
    const staying = definitionsOutside(file, inFile);
    const runs: (Relocation & { wrappers: Wrapper[] })[][] = [];
    for (const relocation of inFile) {
      const { definition, leaves, anchor, newName, change } = relocation;
      const at = { file, change, offset: definition.start };
      const isFree = leaves.every((scope) => hollow.has(scope));
      if (definition.form === "assignment" && definition.position === "expression") {
        const cause = `${relocation.constant.name} is assigned as part of a larger statement`;
        renaming.fail(change, placeOf(relocation), {
          code: "shared-statement",
          cause,
          remedy: "Give it a statement of its own first.",
        });
        continue;
      }
      for (const scope of leaves) {
        if (!isFree || unwrapped.has(scope)) break;
        unwrapped.add(scope);
        unwrap(renaming, relocation, scope, inFile);
      }
      if (needsFileOfItsOwn(renaming, homes, relocation, staying, isFree) && extractions.toOtherFile(relocation))
        continue;
      loadNamespaceFirst(renaming, relocation);
      if (!isFree && extractions.toTopLevel(relocation)) continue;

      // Where it cannot leave the scopes around it, its name or its wrappers start from the top level.
      if (!isFree && namespaceOf(newName) === "") {
        const { pathStart } = definition;
        renaming.grow(change).edits.unshift({ path: file.path, start: pathStart, end: pathStart, text: "::" });
        continue;
      }
      const wrappers = wrappersBetween(renaming, isFree ? anchor : "", namespaceOf(newName), at);
      const member = { ...relocation, wrappers: isFree ? wrappers : rooted(wrappers) };
      const previous = runs.at(-1)?.at(-1);
      const joins = previous?.change === change && previous.wrappers[0]?.name === member.wrappers[0]?.name;
      if (joins && areNeighbours(file, previous.definition, definition)) runs.at(-1)?.push(member);
      else runs.push([member]);
    }
    for (const run of runs) {
      const { edits, shifts } = wrap(file, run);
      const change = run[0] && renaming.grow(run[0].change);
      change?.edits.push(...edits);
      change?.shifts.push(...shifts);
    }
  }
}

/** The file's definitions that are neither relocated nor inside one that is. */
function definitionsOutside(file: SourceFile, relocations: readonly Relocation[]): Definition[] {
  const outermost: Span[] = [];
  for (const { definition } of relocations.toSorted((a, b) => a.definition.start - b.definition.start))
    if (definition.end > (outermost.at(-1)?.end ?? 0)) outermost.push(definition);
  return file.facts.definitions.filter(
    ({ start }) => start >= (outermost[countUpTo(outermost, start, (span) => span.start) - 1]?.end ?? 0),
  );
}

/** Removes a scope's first and last line, and keeps what is between. */
function unwrap(renaming: Renaming, { file, change }: Relocation, scope: Definition, inFile: Relocation[]): void {
  const { path, text } = file;
  const headerEnd = lineEnd(text, scope.headerEnd);
  if (scope.end <= headerEnd) {
    const inside = inFile.flatMap(({ definition, leaves }) =>
      leaves.includes(scope) ? (leaves[leaves.indexOf(scope) - 1] ?? definition) : [],
    );
    renaming.edit(change, path, { start: scope.start, end: inside[0]?.start ?? scope.start }, "");
    renaming.edit(change, path, { start: inside.at(-1)?.end ?? scope.end, end: scope.end }, "");
    return;
  }
  const lastLine = lineStart(text, scope.end - 1);
  const comment = text.slice(scope.headerEnd, headerEnd).indexOf("#");
  const header =
    comment < 0
      ? { start: lineStart(text, scope.start), end: nextLineStart(text, headerEnd) }
      : { start: scope.start, end: scope.headerEnd + comment };
  renaming.edit(change, path, header, "");
  renaming.edit(
    change,
    path,
    { start: lineEnd(text, lineStart(text, lastLine - 1)), end: lineEnd(text, scope.end) },
    "",
  );
  const firstCode = headerEnd + text.slice(headerEnd, scope.end).search(/\S/);
  if (indentAt(text, firstCode).length > indentAt(text, scope.start).length) {
    renaming.grow(change).shifts.push({ path, start: headerEnd, end: lastLine, levels: -1 });
  }
}

/** Whether the definition shares a file that is named after something else, in a place where names tell paths. */
function needsFileOfItsOwn(
  renaming: Renaming,
  homes: Homes,
  relocation: Relocation,
  staying: Definition[],
  isFree: boolean,
): boolean {
  const { project, names } = renaming;
  const { file, definition, constant, newName } = relocation;
  const home = homes.of(file);
  const isByConvention =
    home?.root !== undefined || directoriesAbove(file.path).some((directory) => fileNameOf(directory) === "lib");
  if (!isByConvention || home?.name === constant.name || !isBlock(file, definition)) return false;
  if (
    mainSite(project, constant)?.definition !== definition ||
    namespaceOf(newName) === names.newName(namespaceOf(constant.name))
  )
    return false;
  // It is loaded with the file's own constant, and goes along if that goes to the same namespace.
  const homeName = home && names.newName(home.name);
  if (homeName && homeName !== home.name && namespaceOf(homeName) === namespaceOf(newName)) return false;
  const othersStay = staying.some((other) => !contains(other, definition.start));
  return home?.root !== undefined || (opensNamespace(definition) && (othersStay || !isFree));
}

/** Without an autoloader, a wrapper that runs before its class is defined would give that class the wrong superclass. */
function loadNamespaceFirst(renaming: Renaming, relocation: Relocation): void {
  const { project } = renaming;
  const { file, definition, newName, anchor, change } = relocation;
  for (let name = namespaceOf(newName); segmentsOf(name).length > segmentsOf(anchor).length; name = namespaceOf(name)) {
    const namespace = renaming.future(name);
    const site = namespace && mainSite(project, namespace);
    if (
      !site ||
      (site.definition.base === undefined && opensNamespace(site.definition)) ||
      project.layout.autoloaded(site.file.path)
    )
      continue;
    const loadsBefore = (from: SourceFile, offset: number, other: SourceFile): boolean =>
      from.facts.calls.some((call) => call.start < offset && requiredFile(project, from, call) === other.path);
    if (site.file === file ? site.definition.start < definition.start : loadsBefore(file, definition.start, site.file))
      continue;
    if (site.file === file || loadsBefore(site.file, site.definition.start, file)) {
      const cause = `${name} is not yet defined when this definition runs, and a wrapper would give it the wrong superclass`;
      renaming.fail(change, placeOf(relocation), { code: "load-order", cause, remedy: `Define ${name} first.` });
      return;
    }
    const outermost = file.facts.definitions.find((each) => contains(each, definition.start)) ?? definition;
    const start = docStart(file, outermost.start);
    const required = relativePath(renaming.newPath(file.path), renaming.newPath(site.file.path)).replace(/\.rb$/, "");
    renaming
      .grow(change)
      .edits.unshift({ path: file.path, start, end: start, text: `require_relative ${quoted(file, required)}\n\n` });
  }
}
