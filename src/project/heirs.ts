import type { Constant } from "../constants/constant.js";
import type { Project } from "./project.js";
import { pushTo } from "../support/collections.js";
import { memoized } from "../support/memo.js";

/** Which classes have a class or module among their ancestors. */
export class Heirs {
  private readonly ofInstances = new Map<Constant, Constant[]>();
  private readonly ofClasses = new Map<Constant, Constant[]>();

  constructor({ index }: Project) {
    for (const constant of index.all()) {
      if (constant.kind === "value" || constant.kind === "alias") continue;
      for (const ancestor of index.ancestors(constant.singleton()))
        if (ancestor.kind === "module") pushTo(this.ofClasses, ancestor, constant);
      if (constant.kind !== "module")
        for (const ancestor of index.ancestors(constant)) pushTo(this.ofInstances, ancestor, constant);
    }
  }

  /** The classes that are this class, inherit from it, or include this module. */
  of(ancestor: Constant): readonly Constant[] {
    return this.ofInstances.get(ancestor) ?? [];
  }

  /** The classes and modules that are extended with this module. */
  extendedWith(module: Constant): readonly Constant[] {
    return this.ofClasses.get(module) ?? [];
  }

  /** The classes that inherit from this class, at any depth. */
  subclassesOf(parent: Constant): Constant[] {
    return this.of(parent).filter((each) => each !== parent);
  }

  /** These classes with their subclasses. A module stands for itself. */
  below(classes: readonly Constant[] | undefined): Constant[] | undefined {
    return classes && [...new Set(classes.flatMap((each) => [each, ...(each.kind === "module" ? [] : this.of(each))]))];
  }
}

export const heirsOf = memoized((project: Project): Heirs => new Heirs(project));
