import type { Constant, Scope } from "../constants/constant.js";
import type { ConstantIndex } from "../constants/constant-index.js";
import type { SourceFile } from "../project/source-file.js";
import { isCompact, type Definition, type Reference } from "../ruby/facts.js";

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

/** The scope that a reference would have if each compact definition around it were nested. */
export function scopeIfNested(index: ConstantIndex, file: SourceFile, { scope, start }: Reference): Scope {
  const header = file.facts.definitions.find(
    ({ superclassStart, headerEnd }) => superclassStart !== undefined && superclassStart <= start && start < headerEnd,
  );
  const outer = nested(index, file, scope);
  return header?.scope === scope ? withWrappers(index, header, outer) : outer;
}
