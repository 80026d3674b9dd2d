import {
  COMPUTED,
  type Call,
  type Definition,
  type Facts,
  type Hook,
  type Mixin,
  type Subject,
} from "../ruby/facts/facts.js";
import { isTestPath } from "../ruby/file-roles.js";
import { withoutRoot } from "../ruby/names.js";
import { flatten, isText } from "../ruby/tree/values.js";
import { cached, memoized } from "../support/memo.js";
import type { ConstantIndex } from "./constant-index.js";
import { unseenConstant, type Constant, type IndexedFile, type MixedModule, type Scope } from "./constant.js";
import type { Moment } from "./lookup.js";

/** What a module does to each class that sets off one of its hooks. */
type HookAction = (host: Constant) => void;

const HOOK_OF: Record<Mixin["how"], Hook> = { include: "included", prepend: "prepended", extend: "extended" };
const MARKS_MEMBERS = /^(private_constant|public_constant|remove_const)$/;
const MAX_PASSES = 6;

/** The facts of a file that linking reads. It makes several passes for each index, so they are picked out once. */
const linksOf = memoized(({ definitions, computedNames, calls }: Facts) => ({
  based: definitions.filter((definition): definition is Definition & { base: string } => definition.base !== undefined),
  hosted: definitions.filter(({ form, owner }) => form !== "singleton" && owner?.is === "host"),
  marks: calls.filter(({ name }) => MARKS_MEMBERS.test(name)),
  patterns: computedNames.map((name) => ({
    ...name,
    pattern: new RegExp(`^${name.pieces.map((piece) => piece.replace(/[^\p{L}\p{N}_]/gu, ".")).join(".*")}$`),
  })),
}));

type LinkedFile = ReturnType<typeof linksOf> & { file: IndexedFile };

/**
 * Resolves aliases, superclasses and mixins. Each may be named through another, so this repeats
 * until the links stay as they are.
 */
export class Linker {
  private readonly unseen = new Map<string, Constant>();
  private mixins = new Map<Constant, Constant["mixins"]>();
  private hooks = new Map<Constant, { hook: Hook; action: HookAction }[]>();
  private concerns = new Map<Constant, Constant[]>();
  private subclasses: Constant[] = [];
  private changed = false;
  private readonly withBases: LinkedFile[];
  private readonly withMixins: LinkedFile[];

  constructor(
    private readonly index: ConstantIndex,
    files: readonly IndexedFile[],
  ) {
    const linked = files.map((file) => ({ file, ...linksOf(file.facts) }));
    this.withBases = linked.filter(({ based }) => based.length > 0);
    this.withMixins = linked.filter(
      ({ file, hosted, marks, patterns }) =>
        file.facts.mixins.length + hosted.length + marks.length + patterns.length > 0,
    );
  }

  link(): void {
    this.index.hierarchy.forget();
    for (let pass = 0; pass < MAX_PASSES; pass++) if (!this.pass()) break;
  }

  /** Returns whether any link changed. */
  private pass(): boolean {
    const previous = this.mixins;
    this.changed = false;
    this.mixins = new Map();
    this.hooks = new Map();
    this.concerns = new Map();
    this.index.lookup.forget();
    this.index.floating.clear();

    this.linkBases();
    const mixings: (() => void)[] = [];
    for (const linked of this.withMixins) this.readFile(linked, mixings);
    for (const mix of mixings) mix();
    this.runInheritedHooks();

    for (const constant of previous.keys()) if (!this.mixins.has(constant)) this.setMixins(constant, []);
    for (const [constant, mixins] of this.mixins) this.setMixins(constant, mixins);
    if (this.changed) this.index.hierarchy.forget();
    this.index.lookup.forget();
    return this.changed;
  }

  private setMixins(constant: Constant, mixins: Constant["mixins"]): void {
    const isSame =
      mixins.length === constant.mixins.length &&
      mixins.every((mixin, at) => mixin.module === constant.mixins[at]?.module);
    this.changed ||= !isSame;
    constant.mixins = mixins;
  }

  private linkBases(): void {
    const linked = new Set<Constant>();
    this.subclasses = [];
    for (const { file, based } of this.withBases) {
      for (const definition of based) {
        const placement = this.index.placements.get(definition);
        if (!placement) continue;
        const { constant, scope } = placement;
        const moment: Moment = { file, offset: definition.nameStart, defining: constant };
        const property = definition.creates === "alias" ? "aliasOf" : "superclass";
        const base = this.find(definition.base, scope.parent ?? scope, moment, "the superclass of", constant);
        if (linked.has(constant)) {
          const first = constant[property];
          if (first && first !== base && base !== constant && !constant.rivalBases?.includes(base))
            (constant.rivalBases ??= []).push(base);
          continue;
        }
        linked.add(constant);
        if (property === "superclass") this.subclasses.push(constant);
        constant.rivalBases = undefined;
        this.changed ||= constant[property] !== base;
        constant[property] = base;
      }
    }
  }

  private find(path: string, scope: Scope, moment: Moment | undefined, role: string, of: Constant): Constant {
    const resolution = path === COMPUTED ? undefined : this.index.lookup.resolve(path, scope, moment);
    if (resolution?.constant) return this.index.real(resolution.constant);
    const name = resolution?.target ?? `${role} ${of.label}`;
    const unseen = this.unseen.get(name) ?? unseenConstant(name);
    this.unseen.set(name, unseen);
    return unseen;
  }

