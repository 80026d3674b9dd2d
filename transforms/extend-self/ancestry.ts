import {
  indentAt,
  lineEnd,
  statementsOf,
  type Edit,
  type Project,
  type SourceFile,
  type Span,
} from "../../src/toolkit.js";
import type { Body, Extension } from "./body.js";
import { MIXIN_HOOK } from "./hooks.js";
import { addsOnlyMacros, instanceNames, isConcern, methodsOf, mixedInto, type Mixed } from "./mixins.js";
import { BY_HAND, Skip } from "./skip.js";
import { argumentsOf, definedNames, selfCall, singletonNames, source, walkLoadTime } from "./syntax.js";

const BODY_MACRO = /^(include|extend|prepend|private|public|protected|attr\w*|define_method|alias_method)$/;

/** Throws a skip where a call would reach another method once the module's methods are singleton methods. */
export async function checkAncestry(
  project: Project,
  bodies: Body[],
  extension: Extension,
  mixed: Mixed[],
): Promise<void> {
  const own = instanceNames(bodies);
  checkOwnMethods(bodies, own, extension);

  const included = mixed.filter(({ how }) => how === "include" || how === "prepend");
  const statements = bodies.flatMap(({ file, statements: list }) =>
    list.map(({ node }) => `${file.path}:${node.start}`),
  );
  for (const each of included) {
    const methods = await methodsOf(project, each.module);
    const hook = methods?.singleton.find(
      (name) => /^(extended|extend_object)$/.test(name) || (each.how === "prepend" && MIXIN_HOOK.test(name)),
    );
    const shadowed =
      each.how === "prepend" &&
      (!methods ||
        bodies.some(({ file, node }) =>
          singletonNames(file, statementsOf(node)).some((name) => methods.instance.includes(name)),
        ));
    // A concern hands the concerns that it includes to whoever includes it, and not to whoever extends it.
    const defersConcerns =
      each.module &&
      isConcern(project, each.module) &&
      mixedInto(project, each.module).some(
        ({ how, module }) => how !== "extend" && module && isConcern(project, module),
      );
    if (
      defersConcerns ||
      !each.module ||
      each.module.origin === "unseen" ||
      hook ||
      shadowed ||
      !statements.includes(`${each.file.path}:${each.start}`)
    ) {
      const reason = hook
        ? `whose \`${hook}\` hook would then run`
        : "and renest cannot tell whether they would work the same after the rewrite";
      throw new Skip(
        "method-rank",
        each.file,
        each,
        `the module's methods include those of ${each.name}, ${reason}`,
        "Make the module `extend` it by hand first.",
      );
    }
  }
  for (const each of mixed.filter((other) => other.how === "extend" && !addsOnlyMacros(other))) {
    // Whether this `extend` runs before another place. Undefined if they are in different files. One that a hook makes
    // has the place of the `include` that sets the hook off, hence the `<=`.
    const comesBefore = (other: Span & { file: SourceFile }): boolean | undefined =>
      each.isDeferred ? false : other.file === each.file ? each.start <= other.start : undefined;
    const methods = (await methodsOf(project, each.module))?.instance;
    // A later `extend` ranks above the module's methods today, and would rank below singleton methods.
    const rivals: (string[] | undefined)[] = comesBefore(extension) ? [] : [own];
    for (const other of included) {
      if (comesBefore(other) === undefined || comesBefore(other) !== comesBefore(extension))
        rivals.push((await methodsOf(project, other.module))?.instance);
    }
    const clash = rivals
      .flatMap((names) => (names && methods ? names.filter((name) => methods.includes(name)) : ""))
      .at(0);
    if (clash !== undefined) {
      const cause = `the module extends ${each.name}, and the rewrite ${clash ? `would change which \`${clash}\` is called` : "may change which method is called, since renest cannot see all the methods involved"}`;
      throw new Skip(
        "method-rank",
        each.file,
        each,
        cause,
        each.isDeferred
          ? "If its methods are meant to override the module's, use `singleton_class.prepend` there first."
          : "If nothing is meant to be overridden, move that line above `extend self`.",
      );
    }
  }
}

function checkOwnMethods(bodies: Body[], own: string[], extension: Extension): void {
  for (const { file, statements } of bodies) {
    const defined: string[] = [];
    for (const { node } of statements) {
      const twin = singletonNames(file, [node]).find((name) => own.includes(name));
      const special = definedNames(file, [node]).find((name) => BODY_MACRO.test(name));
      if (twin) {
        throw new Skip(
          "method-rank",
          file,
          node,
          `\`${twin}\` is both a singleton method and an instance method`,
          "Give one of them another name first.",
        );
      }
      if (special) {
        throw new Skip(
          "method-rank",
          file,
          node,
          `the module defines its own \`${special}\`, and the calls in its body may run that instead of Ruby's`,
          BY_HAND,
        );
      }
      // A call above `extend self` reaches Kernel's or Module's method today, and would reach the module's own.
      walkLoadTime(node, (inner) => {
        const name = file === extension.file && inner.start < extension.start ? selfCall(file, inner) : "";
        if (defined.includes(name) && inner.field !== "alias")
          throw new Skip(
            "method-rank",
            file,
            inner,
            `\`${name}\` is called before the module extends itself`,
            "Move `extend self` to the top first.",
          );
        return inner.field !== "block" && inner.type !== "alias" && inner.type !== "lambda";
      });
      defined.push(...definedNames(file, [node]));
    }
  }
}

/** Makes the module extend what it includes. The `include` stays where it gives constants or sets off a hook. */
export async function keepIncluded(project: Project, bodies: Body[]): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const { file, statements, isSpread } of bodies) {
    for (const { node } of statements) {
      const how = selfCall(file, node);
      if (how !== "include" && how !== "prepend") continue;
      const modules = file.facts.references
        .filter(({ start }) => node.start <= start && start < node.end)
        .map((each) => project.index.resolve(file, each).constant);
      const methods = await Promise.all(modules.map((module) => methodsOf(project, module)));
      const hasMore = modules.some(
        (module, at) =>
          !module ||
          !methods[at] ||
          isConcern(project, module) ||
          methods[at].singleton.some((name) => MIXIN_HOOK.test(name)) ||
          project.index.ancestors(module).some((each) => each.members().length > 0),
      );
      const verb = how === "include" ? "extend" : "singleton_class.prepend";
      const keyword = file.text.indexOf(how, node.start);
      const at = isSpread ? lineEnd(file.text, node.end) : node.end;
      const added = `${isSpread ? `\n${indentAt(file.text, node.start)}` : "; "}${verb} ${argumentsOf(node)
        .map((each) => source(file, each))
        .join(", ")}`;
      edits.push(
        hasMore
          ? { path: file.path, start: at, end: at, text: added }
          : { path: file.path, start: node.start, end: keyword + how.length, text: verb },
      );
    }
  }
  return edits;
}
