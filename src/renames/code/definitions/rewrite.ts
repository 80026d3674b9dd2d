import { areNeighbours, isBlock, wrap, type Wrapper } from "../../../changes/wrappers.js";
import { Loads } from "../../../project/loading/loads.js";
import { directoriesAbove, fileNameOf, relativePath } from "../../../project/paths.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { mainSite, placeOf, usersOf } from "../../../project/sites.js";
import { opensNamespace, type Definition } from "../../../ruby/facts/facts.js";
import { joinName, lastSegment, namespaceOf } from "../../../ruby/names.js";
import { docStart } from "../../../ruby/text/comments.js";
import { quoted } from "../../../ruby/text/quoting.js";
import { contains, type Span } from "../../../ruby/text/spans.js";
import { countUpTo, groupBy, pushTo } from "../../../support/collections.js";
import type { Renaming } from "../../renaming.js";
import type { Carrier } from "./carrier.js";
import { Extractions } from "./extraction.js";
import { hollowScopes } from "./hollow-scopes.js";
import type { Homes } from "./homes.js";
import { namespacesToLoad, openFrom } from "./opening.js";
import { findRenamedSites, isRelocation, keepsNamespace, type Relocation, type RenamedSite } from "./relocations.js";
import { rewrap, unwrap } from "./rewrap.js";

/** A relocation that stays where it is written, and the wrappers that it still lacks. */
type Wrapped = Relocation & { wrappers: Wrapper[]; isFree: boolean };

/** Rewrites the definitions of renamed constants, so that each stands in its new namespace. */
export function rewriteDefinitions(renaming: Renaming, homes: Homes, carrier: Carrier): void {
  const sites = findRenamedSites(renaming);
  const relocations = sites.filter(isRelocation);
  const hollow = hollowScopes(renaming, homes, relocations);
  const extractions = new Extractions(renaming, homes, carrier);
  for (const site of sites) if (!isRelocation(site) && !hollow.has(site.definition)) renameInPlace(renaming, site);

  const remaining = relocations.filter(({ definition }) => !hollow.has(definition));
  for (const [file, inFile] of groupBy(remaining, (relocation) => relocation.file)) {
    const staying = definitionsOutside(file, inFile);
    const wrapped: Wrapped[] = [];
    for (const relocation of inFile) {
      const { definition, leaves, anchor, change } = relocation;
      if (definition.form === "assignment" && definition.position === "expression") {
        const cause = `${relocation.constant.name} is assigned as part of a larger statement`;
        const remedy = "Give it a statement of its own first.";
        renaming.fail(change, placeOf(relocation), { code: "shared-statement", cause, remedy });
        continue;
      }
      const isFree = leaves.every((scope) => hollow.has(scope));
      const canBeCut = !carrier.holds(file, definition.start);
      if (canBeCut && needsFileOfItsOwn(renaming, homes, relocation, staying, isFree)) {
        extractions.toOtherFile(relocation);
        continue;
      }
      loadNamespaceFirst(renaming, relocation, carrier);
      if (isFree || !canBeCut || !extractions.toTopLevel(relocation))
        wrapped.push({ ...relocation, isFree, wrappers: openFrom(renaming, relocation, isFree ? anchor : undefined) });
    }
    replaceHollowScopes(renaming, inFile, wrapped, hollow, carrier);
    wrapRuns(renaming, file, wrapped);
  }
}

function renameInPlace(renaming: Renaming, site: RenamedSite): void {
  const { file, definition, newName, change } = site;
  const { pathStart, nameStart, name, scope } = definition;
  const end = nameStart + name.length;
  if (!keepsNamespace(renaming, site))
    renaming.edit(change, file.path, { start: pathStart, end }, `${scope < 0 ? "" : "::"}${newName}`);
  else if (name !== lastSegment(newName))
    renaming.edit(change, file.path, { start: nameStart, end }, lastSegment(newName));
}

