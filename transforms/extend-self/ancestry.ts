import {
  indentAt,
  lineEnd,
  selfExtended,
  statementsOf,
  walk,
  type Constant,
  type Edit,
  type Project,
  type SourceFile,
  type Span,
} from "../../src/toolkit.js";
import { openingsOf, type Body, type Extension } from "./body.js";
import { BY_HAND, Skip } from "./skip.js";
import { argumentsOf, definedNames, namesIn, selfCall, singletonNames, source, walkLoadTime } from "./syntax.js";

/** These add only macros, whose names no module uses for its own methods. */
const MACRO_MODULES = /^(Forwardable|SingleForwardable|ActiveSupport::Autoload|Gem::Deprecate)$/;
const HOOK =
  /^(included|prepended|extended|append_features|prepend_features|extend_object|method_added|singleton_method_added)$/;
const DEFINES_METHODS =
  /^(define_method|attr_\w+|alias_method|(class|module)_(eval|exec)|include|def_delegators?|delegate)$/;
const BODY_MACRO = /^(include|extend|prepend|private|public|protected|attr\w*|define_method|alias_method)$/;

interface Mixed extends Span {
  file: SourceFile;
  how: string;
  name: string;
  module: Constant | undefined;
}

/** The instance and singleton methods of a module and its ancestors. Nothing, if some are not the project's. */
async function methodsOf(
  project: Project,
  module: Constant | undefined,
): Promise<{ instance: string[]; singleton: string[] } | undefined> {
  const ancestors = module ? project.index.ancestors(module) : [];
  if (!module || ancestors.some(({ origin }) => origin !== "project")) return undefined;
  const openings = (await Promise.all(ancestors.map((each) => openingsOf(project, each)))).flat();
  return {
    instance: openings.flatMap(({ file, node }) => definedNames(file, statementsOf(node))),
    singleton: openings.flatMap(({ file, node }) => singletonNames(file, statementsOf(node))),
  };
}

const mixinsByTarget = new WeakMap<Project, Map<Constant, Mixed[]>>();

/** All that the project mixes into a module or its singleton class, but for the module itself. */
function mixedInto(project: Project, module: Constant): Mixed[] {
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
        const how = isSingleton ? (mixin.how === "include" ? "extend" : "above") : mixin.how;
        const mixed = {
          file,
          start: mixin.start,
          end: mixin.end,
          how,
          name: mixin.path === "?" ? "a computed module" : mixin.path,
          module: found && index.real(found),
        };
        if (holder?.kind === "module") all.set(holder, [...(all.get(holder) ?? []), mixed]);
      }
    }
  }
  return all.get(module) ?? [];
}

