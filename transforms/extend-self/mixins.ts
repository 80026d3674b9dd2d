import {
  selfExtended,
  statementsOf,
  type Constant,
  type Project,
  type SourceFile,
  type Span,
  type SyntaxNode,
} from "../../src/toolkit.js";
import { openingsOf } from "./body.js";
import { definedNames, singletonNames } from "./syntax.js";

/** These add only macros, whose names no module uses for its own methods. */
const MACRO_MODULES = /^(::)?(Forwardable|SingleForwardable|ActiveSupport::Autoload|Gem::Deprecate|T::Sig|T::Helpers)$/;

export interface Located {
  file: SourceFile;
  node: SyntaxNode;
}

/** A module that is mixed into another. `above` is a `prepend` to the singleton class. */
export interface Mixed extends Span {
  file: SourceFile;
  how: "include" | "prepend" | "extend" | "above";
  name: string;
  module: Constant | undefined;
  /** It happens in a method, so its place in the file does not tell when. */
  isDeferred?: true;
}

export function addsOnlyMacros({ module, name }: Mixed): boolean {
  return MACRO_MODULES.test(module?.name ?? name);
}

const mixinsByTarget = new WeakMap<Project, Map<Constant, Mixed[]>>();

/** All that the project mixes into a module or its singleton class, but for the module itself. */
export function mixedInto(project: Project, module: Constant): Mixed[] {
  const { index } = project;
  let all = mixinsByTarget.get(project);
  if (!all) {
    mixinsByTarget.set(project, (all = new Map<Constant, Mixed[]>()));
    for (const file of project.files) {
      for (const mixin of file.facts.mixins.filter((each) => !selfExtended(index, file, each))) {
        const target = index.subject(file, mixin.scope, mixin.into);
        const isSingleton = target?.key === "<singleton>";
        const holder = isSingleton ? target.namespace : target;
        const found = index.resolvePath(mixin.path, index.scope(file, mixin.scope)).constant;
        // What the singleton class extends gives macros to its body, and no methods to the module.
        if (holder?.kind !== "module" || (isSingleton && mixin.how === "extend")) continue;
        // The facts count `singleton_class.prepend` as an `extend`, as it gives the same constants.
        const isAbove = isSingleton
          ? mixin.how === "prepend"
          : /^([\w:]+\.)?singleton_class\.(\w*send\w*[ (]+:)?prepend\b/.test(file.text.slice(mixin.start, mixin.end));
        const mixed: Mixed = {
          file,
          start: mixin.start,
          end: mixin.end,
          how: isAbove ? "above" : isSingleton ? "extend" : mixin.how,
          name: mixin.path === "?" ? "a computed module" : mixin.path,
          module: found && index.real(found),
        };
        all.set(holder, [...(all.get(holder) ?? []), mixed]);
      }
    }
  }
  return all.get(module) ?? [];
}

/** The project's openings of some modules and of their ancestors. */
export async function inheritedOpenings(project: Project, modules: (Constant | undefined)[]): Promise<Located[]> {
  const ancestors = new Set(modules.flatMap((module) => (module ? project.index.ancestors(module) : [])));
  return (await Promise.all([...ancestors].map((each) => openingsOf(project, each)))).flat();
}

/** The openings whose instance methods a module answers to because it extends them. */
export function extendedOpenings(project: Project, module: Constant): Promise<Located[]> {
  const extended = mixedInto(project, module).filter(({ how }) => how === "extend" || how === "above");
  return inheritedOpenings(
    project,
    extended.map((each) => each.module),
  );
}

export function instanceNames(openings: Located[]): string[] {
  return openings.flatMap(({ file, node }) => definedNames(file, statementsOf(node)));
}

export function ownSingletonNames(openings: Located[]): string[] {
  return openings.flatMap(({ file, node }) => singletonNames(file, statementsOf(node)));
}

/**
 * A module's instance methods, and those that can be called on it. Nothing, if some are defined outside the project.
 */
export async function methodsOf(
  project: Project,
  module: Constant | undefined,
): Promise<{ instance: string[]; singleton: string[] } | undefined> {
  if (!module || project.index.ancestors(module).some(({ origin }) => origin !== "project")) return undefined;
  return {
    instance: instanceNames(await inheritedOpenings(project, [module])),
    singleton: [
      ...ownSingletonNames(await openingsOf(project, module)),
      ...instanceNames(await extendedOpenings(project, module)),
    ],
  };
}

export function isConcern(project: Project, module: Constant): boolean {
  const isConcernPath = (path: string): boolean => path.endsWith("Concern");
  return module.origin === "project"
    ? mixedInto(project, module).some(({ how, name }) => how === "extend" && isConcernPath(name))
    : module.definitions.some(({ file }) => file.facts.mixins.some(({ path }) => isConcernPath(path)));
}

/** The class or module that a node names, if it is a constant path. */
export function constantAt(project: Project, file: SourceFile, node: Span): Constant | undefined {
  const reference = file.facts.references.find(({ start, end }) => start === node.start && end === node.end);
  const constant = reference && project.index.resolve(file, reference).constant;
  return constant && project.index.real(constant);
}
