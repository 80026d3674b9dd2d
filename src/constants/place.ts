import { opensNamespace, TOP_LEVEL, type Definition } from "../ruby/facts/facts.js";
import { isTestPath } from "../ruby/file-roles.js";
import { lastSegment, segmentsOf } from "../ruby/names.js";
import type { ConstantIndex } from "./constant-index.js";
import {
  isBuiltin,
  unseenConstant,
  type Constant,
  type IndexedFile,
  type Kind,
  type Scope,
  type Site,
} from "./constant.js";
import { existsAt, type Moment, type Resolution } from "./lookup.js";

/**
 * How far to go to find the namespace of a definition. Each step is tried only when the ones before it
 * place nothing more, since a later definition may still change the answer.
 */
const EFFORTS = ["direct", "aliases", "lookup", "unseen", "anything"] as const;
type Effort = (typeof EFFORTS)[number];

/** Gives every definition its constant. `link` brings aliases and ancestors up to date. */
export function placeDefinitions(index: ConstantIndex, files: readonly IndexedFile[], link: () => void): void {
  let pending: Site[] = files.flatMap((file) => file.facts.definitions.map((definition) => ({ file, definition })));
  const placer = new Placer(index, pending);
  let linkedAt = Infinity;
  for (let step = 0; pending.length > 0 && step < EFFORTS.length;) {
    const effort = EFFORTS[step] ?? "anything";
    // Linking is the costly part, so it is done for aliases once, and again only before a lookup that may need it.
    if ((effort === "lookup" || (effort === "aliases" && linkedAt === Infinity)) && pending.length < linkedAt) {
      link();
      linkedAt = pending.length;
    }
    index.lookup.forget();
    placer.expect(effort === "unseen" ? pending : []);
    const left = pending.filter((site) => !placer.place(site, effort));
    step = left.length < pending.length ? 0 : step + 1;
    pending = left;
  }
}

/** When a definition runs, if that is while its file loads. */
export function momentOfSite({ file, definition }: Site): Moment | undefined {
  return definition.position === "body" ? { file, offset: definition.start } : undefined;
}

/** What the `A` of `class A::B` reaches. A namespace further down in the file counts only if there is no other. */
export function resolveOwner(index: ConstantIndex, site: Site, path: string, scope: Scope): Resolution {
  const resolution = index.lookup.resolve(path, scope, momentOfSite(site));
  return resolution.constant ? resolution : index.resolvePath(path, scope);
}

class Placer {
  private readonly aliasNames: Set<string>;
  private expectedNames = new Set<string>();

  constructor(
    private readonly index: ConstantIndex,
    sites: Site[],
  ) {
    this.aliasNames = new Set(
      sites.filter((site) => site.definition.creates === "alias").map((site) => site.definition.name),
    );
  }

  expect(sites: Site[]): void {
    this.expectedNames = new Set(sites.map(({ definition }) => definition.name));
  }

  place(site: Site, effort: Effort): boolean {
    const { file, definition } = site;
    const outer = this.scope(file, definition.scope);
    // `class Store` may reopen what `Store = Shop` names, so it waits for the assignment.
    if (!outer || (effort === "direct" && opensNamespace(definition) && this.aliasNames.has(definition.name)))
      return false;
    const owner = this.owner(site, outer, effort);
    if (!owner) return false;

    const constant = definition.form === "singleton" ? owner.singleton() : this.define(owner, site);
    const opened = opensNamespace(definition) ? this.index.real(constant) : constant;
    const isLost = opened.origin === "unseen" && opened !== constant;
    this.index.placements.set(definition, { constant, scope: { constant: isLost ? constant : opened, parent: outer } });
    if (definition.form === "singleton") constant.definitions.push(site);
    return true;
  }

  private scope(file: IndexedFile, index: number): Scope | undefined {
    const definition = index === TOP_LEVEL ? undefined : file.facts.definitions[index];
    return definition ? this.index.placements.get(definition)?.scope : this.index.topLevel;
  }

  private owner(site: Site, outer: Scope, effort: Effort): Constant | undefined {
    const { file, definition } = site;
    const { owner } = definition;
    if (!owner) return outer.constant;
    if (owner.is === "definition") return this.scope(file, owner.index)?.constant;
    if (owner.is !== "constant") return unseenConstant("<computed>");

    if (effort === "direct" || effort === "aliases") {
      const start = owner.path.startsWith("::") ? this.index.root : outer.constant;
      const found = segmentsOf(owner.path).reduce<Constant | undefined>((namespace, key) => {
        const member = namespace?.member(key);
        return member?.kind === "alias" ? undefined : member;
      }, start);
      return found && (start === this.index.root || existsAt(found, momentOfSite(site))) ? found : undefined;
    }
    const { constant, steps } = resolveOwner(this.index, site, owner.path, outer);
    if (constant) return this.namespaceBehind(constant);
    const missing = segmentsOf(owner.path).slice(steps.length);
    if (effort === "lookup" || (effort === "unseen" && this.expectedNames.has(missing[0] ?? ""))) return undefined;
    const last = steps.at(-1);
    return missing.reduce(
      (namespace, key) => Object.assign(namespace.add(key, "unknown", "unseen"), { hasUnseenMembers: true }),
      last ? this.namespaceBehind(last) : this.index.root,
    );
  }

  private namespaceBehind(constant: Constant): Constant {
    const real = this.index.real(constant);
    return real.namespace || real === this.index.root ? real : constant;
  }

  private define(owner: Constant, site: Site): Constant {
    const { definition, file } = site;
    const origin = file.gem ? "gem" : "project";
    let constant = owner.member(definition.name);
    if (!constant || (!file.gem && this.replacesLibrary(constant, definition))) {
      constant = owner.add(definition.name, definition.creates, origin);
    } else if (constant.origin === "directory" || constant.origin === "unseen") {
      Object.assign(constant, { kind: definition.creates, origin, hasUnseenMembers: false });
    } else {
      constant.kind = mergeKinds(constant.kind, definition);
      if (file.gem && constant.origin === "project") constant.origin = "gem";
    }
    if (computesValue(site)) constant.isComputed ||= !isBuiltin(constant) && constant.origin !== "assumed";
    constant.definitions.push(site);
    return constant;
  }

  /** A project's `class Monitor < ApplicationRecord` is its own class: it cannot have loaded the library's. */
  private replacesLibrary(constant: Constant, definition: Definition): boolean {
    if (!isBuiltin(constant) || constant.origin === "core" || constant.namespace !== this.index.root) return false;
    if (!opensNamespace(definition) || constant.definitions.length > 0) return false;
    if (constant.kind !== definition.creates) return constant.kind !== "alias";
    const superclass = this.index.hierarchy.superclass(constant);
    return definition.base !== undefined && lastSegment(definition.base) !== (superclass?.key || "Object");
  }
}

/** What a test sets as it runs does not count: that is a stub, in the place of the real constant for a while. */
function computesValue({ file, definition: { creates, form, position } }: Site): boolean {
  if (creates !== "unknown" || (form !== "assignment" && form !== "const_set")) return false;
  return position === "body" || !isTestPath(file.path);
}

function mergeKinds(known: Kind, definition: Definition): Kind {
  const given = definition.creates;
  if (known === given || given === "unknown" || known === "conflict") return known;
  if (known === "unknown" || known === "value") return given;
  if (given === "value") return known;
  // `Store = Shop` and `module Store` agree.
  if (known === "alias" || given === "alias") return known;
  return "conflict";
}