/** Throws a skip where a call would reach another method once the module's methods are singleton methods. */
export async function checkAncestry(
  project: Project,
  module: Constant,
  bodies: Body[],
  [extension]: Extension[],
): Promise<void> {
  if (!extension) return;
  const own = bodies.flatMap(({ file, node }) => definedNames(file, statementsOf(node)));
  checkOwnMethods(bodies, own, extension);
  await checkMacros(project, module, bodies, own);

  const mixed = mixedInto(project, module);
  const included = mixed.filter(({ how }) => how === "include" || how === "prepend");
  const statements = bodies.flatMap(({ file, statements: list }) =>
    list.map(({ node }) => `${file.path}:${node.start}`),
  );
  for (const each of included) {
    const methods = await methodsOf(project, each.module);
    const hook = methods?.singleton.find(
      (name) => /^(extended|extend_object)$/.test(name) || (each.how === "prepend" && HOOK.test(name)),
    );
    const shadowed =
      each.how === "prepend" &&
      (!methods ||
        bodies.some(({ file, node }) =>
          singletonNames(file, statementsOf(node)).some((name) => methods.instance.includes(name)),
        ));
    if (
      !each.module ||
      each.module.origin === "unseen" ||
      hook ||
      shadowed ||
      !statements.includes(`${each.file.path}:${each.start}`)
    ) {
      const reason = hook
        ? `whose \`${hook}\` hook would then run`
        : "which cannot be shown to work the same on the module itself";
      throw new Skip(
        "method-rank",
        each.file,
        each,
        `the module's methods include those of ${each.name}, ${reason}`,
        "Write `extend` for it by hand first.",
      );
    }
  }
  for (const each of mixed.filter(
    ({ how, module: other }) => how === "extend" && !MACRO_MODULES.test(other?.name ?? ""),
  )) {
    const comesBefore = (other: Span & { file: SourceFile }): boolean | undefined =>
      other.file === each.file ? each.start < other.start : undefined;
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
      const cause = `the module extends ${each.name}, whose ${clash ? `\`${clash}\`` : "methods are not visible and"} would rank differently`;
      throw new Skip(
        "method-rank",
        each.file,
        each,
        cause,
        "If nothing is meant to be overridden, move that `extend` above `extend self`.",
      );
    }
  }
}

/** A method that runs on the module and defines methods there would go on making instance methods. */
async function checkMacros(project: Project, module: Constant, bodies: Body[], own: string[]): Promise<void> {
  const mixed = mixedInto(project, module).filter(({ module: other }) => !MACRO_MODULES.test(other?.name ?? ""));
  const sources = [module, ...mixed.flatMap(({ module: other }) => (other ? project.index.ancestors(other) : []))];
  for (const source of sources) {
    for (const { file, node: opening } of await openingsOf(project, source)) {
      walk(opening, (node, parents) => {
        const holder = parents.findLast(({ type }) => /^(singleton_)?method$/.test(type));
        const runsOnModule = holder && (source === module || holder.type === "method");
        const isSent =
          /send/.test(selfCall(file, node)) && DEFINES_METHODS.test(namesIn(file, argumentsOf(node))[0] ?? "");
        if (runsOnModule && node.type === "call" && (isSent || DEFINES_METHODS.test(selfCall(file, node)))) {
          throw new Skip(
            "dynamic-methods",
            file,
            node,
            "a macro defines instance methods on the module while the code runs",
            BY_HAND,
          );
        }
        return node === opening || !/^(class|module)$/.test(node.type);
      });
    }
  }
  const unseen = mixed.find(({ how, module: other }) => how === "extend" && other?.origin !== "project");
  for (const { file, statements } of unseen ? bodies : []) {
    const known = [
      ...own,
      ...singletonNames(
        file,
        statements.map(({ node }) => node),
      ),
    ];
    const macro = statements.find(
      ({ node, role }) =>
        role === "other" &&
        selfCall(file, node) !== "" &&
        !known.includes(selfCall(file, node)) &&
        !/^(include|extend|prepend|require\w*|autoload|\w+_(constant|class_method))$/.test(selfCall(file, node)),
    );
    if (macro)
      throw new Skip(
        "dynamic-methods",
        file,
        macro.node,
        `this may be a macro of ${unseen?.name} that defines instance methods`,
        BY_HAND,
      );
  }
}

function checkOwnMethods(bodies: Body[], own: string[], extension: Extension): void {
  for (const { file, statements } of bodies) {
    const defined: string[] = [];
    for (const { node } of statements) {
      const twin = singletonNames(file, [node]).find((name) => own.includes(name) || HOOK.test(name));
      const special = definedNames(file, [node]).find((name) => HOOK.test(name) || BODY_MACRO.test(name));
      if (twin && own.includes(twin)) {
        throw new Skip(
          "method-rank",
          file,
          node,
          `\`${twin}\` is both a singleton method and an instance method`,
          "Give one of them another name first.",
        );
      }
      if (special && BODY_MACRO.test(special)) {
        throw new Skip(
          "method-rank",
          file,
          node,
          `the module has a \`${special}\` of its own, which its body may call`,
          "Rewrite this module by hand.",
        );
      }
      if (twin ?? special)
        throw new Skip(
          "used-as-mixin",
          file,
          node,
          `the module has a \`${twin ?? special}\` hook, so it is made to be mixed in`,
          "Remove the hook if it is not.",
        );
      // Above `extend self`, a call of such a name reaches Kernel's or Module's method.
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
          methods[at].singleton.some((name) => HOOK.test(name)) ||
          project.index.ancestors(module).some((each) => each.members().length > 0),
      );
      const isConcern = modules.some((module) =>
        module?.definitions.some((site) => site.file.facts.mixins.some(({ path }) => path.endsWith("Concern"))),
      );
      const verb = how === "include" ? "extend" : "singleton_class.prepend";
      const keyword = file.text.indexOf(how, node.start);
      const at = isSpread ? lineEnd(file.text, node.end) : node.end;
      const added = `${isSpread ? `\n${indentAt(file.text, node.start)}` : "; "}${verb} ${argumentsOf(node)
        .map((each) => source(file, each))
        .join(", ")}`;
      edits.push(
        hasMore || isConcern
          ? { path: file.path, start: at, end: at, text: added }
          : { path: file.path, start: node.start, end: keyword + how.length, text: verb },
      );
    }
  }
  return edits;
}
