import { isCompact } from "../ruby/facts/facts.js";
import type { Skimmed } from "../ruby/facts/skim.js";
import { lastSegment, namespaceOf, segmentsOf } from "../ruby/names.js";
import { textOf } from "../ruby/tree/values.js";
import { Builtins, LOADED_BY_RAILS, type BuiltinTable, type Library } from "./builtins.js";
import { ConstantIndex } from "./constant-index.js";
import type { Constant, IndexedFile, Kind, Origin } from "./constant.js";
import { Linker } from "./link.js";
import { placeDefinitions } from "./place.js";
import { doubtMacroArguments, doubtOutsideNamesakes, doubtUnparsed } from "./possible-members.js";

export interface IndexInput {
  files: readonly IndexedFile[];
  builtins: BuiltinTable;
  /** Whether a built-in name is not this project's to use, as when the project is that library itself. */
  omitsBuiltin(key: string, library: Library): boolean;
  /** Modules that an autoloader makes from directories, unless something else defines them. */
  directories: Iterable<string>;
  /** Constants that an autoloader expects from files that could not be read. */
  promised: Iterable<string>;
  /** What a search finds in the files that could not be parsed. */
  unparsed: readonly Skimmed[];
  /** Whether the project requires a file from outside its root that is named after this. Absent if it requires none. */
  isNamedOutside?: (key: string) => boolean;
  assumed: ReadonlyMap<string, "class" | "module">;
  /** For a top-level name that belongs to a gem whose code is not at hand: what can be said of its kind. */
  unseenGemKind(key: string): "module" | "unknown" | undefined;
}

export function buildIndex(input: IndexInput): ConstantIndex {
  const index = new ConstantIndex(new Builtins(input.builtins, (key, library) => input.omitsBuiltin(key, library)));
  // Directories come first, or the namespace of an assumed or promised name would be taken for unknown.
  for (const name of input.directories) declare(index, name, "module", "directory").hasDirectory = true;
  for (const name of input.promised) {
    const constant = declare(index, name, "unknown", "unseen");
    if (constant.origin === "directory")
      Object.assign(constant, { kind: "unknown", origin: "unseen", hasUnseenMembers: true });
  }
  for (const [name, kind] of input.assumed) {
    const constant = declare(index, name, kind, "assumed");
    const isOpen = constant.kind === "unknown" || (constant.origin === "directory" && kind === "class");
    if (isOpen) Object.assign(constant, { kind, origin: "assumed", hasUnseenMembers: true });
  }

  const linker = new Linker(index, input.files);
  placeDefinitions(index, input.files, () => linker.link());
  const isRequired = requirementsOf(input.files);
  for (const constant of index.root.members()) {
    const kind =
      constant.origin === "project" || constant.origin === "directory" ? input.unseenGemKind(constant.key) : undefined;
    if (kind) markUnseen(constant, kind);
    // Where the library is not loaded, the autoloader makes a module of the directory instead.
    const isShadowed = constant.origin === "stdlib" && constant.kind === "class" && constant.hasDirectory;
    if (isShadowed && constant.definitions.length === 0 && !isRequired(constant.key)) constant.kind = "unknown";
    if (constant.origin === "stdlib" && constant.definitions.length > 0)
      constant.mayBeNamesake = !isRequired(constant.key);
  }
  if (input.isNamedOutside) doubtOutsideNamesakes(index, input.isNamedOutside);
  for (const file of input.files) if (file.isAutoloaded) nameGemDirectories(index, file);
  for (const [name, kind] of input.assumed) {
    const constant = index.get(name);
    if (constant?.kind === "unknown" || constant?.kind === "conflict") constant.kind = kind;
    if (constant) constant.isComputed = false;
  }
  linker.link();
  doubtMacroArguments(index, input.files);
  doubtUnparsed(index, input.unparsed);
  index.lookup.forget();
  return index;
}

/** Tells whether these files load the part of the standard library that defines a top-level name. */
function requirementsOf(files: readonly IndexedFile[]): (key: string) => boolean {
  const libraries = new Set<string>();
  for (const { facts } of files)
    for (const { name, args } of facts.calls) if (name === "require") libraries.add(textOf(args[0]) ?? "");
  const loadsRails = [...libraries].some((library) => /^(rails|active_)/.test(library));
  return (key) => libraries.has(key.toLowerCase()) || (loadsRails && LOADED_BY_RAILS.test(key));
}

/** A namespace that nothing defines is a module if a gem's autoloader has a directory for it. */
function nameGemDirectories(index: ConstantIndex, file: IndexedFile): void {
  for (const definition of file.facts.definitions.filter(isCompact)) {
    const directories = file.path.replaceAll("_", "").split(/[/\\]/).slice(0, -1);
    let outer = index.constantOf(definition)?.namespace;
    for (; outer && outer.key.toLowerCase() === directories.pop(); outer = outer.namespace)
      if (outer.origin === "unseen" && outer.kind === "unknown") outer.kind = "module";
  }
}

function declare(index: ConstantIndex, name: string, kind: Kind, origin: Origin): Constant {
  let namespace = index.root;
  for (const key of segmentsOf(namespaceOf(name))) {
    namespace = index.real(namespace.member(key) ?? addUnseen(namespace, key, "unknown", "unseen"));
  }
  const key = lastSegment(name);
  const existing = namespace.member(key);
  return (
    existing ?? (origin === "directory" ? namespace.add(key, kind, origin) : addUnseen(namespace, key, kind, origin))
  );
}

function addUnseen(namespace: Constant, key: string, kind: Kind, origin: Origin): Constant {
  return Object.assign(namespace.add(key, kind, origin), { hasUnseenMembers: true });
}

/** A namespace that the project shares with a gem may hold more than the project shows, and so may its directories. */
function markUnseen(constant: Constant, kind: "module" | "unknown"): void {
  constant.hasUnseenMembers = true;
  if (constant.origin === "directory") constant.kind = kind;
  for (const member of constant.members()) if (member.origin === "directory") markUnseen(member, kind);
}
