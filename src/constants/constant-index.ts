import { ReferenceFlag, TOP_LEVEL, type Definition, type Reference, type Subject } from "../ruby/facts/facts.js";
import { segmentsOf } from "../ruby/names.js";
import { memoized } from "../support/memo.js";
import type { Builtins } from "./builtins.js";
import type { Constant, IndexedFile, Scope } from "./constant.js";
import { Hierarchy } from "./hierarchy.js";
import { existsAt, Lookup, type Moment, type Resolution } from "./lookup.js";

/** What one definition came to. */
export interface Placement {
  /** The constant that it names. */
  constant: Constant;
  /** The scope of its body, or for an assignment the scope that a `Class.new` block acts on. */
  scope: Scope;
}

/** Every constant of a project, and what each name in it reaches. */
export class ConstantIndex {
  /** `Object`, which holds the top-level constants. */
  readonly root: Constant;
  /** The scope of code outside every class and module. */
  readonly topLevel: Scope;
  /** @internal */ readonly hierarchy: Hierarchy;
  /** @internal */ readonly lookup: Lookup;
  /** @internal */ readonly floating = new Map<string, Constant>();
  /** @internal */ readonly placements = new Map<Definition, Placement>();
  private readonly resolutions = new Map<Scope, Map<string, Resolution>>();
  private ownConstants?: Set<Constant>;

  /** @internal */
  constructor(builtins: Builtins) {
    this.root = builtins.root;
    this.topLevel = { constant: this.root };
    this.hierarchy = new Hierarchy(builtins);
    this.lookup = new Lookup(this.root, this.hierarchy, this.floating);
  }

  /** The constant with this full name. */
  get(name: string): Constant | undefined {
    return segmentsOf(name).reduce<Constant | undefined>((outer, key) => outer?.member(key), this.root);
  }

  /** The classes, modules and values that the project defines, by its code or its directories. */
  all(): Constant[] {
    return [...(this.ownConstants ??= this.collectOwn())];
  }

  private collectOwn(): Set<Constant> {
    const constants = new Set<Constant>();
    for (const { constant } of this.placements.values()) {
      if (constant.key.startsWith("<") || constant.definitions.every(({ file }) => file.gem)) continue;
      constants.add(constant);
      for (let outer = constant.namespace; outer?.origin === "directory"; outer = outer.namespace) constants.add(outer);
    }
    return constants;
  }

  /** The constant that a definition creates or reopens. */
  constantOf(definition: Definition): Constant | undefined {
    return this.placements.get(definition)?.constant;
  }

  /** The scope with this number, as a reference or definition in the file gives it. */
  scope(file: IndexedFile, scope: number): Scope {
    const definition = scope === TOP_LEVEL ? undefined : file.facts.definitions[scope];
    return (definition && this.placements.get(definition)?.scope) ?? this.topLevel;
  }

  /** What a reference reaches. */
  resolve(file: IndexedFile, reference: Reference): Resolution {
    const scope = this.scope(file, reference.scope);
    if (reference.flags & ReferenceFlag.viaExpression)
      return { steps: [], target: `<computed>::${reference.path}`, doubts: [] };
    if (reference.flags & ReferenceFlag.viaSelf)
      return this.lookup.resolveIn(scope.constant.attached ?? scope.constant, reference.path);
    const { path } = reference;
    const loaded = this.resolveOnce(path, scope);
    const moment = this.momentOf(file, reference);
    // A moment only hides constants. If it hides none on the way to this one, the search goes the same way.
    const holds = !moment || (loaded.constant && loaded.steps.every((step) => existsAt(step, moment)));
    return holds ? loaded : this.lookup.resolve(path, scope, moment);
  }

  /** A plan asks about each reference in every round, and most paths occur many times in their scope. */
  private resolveOnce(path: string, scope: Scope): Resolution {
    let known = this.resolutions.get(scope);
    if (!known) this.resolutions.set(scope, (known = new Map<string, Resolution>()));
    let resolution = known.get(path);
    if (!resolution) known.set(path, (resolution = this.lookup.resolve(path, scope)));
    return resolution;
  }

  /** What a path such as `A::B` would reach if it were written in this scope. */
  resolvePath(path: string, scope: Scope = this.topLevel): Resolution {
    return this.lookup.resolve(path, scope);
  }

  /** The class or module behind any aliases. */
  real(constant: Constant): Constant {
    return this.hierarchy.real(constant);
  }

  /** As `Module#ancestors`. An ancestor that is not visible has the origin `unseen`. */
  ancestors(constant: Constant): Constant[] {
    return this.hierarchy.ancestors(constant);
  }

  /** The class or module that a call or mixin acts on, if it can be told. */
  subject(file: IndexedFile, scope: number, subject: Subject): Constant | undefined {
    if (subject.is === "definition") return this.scope(file, subject.index).constant;
    const constant =
      subject.is === "constant" ? this.resolvePath(subject.path, this.scope(file, scope)).constant : undefined;
    return constant && this.real(constant);
  }

  /** @internal */
  momentOf(file: IndexedFile, reference: Reference): Moment | undefined {
    const { flags, start: offset } = reference;
    if (!(flags & ReferenceFlag.superclass)) return flags & ReferenceFlag.deferred ? undefined : { file, offset };
    const definition = headerAround(file, offset);
    return {
      file,
      offset: flags & ReferenceFlag.deferred ? Infinity : offset,
      defining: definition && this.constantOf(definition),
    };
  }
}

const bySuperclassStart = memoized(
  (definitions: Definition[]) => new Map(definitions.map((each) => [each.superclassStart, each])),
);

/** The class whose superclass expression starts at `offset`. */
function headerAround({ facts: { definitions } }: IndexedFile, offset: number): Definition | undefined {
  // Most files have too few definitions to be worth a map.
  return definitions.length < 16
    ? definitions.find(({ superclassStart }) => superclassStart === offset)
    : bySuperclassStart(definitions).get(offset);
}
