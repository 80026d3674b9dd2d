import type { ConstantIndex } from "../constants/constant-index.js";
import type { Constant, Scope } from "../constants/constant.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { isCompact, type Definition, type Facts, type Reference } from "../ruby/facts/facts.js";
import { countUpTo } from "../support/collections.js";
import { memoized } from "../support/memo.js";

function withWrappers(index: ConstantIndex, definition: Definition, outer: Scope): Scope {
  const wrappers: Constant[] = [];
  let namespace = isCompact(definition) ? index.constantOf(definition)?.namespace : undefined;
  for (; namespace && namespace !== outer.constant && namespace !== index.root; namespace = namespace.namespace)
    wrappers.unshift(namespace);
  return wrappers.reduce<Scope>((parent, constant) => ({ constant, parent }), outer);
}

function nested(index: ConstantIndex, file: SourceFile, scope: number): Scope {
  const definition = file.facts.definitions[scope];
  if (!definition) return index.topLevel;
  return {
    constant: index.scope(file, scope).constant,
    parent: withWrappers(index, definition, nested(index, file, definition.scope)),
  };
}

const subclassesIn = memoized(({ definitions }: Facts) =>
  definitions.filter(({ superclassStart }) => superclassStart !== undefined).sort((a, b) => a.start - b.start),
);

/** The scope that a reference would have if each compact definition around it were nested. */
export function scopeIfNested(index: ConstantIndex, file: SourceFile, { scope, start }: Reference): Scope {
  const subclasses = subclassesIn(file.facts);
  const header = subclasses[countUpTo(subclasses, start, (each) => each.superclassStart ?? 0) - 1];
  const outer = nested(index, file, scope);
  return header?.scope === scope && start < header.headerEnd ? withWrappers(index, header, outer) : outer;
}
