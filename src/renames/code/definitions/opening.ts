import type { Change } from "../../../changes/change.js";
import { keywordFor, type Wrapper } from "../../../changes/wrappers.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { mainSite } from "../../../project/sites.js";
import { isCompact, opensNamespace } from "../../../ruby/facts/facts.js";
import { joinName, namespaceOf, segmentsOf } from "../../../ruby/names.js";
import type { Renaming } from "../../renaming.js";
import type { Relocation } from "./relocations.js";

/** The wrappers that lead from the namespace `from` to the namespace `to`, both by their new names. */
export function wrappersBetween(
  renaming: Renaming,
  from: string,
  to: string,
  at: { file: SourceFile; change: Change; offset: number },
): Wrapper[] {
  let name = from;
  return segmentsOf(to)
    .slice(segmentsOf(from).length)
    .map((key) => {
      name = joinName(name, key);
      const existing = renaming.names.future(name);
      const keyword = existing ? keywordFor(renaming.project, existing, at.file, at.offset) : "module";
      if (typeof keyword === "string") return { keyword, name: key };
      renaming.fail(at.change, { path: at.file.path, offset: at.offset }, keyword);
      return { keyword: "module", name: key };
    });
}

/** The same wrappers, for use inside any other scope. */
export function rooted(wrappers: Wrapper[]): Wrapper[] {
  return wrappers.map((wrapper, depth) => (depth === 0 ? { ...wrapper, name: `::${wrapper.name}` } : wrapper));
}

/**
 * Writes a definition's new name as seen from the namespace `from`, and gives the wrappers that it needs there.
 * Without `from` it stands in a scope that is not its own, and starts from the top level with `::`.
 */
export function openFrom(renaming: Renaming, relocation: Relocation, from?: string): Wrapper[] {
  const { file, definition, newName, change } = relocation;
  const keys = segmentsOf(newName);
  const missing = keys.length - 1 - segmentsOf(from ?? "").length;
  const inName = Math.min(missing, namespacesInName(relocation));
  const outer = keys.slice(0, -1 - inName).join("::");
  const wrappers = wrappersBetween(renaming, from ?? "", outer, { file, change, offset: definition.start });
  const path = (from === undefined && wrappers.length === 0 ? "::" : "") + keys.slice(-1 - inName).join("::");
  const span = { start: definition.pathStart, end: definition.nameStart + definition.name.length };
  if (file.text.slice(span.start, span.end) !== path) renaming.edit(change, file.path, span, path);

  const { fallbacks } = renaming.concessions;
  if (inName > 0) fallbacks.set(file.path, "nested");
  else if (isCompact(definition) && missing > 0) fallbacks.set(file.path, "keep");
  return from === undefined ? rooted(wrappers) : wrappers;
}

/** How many namespaces are written in front of the name, at most, rather than as wrappers. */
function namespacesInName({ form, definition, leaves, anchorScope }: Relocation): number {
  if (form === "nested" || (!opensNamespace(definition) && definition.creates !== "class")) return 0;
  const { owner } = definition;
  const written = owner?.is === "constant" ? segmentsOf(owner.path).length : 0;
  const hasNoWrappers = leaves.length === 0 && (written > 0 || !anchorScope);
  return form === "compact" || hasNoWrappers ? Infinity : written;
}

/** The classes between `from` and a new name that no wrapper may open before their own files have, outermost first. */
export function namespacesToLoad(renaming: Renaming, newName: string, from: string): { file: SourceFile }[] {
  const { project } = renaming;
  const keys = segmentsOf(namespaceOf(newName));
  return keys.flatMap((_, at) => {
    const namespace =
      at < segmentsOf(from).length ? undefined : renaming.names.future(keys.slice(0, at + 1).join("::"));
    const site = namespace && mainSite(project, namespace);
    const hasBase = site && (site.definition.base !== undefined || site.definition.form === "assignment");
    return hasBase && !project.layout.autoloaded(site.file.path) ? site : [];
  });
}
