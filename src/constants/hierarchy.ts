import type { Mixin } from "../ruby/facts/facts.js";
import type { Builtins } from "./builtins.js";
import { unseenConstant, type Constant } from "./constant.js";

/** Aliases, superclasses and mixins, put in the order in which Ruby searches them. */
export class Hierarchy {
  private readonly chains = new Map<Constant, Constant[]>();

  constructor(private readonly builtins: Builtins) {}

  /** Drops what was worked out, after the links between constants have changed. */
  forget(): void {
    this.chains.clear();
  }

  /** The class or module behind any aliases. */
  real(constant: Constant): Constant {
    let real = constant;
    for (let steps = 0; real.kind === "alias" && steps < 32; steps++) {
      real = real.aliasOf ?? this.builtins.ancestryOf(real)?.aliasOf ?? unseenConstant(real.name);
    }
    return real;
  }

  superclass(constant: Constant): Constant | undefined {
    const { attached } = constant;
    if (attached) {
      if (attached.kind === "module") return this.builtins.find("Module");
      const inherited = this.superclass(attached);
      return inherited ? inherited.singleton() : this.builtins.find("Class");
    }
    const builtin = this.builtins.ancestryOf(constant);
    if (builtin) return builtin.superclass;
    return constant.superclass ?? (constant.kind === "module" ? undefined : this.builtins.root);
  }

  /** The constant and then its superclasses. */
  lineage(constant: Constant): Constant[] {
    const lineage: Constant[] = [];
    for (let at: Constant | undefined = constant; at && !lineage.includes(at); at = this.superclass(at))
      lineage.push(at);
    return lineage;
  }

  /** As `Module#ancestors`. */
  ancestors(constant: Constant): Constant[] {
    return this.lineage(constant).flatMap((each) => this.chain(each));
  }

  /** The ancestors that this constant adds to those of its superclass: itself, between its mixins. */
  chain(constant: Constant): Constant[] {
    let chain = this.chains.get(constant);
    if (chain) return chain;
    // Stands in while the chain is worked out, so that a cycle in broken code ends.
    this.chains.set(constant, (chain = [constant]));
    const holder = constant.attached ?? constant;
    if (holder.mixins.length === 0 && !this.builtins.ancestryOf(holder)?.mixins.length) return chain;
    const included = this.mixedIn(constant, constant.attached ? "extend" : "include");
    const prepended = constant.attached ? [] : this.mixedIn(constant, "prepend");
    const inherited = included.length > 0 ? this.lineage(constant).slice(1) : [];
    const isInherited = (module: Constant): boolean => inherited.some((parent) => this.chain(parent).includes(module));
    chain = [
      ...this.linearize(prepended, () => false),
      constant,
      ...this.linearize(included, (module) => module === constant || isInherited(module)),
    ];
    this.chains.set(constant, chain);
    return chain;
  }

  /** The modules given to `include`, `prepend` or `extend`, in the order in which Ruby mixes them in. */
  mixedIn(constant: Constant, how: Mixin["how"]): Constant[] {
    const holder = constant.attached ?? constant;
    const mixins = [...(this.builtins.ancestryOf(holder)?.mixins ?? []), ...holder.mixins];
    return mixins.filter((mixin) => mixin.how === how).map((mixin) => mixin.module);
  }

  private linearize(modules: Constant[], isPresent: (module: Constant) => boolean): Constant[] {
    const order: Constant[] = [];
    for (const module of modules) {
      let insertAt = 0;
      for (const ancestor of this.chain(module)) {
        const existing = order.indexOf(ancestor);
        if (existing >= 0) insertAt = Math.max(insertAt, existing + 1);
        else if (!isPresent(ancestor)) order.splice(insertAt++, 0, ancestor);
      }
    }
    return order;
  }
}
