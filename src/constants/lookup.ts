import { joinName, segmentsOf } from "../ruby/names.js";
import type { Constant, IndexedFile, Scope } from "./constant.js";
import type { Hierarchy } from "./hierarchy.js";

/** What a constant path reaches. */
export interface Resolution {
  /** The constant that the whole path reaches, if it is known. */
  constant?: Constant;
  /** The constant for each segment, up to the first that is not known. */
  steps: Constant[];
  /** The full name of what it reaches. For an unknown constant, the name that it must have. */
  target: string;
  /** Classes and modules searched on the way that may hold the first segment without showing it. */
  doubts: readonly Constant[];
}

/** A moment while a file loads. What the file defines further down does not exist yet. */
export interface Moment {
  file: IndexedFile;
  offset: number;
  /** The class whose superclass is being looked up, which cannot be that class itself. */
  defining?: Constant;
  /** A constant to take as not there. */
  absent?: Constant;
}

/** One place that Ruby searches. */
export interface SearchStep {
  constant: Constant;
  stage: "lexical" | "ancestor";
}

interface Found {
  constant?: Constant;
  doubts: readonly Constant[];
  reachedObject: boolean;
}

const NO_DOUBTS: readonly Constant[] = [];
/** Broken code may have superclasses in a circle. A search gives up after this many, which no real class has. */
const MAX_DEPTH = 200;
/**
 * A search branches at each class that has rival superclasses, so in a circle its work would double with each step.
 * A step to a rival therefore uses up a third of the depth, which allows three such steps in a row.
 */
const RIVAL_DEPTH = Math.ceil(MAX_DEPTH / 3);

/** Whether a class or module may have a constant of this name that the index does not show. */
function mayHide(holder: Constant, key: string, stage: SearchStep["stage"] | "missing"): boolean {
  const lastResort = stage === "missing";
  if (holder.hasUnseenMembers || holder.isComputed || holder.attached?.origin === "unseen") return !lastResort;
  if (!lastResort && key !== holder.key && holder.possibleKeys?.some((keys) => keys.has(key))) return true;
  if (!holder.computedNames) return false;
  for (const name of holder.computedNames) {
    if (name.lastResort === lastResort && (stage === "lexical" || !name.lexicalOnly) && name.pattern.test(key))
      return true;
  }
  return false;
}

/** Whether a constant is defined by then. What another file defines is taken to be loaded. */
export function existsAt(constant: Constant, moment: Moment | undefined): boolean {
  if (!moment) return true;
  if (constant === moment.defining || constant === moment.absent) return false;
  if (constant.origin !== "project" || constant.hasDirectory) return true;
  for (const { file, definition } of constant.definitions)
    if (file !== moment.file || definition.headerEnd < moment.offset) return true;
  return false;
}

/** Ruby's rules for finding a constant. */
export class Lookup {
  /** What each superclass and its ancestors hold, since thousands of classes share a few long chains. */
  private readonly inherited = new Map<Constant, Map<string, Found>>();
  /** Each path is split once. */
  private readonly segments = new Map<string, string[]>();

  constructor(
    private readonly root: Constant,
    private readonly hierarchy: Hierarchy,
    /** Modules that are mixed into classes that cannot be told, by the names of their constants. */
    private readonly floating: ReadonlyMap<string, Constant>,
  ) {}

  /** Drops what was found, after constants have been added or linked. */
  forget(): void {
    this.inherited.clear();
  }

  resolve(path: string, scope: Scope, moment?: Moment): Resolution {
    if (path.startsWith("::")) return this.resolveIn(this.root, path, moment);
    const keys = this.keysOf(path);
    const first = this.findBare(keys[0] ?? "", scope, moment);
    return this.follow(first, keys, first.reachedObject ? "" : "<nowhere>", moment);
  }

  /** Resolves `namespace::path`. */
  resolveIn(namespace: Constant, path: string, moment?: Moment): Resolution {
    const keys = this.keysOf(path);
    const constant = this.findQualified(namespace, keys[0] ?? "", moment);
    return this.follow({ constant, doubts: NO_DOUBTS, reachedObject: true }, keys, namespace.name, moment);
  }

  /** Every place that Ruby searches for a bare name, in order. */
  searchOrder(scope: Scope): SearchStep[] {
    const steps: SearchStep[] = [];
    for (let at = scope; at.parent; at = at.parent) steps.push({ constant: at.constant, stage: "lexical" });
    const ancestors = this.hierarchy.ancestors(scope.constant);
    if (scope.constant.kind === "module") ancestors.push(...this.hierarchy.ancestors(this.root));
    for (const constant of ancestors) {
      if (!steps.some((step) => step.constant === constant)) steps.push({ constant, stage: "ancestor" });
    }
    return steps;
  }

