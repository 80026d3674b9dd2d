import type { Change } from "../changes/change.js";
import type { Renaming } from "../changes/renaming.js";
import { mainSite } from "../project/sites.js";
import { isBlock, keywordFor, type Wrapper } from "../changes/wrappers.js";
import type { Constant } from "../constants/constant.js";
import type { SourceFile } from "../project/source-file.js";
import { opensNamespace, ReferenceFlag, type Definition } from "../ruby/facts.js";
import { lineEnd } from "../ruby/lines.js";
import { isWithin, joinName, lastSegment, namespaceOf, segmentsOf } from "../ruby/names.js";
import { groupBy } from "../support.js";

/** A definition that has to be opened from another namespace than the one that it is written in. */
export interface Relocation {
  file: SourceFile;
  definition: Definition;
  constant: Constant;
  newName: string;
  change: Change;
  /** The scopes around it that do not lead to its new namespace, innermost first. */
  leaves: Definition[];
  /** The new name of the nearest scope around it that does. */
  anchor: string;
}

/** Gives each definition of a renamed constant its new last segment, and returns those that need more than that. */
export function renameDefinitions(renaming: Renaming): Relocation[] {
  const { project, names } = renaming;
  const relocations: Relocation[] = [];
  for (const file of project.files) {
    for (const definition of file.facts.definitions) {
      const renamed =
        opensNamespace(definition) || definition.form === "assignment"
          ? renaming.of(project.index.constantOf(definition))
          : undefined;
      if (!renamed || renamed.newName.includes("<")) continue;
      const { constant, newName, change } = renamed;
      const { owner, pathStart, nameStart, name } = definition;
      const namespace = namespaceOf(newName);
      const keepsNamespace = namespace === names.newName(namespaceOf(constant.name));
      const steps =
        owner?.is === "constant"
          ? project.index.resolvePath(owner.path, project.index.scope(file, definition.scope)).steps
          : [];
      // A compact definition that lands in another namespace comes out nested.
      const isRenested =
        opensNamespace(definition) && steps.some((step) => names.renameOf(step.name)?.from === step.name);
      const isRelocated = !keepsNamespace || isRenested;
      const span = { start: isRelocated ? pathStart : nameStart, end: nameStart + name.length };

      if (isRelocated && owner && definition.form === "assignment") {
        renaming.edit(change, file.path, span, `${definition.scope < 0 ? "" : "::"}${newName}`);
        continue;
      }
      if (file.text.slice(span.start, span.end) !== lastSegment(newName))
        renaming.edit(change, file.path, span, lastSegment(newName));
      if (!isRelocated) continue;
      const leaves: Definition[] = [];
      let anchor = "";
      for (let scope = file.facts.definitions[definition.scope]; scope; scope = file.facts.definitions[scope.scope]) {
        const scopeName = names.newName(project.index.constantOf(scope)?.name ?? "");
        if (opensNamespace(scope) && isWithin(namespace, scopeName)) {
          anchor = scopeName;
          break;
        }
        leaves.push(scope);
      }
      relocations.push({ file, definition, constant, newName, change, leaves, anchor });
    }
  }
  return relocations;
}

/** The scopes that hold nothing but what leaves them, and that nobody will miss. */
export function hollowScopes(renaming: Renaming, relocations: readonly Relocation[]): Set<Definition> {
  const { project } = renaming;
  const leaving = new Map<Definition, Set<Definition>>();
  const files = new Map<Definition, SourceFile>();
  for (const { file, definition, leaves } of relocations) {
    leaves.forEach((scope, at) => {
      leaving.set(scope, (leaving.get(scope) ?? new Set()).add(leaves[at - 1] ?? definition));
      files.set(scope, file);
    });
  }
  const needed = new Set<Definition>();
  const isHollow = (scope: Definition): boolean => {
    const inside = [...(leaving.get(scope) ?? [])];
    const file = files.get(scope);
    const constant = project.index.constantOf(scope);
    if (!file || !constant || needed.has(scope) || !opensNamespace(scope) || renaming.of(constant)) return false;
    const isPlain =
      (isBlock(file, scope) && inside.every((each) => isBlock(file, each))) ||
      scope.end <= lineEnd(file.text, scope.start);
    const onlyWraps = scope.base === undefined || mainSite(project, constant)?.definition !== scope;
    const allLeave =
      inside.length === scope.statements &&
      inside.every((each) => each.position === "body" && (!leaving.has(each) || isHollow(each)));
    return isPlain && onlyWraps && allLeave && project.layout.autoloaded(file.path)?.name !== constant.name;
  };

  const vanishing = [
    ...groupBy([...leaving.keys()].filter(isHollow), (scope) => project.index.constantOf(scope)),
  ].filter(
    ([constant, scopes]) =>
      constant?.definitions.length === scopes.length &&
      (constant.origin === "project" || constant.origin === "directory"),
  );
  const used = vanishing.length > 0 ? referencedConstants(renaming) : new Set();
  for (const [constant, scopes] of vanishing) {
    const keepsMembers = constant?.members().some((member) => !renaming.of(member)) ?? false;
    if (keepsMembers ? !constant?.hasDirectory : used.has(constant)) for (const scope of scopes) needed.add(scope);
  }
  return new Set([...leaving.keys()].filter(isHollow));
}

function referencedConstants({ project }: Renaming): Set<Constant | undefined> {
  const used = new Set<Constant | undefined>();
  for (const file of project.files) {
    for (const reference of file.facts.references) {
      if (!(reference.flags & ReferenceFlag.namespace)) used.add(project.index.resolve(file, reference).constant);
    }
  }
  return used;
}

/** The wrappers that lead from the namespace `from` to the namespace `to`, both by their new names. */
export function wrappersBetween(
  renaming: Renaming,
  from: string,
  to: string,
  at: Pick<Relocation, "file" | "change"> & { offset: number },
): Wrapper[] {
  let name = from;
  return segmentsOf(to)
    .slice(segmentsOf(from).length)
    .map((key) => {
      name = joinName(name, key);
      const existing = renaming.future(name);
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