  /** Takes in the file's hooks and declarations, and adds its mixins to those to be made once every hook is known. */
  private readFile({ file, hosted, marks, patterns }: LinkedFile, mixings: (() => void)[]): void {
    const onSubject = (scope: number, subject: Subject, action: HookAction): boolean => {
      const holder =
        subject.is === "host"
          ? this.index.scope(file, subject.index).constant
          : this.index.subject(file, scope, subject);
      if (!holder) return false;
      if (subject.is !== "host") mixings.push(() => action(holder));
      else this.hooks.set(holder, [...(this.hooks.get(holder) ?? []), { hook: subject.hook, action }]);
      return true;
    };

    for (const mixin of file.facts.mixins) {
      const scope = this.index.scope(file, mixin.scope);
      const own = scope.constant.attached ?? scope.constant;
      const module = mixin.path === "self" ? own : this.find(mixin.path, scope, undefined, "a module mixed into", own);
      if (mixin.how === "extend" && withoutRoot(module.name) === "ActiveSupport::Concern") this.concerns.set(own, []);
      const isPlaced = onSubject(mixin.scope, mixin.into, (host) =>
        this.mix(host, mixin.how, module, mixin.into.is === "host" ? undefined : { file, mixin }),
      );
      if (!isPlaced && mixin.into.is === "unknown" && mixin.how !== "extend") {
        for (const member of module.members()) this.index.floating.set(member.key, module);
      }
    }
    for (const definition of hosted) {
      const { owner, name, creates } = definition;
      if (!owner) continue;
      onSubject(definition.scope, owner, (host) => {
        if (host.member(name)) return;
        host.add(name, creates === "alias" ? "unknown" : creates, "project").definitions.push({ file, definition });
        this.changed = true;
      });
    }
    for (const { scope, owner, pattern, lastResort = false, lexicalOnly = false } of patterns) {
      onSubject(scope, owner, (host) => {
        const isKnown = host.computedNames?.some(
          (known) =>
            known.pattern.source === pattern.source &&
            known.lastResort === lastResort &&
            known.lexicalOnly === lexicalOnly,
        );
        if (!isKnown) (host.computedNames ??= []).push({ pattern, lastResort, lexicalOnly });
      });
    }
    for (const call of marks) this.markMembers(file, call);
  }

  private markMembers(file: IndexedFile, call: Call): void {
    const holder = this.index.subject(file, call.scope, call.self);
    for (const argument of flatten(call.args)) {
      const member = isText(argument) ? holder?.member(argument.text) : undefined;
      if (member && call.name === "remove_const") member.isRemoved ||= !call.inMethod && !isTestPath(file.path);
      else if (member) member.isPrivate = call.name === "private_constant";
      else if (!isText(argument) && call.name === "private_constant" && !call.inMethod)
        for (const each of holder?.members() ?? []) each.mayBePrivate = true;
    }
  }

  private mix(target: Constant, written: Mixin["how"], module: Constant, site?: MixedModule["site"]): void {
    // No lookup passes through what a singleton class extends, and Sorbet's macros bring no constants with them.
    if (written === "extend" && (target.attached ?? /^(::)?T::(Sig|Helpers)$/.test(module.name))) return;
    // `include` in `class << self` is `extend`.
    const host = target.attached ?? target;
    const how = target.attached ? "extend" : written;
    const mixins = this.mixins.get(host) ?? [];
    this.mixins.set(host, mixins);
    const known = mixins.find((mixin) => mixin.module === module && mixin.how === how);
    if (known?.site?.mixin.conditional) known.site = site;
    if (known) return;

    const dependencies = how === "extend" ? undefined : this.concerns.get(module);
    const hostDependencies = dependencies && this.concerns.get(host);
    // A concern does not include another. It passes it on to the class that includes both.
    if (hostDependencies) {
      if (!this.dependsOn(module, host)) hostDependencies.push(module);
      return;
    }
    for (const dependency of dependencies ?? []) this.mix(host, how, dependency, site);
    mixins.push({ how, module, site });
    const classMethods = dependencies && module.member("ClassMethods");
    if (classMethods) this.mix(host, "extend", classMethods);
    this.runHooks(module, HOOK_OF[how], host);
  }

  private dependsOn(concern: Constant, other: Constant): boolean {
    return concern === other || (this.concerns.get(concern)?.some((next) => this.dependsOn(next, other)) ?? false);
  }

  private runHooks(module: Constant, hook: Hook, host: Constant): void {
    for (const each of this.hooks.get(module) ?? []) if (each.hook === hook) each.action(host);
  }

  private runInheritedHooks(): void {
    if (![...this.hooks.values()].some((hooks) => hooks.some(({ hook }) => hook === "inherited"))) return;
    const hookHolders = new Map<Constant, Constant[]>();
    const holdersAbove = (superclass: Constant): Constant[] =>
      this.index.hierarchy
        .lineage(superclass)
        .flatMap((parent) => [
          parent,
          ...(this.mixins.get(parent) ?? []).flatMap(({ how, module }) => (how === "extend" ? module : [])),
        ])
        .filter((holder) => this.hooks.has(holder));
    for (const constant of this.subclasses) {
      for (const holder of cached(hookHolders, constant.superclass ?? this.index.root, holdersAbove))
        this.runHooks(holder, "inherited", constant);
    }
  }
}