/** Gives each hollow scope the wrappers that all definitions in it share, from the outside in, or removes it. */
function replaceHollowScopes(
  renaming: Renaming,
  inFile: readonly Relocation[],
  wrapped: readonly Wrapped[],
  hollow: ReadonlySet<Definition>,
  carrier: Carrier,
): void {
  const inside = new Map<Definition, Wrapped[]>();
  for (const each of wrapped) for (const scope of each.leaves) pushTo(inside, scope, each);
  const done = new Set<Definition>();
  for (const { file, leaves, change, anchor } of inFile) {
    for (const scope of leaves.toReversed()) {
      if (!hollow.has(scope) || done.has(scope)) continue;
      done.add(scope);
      const members = inside.get(scope) ?? [];
      const shared = members.every(({ isFree }) => isFree) ? sharedWrappers(members) : [];
      // A scope that holds just the next hollow one takes one wrapper, so that no line changes its depth needlessly.
      const wrappers = scope.statements === 1 && scope !== leaves[0] ? shared.slice(0, 1) : shared;
      for (const member of members) {
        member.anchor = wrappers.reduce((name, wrapper) => joinName(name, wrapper.name), member.anchor);
        member.wrappers = member.wrappers.slice(wrappers.length);
      }
      if (wrappers.length > 0) rewrap(renaming, { file, scope, change }, wrappers);
      else unwrap(renaming, { file, scope, change }, carrier.blanks);
      renaming.rewrapped.set(scope, wrappers.length > 0 ? (members[0]?.anchor ?? anchor) : undefined);
    }
  }
}

function sharedWrappers([first, ...others]: readonly Wrapped[]): Wrapper[] {
  const wrappers = first?.wrappers ?? [];
  const differing = wrappers.findIndex(({ name }, depth) => others.some((each) => each.wrappers[depth]?.name !== name));
  return differing < 0 ? wrappers : wrappers.slice(0, differing);
}

/** Puts the remaining wrappers around each definition. Neighbours share theirs. */
function wrapRuns(renaming: Renaming, file: SourceFile, wrapped: readonly Wrapped[]): void {
  const runs: Wrapped[][] = [];
  for (const member of wrapped) {
    const previous = runs.at(-1)?.at(-1);
    const joins = previous?.change === member.change && previous.wrappers[0]?.name === member.wrappers[0]?.name;
    if (joins && areNeighbours(file, previous.definition, member.definition)) runs.at(-1)?.push(member);
    else if (member.wrappers.length > 0) runs.push([member]);
  }
  for (const run of runs) {
    const { edits, shifts } = wrap(file, run);
    const change = run[0] && renaming.grow(run[0].change);
    change?.edits.push(...edits);
    change?.shifts.push(...shifts);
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
  if (!isByConvention || !isBlock(file, definition) || keepsNamespace(renaming, relocation)) return false;
  // The file is named after this constant, by its old name or its new one, or after something inside it.
  const homeName = home && names.newName(home.name);
  if (`${home?.name}::`.startsWith(`${constant.name}::`) || `${homeName}::`.startsWith(`${newName}::`)) return false;
  if (mainSite(project, constant)?.definition !== definition || constant.hasDirectory) return false;
  if (constant.definitions.filter((site) => site.file === file).length > 1) return false;
  // It is loaded with the file's own constant, and goes along if that goes to the same namespace.
  const goesAlong = homeName && homeName !== home.name && namespaceOf(homeName) === namespaceOf(newName);
  if (goesAlong && !(home.root && usersOf(project, constant).some((user) => user !== file))) return false;
  const othersStay = staying.some((other) => !contains(other, definition.start));
  return home?.root !== undefined || (opensNamespace(definition) && (othersStay || !isFree));
}

/** Without an autoloader, a wrapper that runs before its class is defined would give that class the wrong superclass. */
function loadNamespaceFirst(renaming: Renaming, relocation: Relocation, carrier: Carrier): void {
  const { project } = renaming;
  const { file, definition, newName, anchor, change } = relocation;
  const loadsBefore = (from: SourceFile, offset: number, other: SourceFile): boolean =>
    Loads.of(project)
      .in(from.path)
      .some((load) => load.start < offset && !load.isAutoload && load.targets.some(({ path }) => path === other.path));
  for (const site of namespacesToLoad(renaming, newName, anchor)) {
    if (site.file === file || loadsBefore(file, definition.start, site.file)) continue;
    // Each file would require the other. Verification tells whether the order works as it is.
    if (loadsBefore(site.file, Infinity, file) || !renaming.once(`require ${file.path} ${site.file.path}`)) continue;
    const outermost = file.facts.definitions.find((each) => contains(each, definition.start)) ?? definition;
    const required = relativePath(renaming.newPath(file.path), renaming.newPath(site.file.path)).replace(/\.rb$/, "");
    const to = { path: file.path, offset: docStart(file, outermost.start) };
    carrier.insert(file, change, `require_relative ${quoted(file, required)}`, { to, levels: 0, after: "\n" });
  }
}
