import { opensNamespace } from "../ruby/facts/facts.js";
import type { Skimmed } from "../ruby/facts/skim.js";
import { groupBy } from "../support/collections.js";
import { memoized } from "../support/memo.js";
import type { ConstantIndex } from "./constant-index.js";
import type { Constant, IndexedFile } from "./constant.js";

/** A class that gives a module to a macro, as in `plugin Audit`, may have that module's constants from then on. */
export function doubtMacroArguments(index: ConstantIndex, files: readonly IndexedFile[]): void {
  const keysOf = memoized(
    (module: Constant) =>
      new Set(index.hierarchy.chain(module).flatMap((each) => each.members().map(({ key }) => key))),
  );
  for (const file of files) {
    for (const { scope, path } of file.facts.macroArguments) {
      const host = index.scope(file, scope);
      const given = index.resolvePath(path, host).constant;
      const module = given && index.real(given);
      if (module?.kind === "module" && !index.ancestors(host.constant).includes(module))
        (host.constant.possibleKeys ??= []).push(keysOf(module));
    }
  }
}

/** A namespace that an unparsed file seems to open may hold any name that the file seems to define. */
export function doubtUnparsed(index: ConstantIndex, files: readonly Skimmed[]): void {
  if (files.length === 0) return;
  const known = new Set<Constant>();
  for (const { constant } of index.placements.values())
    for (let at = constant; at.namespace && !known.has(at); at = at.namespace) known.add(at);
  const byKey = groupBy(known, ({ key }) => key);
  for (const { opens, defines } of files) {
    const keys = new Set(defines);
    for (const key of opens) keys.delete(key);
    for (const key of new Set([...opens, ...defines]))
      for (const holder of byKey.get(key) ?? []) (holder.possibleKeys ??= []).push(keys);
  }
}

/** A file outside the root that is named after a class or module is likely its home, and the project only reopens it. */
export function doubtOutsideNamesakes(index: ConstantIndex, isNamedOutside: (key: string) => boolean): void {
  for (const [definition, { constant }] of index.placements) {
    if (!opensNamespace(definition) || constant.origin !== "project" || !isNamedOutside(constant.key)) continue;
    constant.hasUnseenMembers = true;
    // A fallback, as under `unless defined?(Shop)`, says nothing of the real thing.
    if (constant.definitions.every((site) => site.definition.conditional)) constant.kind = "unknown";
  }
}