  private keysOf(path: string): readonly string[] {
    let keys = this.segments.get(path);
    if (!keys) this.segments.set(path, (keys = segmentsOf(path)));
    return keys;
  }

  private follow(first: Found, keys: readonly string[], namespace: string, moment: Moment | undefined): Resolution {
    const steps: Constant[] = [];
    for (let step = first.constant; step;) {
      steps.push(step);
      const key = keys[steps.length];
      if (key === undefined) return { constant: step, steps, target: step.name, doubts: first.doubts };
      step = this.findQualified(this.hierarchy.real(step), key, moment);
    }
    const last = steps.at(-1);
    const known = last ? this.hierarchy.real(last).name : namespace;
    return { steps, target: joinName(known, keys.slice(steps.length).join("::")), doubts: first.doubts };
  }

  private findBare(key: string, scope: Scope, moment: Moment | undefined): Found {
    let doubts = NO_DOUBTS;
    for (let at = scope; at.parent; at = at.parent) {
      const constant = at.constant.member(key);
      if (constant && existsAt(constant, moment)) return { constant, doubts, reachedObject: false };
      if (mayHide(at.constant, key, "lexical")) doubts = [...doubts, at.constant];
    }
    let found = this.findInherited(scope.constant, key, moment);
    if (
      !found.constant &&
      (scope.constant.kind === "module" || (!found.reachedObject && this.delegates(scope.constant)))
    ) {
      if (found.doubts.length > 0) doubts = doubts.concat(found.doubts);
      found = this.findInherited(this.root, key, moment);
    }
    const floating = scope.parent && this.floating.get(key);
    if (floating && floating !== found.constant?.namespace) doubts = [...doubts, floating];
    if (!found.constant) {
      for (const holder of this.hierarchy.lineage(scope.constant))
        if (mayHide(holder, key, "missing")) doubts = [...doubts, holder];
    }
    return doubts.length === 0 ? found : { ...found, doubts: doubts.concat(found.doubts) };
  }

  /** A Delegator does not descend from Object, but its `const_missing` asks there. */
  private delegates(constant: Constant): boolean {
    return this.hierarchy.lineage(constant).some(({ name }) => name === "Delegator");
  }

  private findQualified(namespace: Constant, key: string, moment: Moment | undefined): Constant | undefined {
    const own = namespace.member(key);
    const constant = own && existsAt(own, moment) ? own : this.findInherited(namespace, key, moment).constant;
    // `String::Array` does not reach the top-level Array.
    return constant?.namespace === this.root && namespace !== this.root ? undefined : constant;
  }

  /** Searches the ancestors of `start`. */
  private findInherited(start: Constant, key: string, moment: Moment | undefined): Found {
    const found = this.searchChains(start, key, undefined, 0);
    return !found.constant || existsAt(found.constant, moment) ? found : this.searchChains(start, key, moment, 0);
  }

  /** Searches `start` with its mixins, and then its superclasses. `depth` is how far the search has come already. */
  private searchChains(start: Constant, key: string, moment: Moment | undefined, depth: number): Found {
    let doubts = NO_DOUBTS;
    const chain = this.hierarchy.chain(start);
    // Ruby looks in the class itself before its prepended modules, but not so in its superclasses.
    for (const holder of depth === 0 && chain[0] !== start ? [start, ...chain] : chain) {
      const constant = holder.member(key);
      if (constant && existsAt(constant, moment)) return { constant, doubts, reachedObject: start === this.root };
      // A hidden top-level constant is no doubt, as every spelling of the name would find it alike.
      // With `--assume`, the user vouches for an ancestor.
      if (start !== this.root && holder.origin !== "assumed" && mayHide(holder, key, "ancestor"))
        doubts = [...doubts, holder];
    }
    const superclass = this.hierarchy.superclass(start);
    if (!superclass || depth > MAX_DEPTH) return { doubts, reachedObject: start === this.root };

    let memo = this.inherited.get(superclass);
    if (!memo) this.inherited.set(superclass, (memo = new Map<string, Found>()));
    const found = (moment ? undefined : memo.get(key)) ?? this.searchChains(superclass, key, moment, depth + 1);
    if (!moment) memo.set(key, found);
    // Where definitions disagree on the superclass, the one that loads first decides, so each is searched.
    if (
      start.rivalBases?.some(
        (rival) => this.searchChains(rival, key, moment, depth + RIVAL_DEPTH).constant !== found.constant,
      )
    )
      doubts = [...doubts, start];
    if (doubts.length === 0 && start !== this.root) return found;
    return { ...found, doubts: doubts.concat(found.doubts), reachedObject: found.reachedObject || start === this.root };
  }
}
