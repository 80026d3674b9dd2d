import type { Change } from "../../changes/change.js";
import type { Wrapper } from "../../changes/wrappers.js";
import { isBuiltin } from "../../constants/constant.js";
import { defaultForm } from "../../project/config/form.js";
import { isWithin, joinName, namespaceOf, segmentsOf } from "../../ruby/names.js";
import { groupBy } from "../../support/collections.js";
import type { Renaming } from "../renaming.js";
import { emptiedWrappers } from "./emptied.js";
import { hasOwnLines } from "./lines.js";
import { around, isType, namesDownTo, type Declaration, type Outline } from "./outline.js";
import type { SignatureSet } from "./signature-set.js";

/** How a declaration is written after the rename. */
export interface Placement {
  path: string;
  wrappers: Wrapper[];
  /** The new names of the scopes around it, its wrappers included, innermost first. */
  nesting: string[];
  /** The declaration that it is taken out of, and put below. */
  below?: Declaration;
  change?: Change;
}

/** Decides where each declaration goes, and which wrappers it needs there. */
export class Placements {
  readonly emptied: ReadonlySet<Declaration>;
  /** The namespaces that new wrappers declare. */
  private readonly added = new Set<string>();
  private readonly placed = new Map<Declaration, Placement>();
  private readonly byNewName: Map<string, Declaration[]>;

  constructor(
    private readonly renaming: Renaming,
    private readonly set: SignatureSet,
  ) {
    this.emptied = emptiedWrappers(renaming, set);
    const all = [...set.outlines, ...set.generated].flatMap(({ declarations }) => declarations);
    this.byNewName = groupBy(
      all.filter((each) => !this.emptied.has(each)),
      ({ name }) => renaming.names.newName(name),
    );
    for (const outline of set.outlines)
      for (const each of outline.declarations)
        if (!this.emptied.has(each)) this.placed.set(each, this.place(outline, each));
  }

  /** Nothing, for a wrapper that goes. */
  of(declaration: Declaration | undefined): Placement | undefined {
    return declaration && this.placed.get(declaration);
  }

  /** The new names of the scopes around the body of a declaration, innermost first. */
  inside(declaration: Declaration | undefined): string[] {
    if (!declaration) return [];
    const placement = this.of(declaration);
    return placement ? [this.newName(declaration), ...placement.nesting] : this.inside(declaration.parent);
  }

  /** The declarations that will have this name. */
  named(newName: string): readonly Declaration[] {
    return this.byNewName.get(newName) ?? [];
  }

  /** Whether any type will be declared directly inside this namespace. */
  hasMembers(newName: string): boolean {
    const types = [...this.byNewName].flatMap(([name, declarations]) => (declarations.some(isType) ? name : []));
    return [...types, ...this.added].some((name) => namespaceOf(name) === newName);
  }

  private newName({ name }: Declaration): string {
    return this.renaming.names.newName(name);
  }

  private place({ file }: Outline, declaration: Declaration): Placement {
    const { name, parent, written } = declaration;
    const newName = this.newName(declaration);
    const outer = around(declaration).filter((each) => !this.emptied.has(each));
    const change = [declaration, ...outer].flatMap((each) => this.renaming.names.renameOf(each.name) ?? [])[0]?.change;
    const isDetached = joinName(parent?.name ?? "", written.path) !== name;
    if (!change || (isDetached && newName === name && written.path.startsWith("::")))
      return { path: written.path, wrappers: [], nesting: this.inside(parent) };

    const holder = outer.findIndex((each) => isWithin(namespaceOf(newName), this.newName(each)));
    const below = (holder < 0 ? outer : outer.slice(0, holder)).at(-1);
    const canLeave =
      !below ||
      (hasOwnLines(file.text, declaration) &&
        hasOwnLines(file.text, below) &&
        !outer.some((each) => this.of(each)?.below));
    // What cannot be taken out of its scope is named from the top level.
    const isRooted = isDetached || !canLeave;
    const nesting = this.inside(isRooted ? parent : outer[holder]);
    return {
      ...this.opening(declaration, nesting, isRooted),
      below: isRooted ? undefined : below,
      change,
    };
  }

  /** The wrappers and the path that lead from a scope to the declaration's new name. */
  private opening(declaration: Declaration, outer: string[], isRooted: boolean): Placement {
    const from = isRooted ? "" : (outer[0] ?? "");
    const namespaces = namesDownTo(namespaceOf(this.newName(declaration)));
    const wrapped = this.wrapped(declaration, namespaces.slice(segmentsOf(from).length), isRooted);
    const pathTo = (name: string, at: number): string => {
      const start = wrapped[at - 1] ?? from;
      return start === "" ? (isRooted ? "::" : "") + name : name.slice(start.length + "::".length);
    };
    for (const name of wrapped) this.added.add(name);
    return {
      path: pathTo(this.newName(declaration), wrapped.length),
      wrappers: wrapped.map((name, at) => ({ keyword: this.keywordFor(name), name: pathTo(name, at) })),
      nesting: [...[...wrapped].reverse(), ...outer],
    };
  }

  /** Those of the namespaces that get a wrapper. The others become part of a path, which declares nothing. */
  private wrapped({ name, written, kind }: Declaration, namespaces: string[], isRooted: boolean): string[] {
    const { names, project } = this.renaming;
    if (namespaceOf(names.newName(name)) === names.newName(namespaceOf(name))) return [];
    const form = names.renameOf(name)?.form ?? defaultForm(project, kind === "module" ? kind : "class");
    const isCompact = isRooted || form === "compact" || written.path.includes("::");
    return namespaces.filter((namespace) => {
      const declared = this.named(namespace);
      const constant = names.future(namespace);
      // To reopen a generic class is to repeat its type parameters, and those of Ruby's own classes are not known.
      if (declared.some((each) => each.isGeneric || each.kind === "alias") || (constant && isBuiltin(constant)))
        return false;
      const isInCode = this.set.language === "rbi" && constant !== undefined && constant.definitions.length > 0;
      return !isCompact || !(declared.length > 0 || isInCode);
    });
  }

  private keywordFor(newName: string): Wrapper["keyword"] {
    const { names, project } = this.renaming;
    const constant = names.future(newName);
    const kind = this.named(newName)[0]?.kind ?? (constant && project.index.real(constant).kind);
    return kind === "class" ? kind : "module";
  }
}
