import {
  field,
  statementsOf,
  type Constant,
  type Project,
  type SourceFile,
  type SyntaxNode,
} from "../../src/toolkit.js";
import { openingsOf, type Body } from "./body.js";
import { effectsOf, type Effect, type Reach } from "./effects.js";
import {
  addsOnlyMacros,
  constantAt,
  extendedOpenings,
  inheritedOpenings,
  instanceNames,
  isConcern,
  mixedInto,
  ownSingletonNames,
  type Located,
  type Mixed,
} from "./mixins.js";
import { BY_HAND, inspected, Skip } from "./skip.js";
import { selfCall, source, walkLoadTime, type Use } from "./syntax.js";

/** The methods that Ruby calls on a module as it is mixed in. */
const HOOKS_OF: Record<Mixed["how"], string[]> = {
  include: ["included", "append_features"],
  prepend: ["prepended", "prepend_features"],
  extend: ["extended", "extend_object"],
  above: [],
};

/**
 * Looks at the code that gets hold of the module: its methods, the hooks of its mixins, and its users. Throws a skip
 * where that code needs instance methods. Returns the modules that it makes the module extend.
 */
export async function checkRunningCode(
  project: Project,
  module: Constant,
  bodies: Body[],
  uses: Use[],
): Promise<Mixed[]> {
  const mixed = mixedInto(project, module).filter((each) => !addsOnlyMacros(each));
  const own = new Set(instanceNames(bodies));
  const extended: Mixed[] = [];
  const follow = (reaches: Reach[], cause?: Mixed): void => {
    for (const effect of reaches.flatMap((reach) => effectsOf(reach, own))) {
      if (effect.kind !== "extends") throw skipFor(effect);
      const { file, node } = effect;
      const other = constantAt(project, file, node);
      if (other === module || (!cause && node.type === "self")) continue;
      const name = other ? source(file, node) : "a computed module";
      const place = cause ?? { file, start: node.start, end: node.end, isDeferred: true as const };
      extended.push({ ...place, how: "extend", name, module: other });
    }
  };

  follow([...instanceMethods(bodies), ...singletonMethods(bodies)].map(asMethodOfModule));
  for (const use of uses) follow(await reachesFrom(project, use, mixed));
  // What a method or hook extends the module with may bring methods and hooks of its own.
  const followed = new Set<Mixed>();
  const isNew = (each: Mixed): boolean =>
    ![...followed].some(({ module: other, how }) => other === each.module && how === each.how);
  for (let each: Mixed | undefined; (each = [...mixed, ...extended].find(isNew));) {
    followed.add(each);
    if (!each.module || addsOnlyMacros(each)) continue;
    follow(instanceMethods(await inheritedOpenings(project, [each.module])).map(asMethodOfModule));
    const hooks = await methodsNamed(project, each.module, HOOKS_OF[each.how]);
    follow(
      hooks.flatMap((hook) => throughParameter(hook, 0)),
      each,
    );
    if (each.how === "extend" || !isConcern(project, each.module)) continue;
    follow(await concernBlocks(project, each.module, each.how), each);
    const classMethods = each.module.member("ClassMethods");
    if (classMethods) extended.push({ ...each, how: "extend", name: classMethods.name, module: classMethods });
  }
  checkUnseenMacros(bodies, mixed, own);
  return extended;
}

function asMethodOfModule({ file, node }: Located): Reach {
  return {
    file,
    nodes: node.children,
    self: "module",
    definee: node.type === "singleton_method" ? "module" : undefined,
  };
}

function skipFor({ kind, file, node, name }: Effect): Skip {
  if (kind === "inspects") return inspected(file, node, name);
  if (kind === "changes") {
    const cause = `\`${name}\` changes the module's instance methods while the code runs`;
    return new Skip("dynamic-methods", file, node, cause, BY_HAND);
  }
  const cause = `a singleton method overrides ${name ? `\`${name}\`` : "a method"} here, and would overwrite it after the rewrite`;
  return new Skip("method-rank", file, node, cause, "Prepend a module with that method to the singleton class first.");
}

function findAtLoadTime(openings: Located[], test: (file: SourceFile, node: SyntaxNode) => boolean): Located[] {
  const found: Located[] = [];
  for (const { file, node: opening } of openings)
    for (const statement of statementsOf(opening))
      walkLoadTime(statement, (node) => void (test(file, node) && found.push({ file, node })));
  return found;
}

/** Each `def`, and the block of each `define_method`. */
function instanceMethods(openings: Located[]): Located[] {
  return findAtLoadTime(
    openings,
    (file, node) => node.type === "method" || selfCall(file, node) === "define_method",
  ).map(({ file, node }) => ({ file, node: field(node, "block") ?? node }));
}

function singletonMethods(openings: Located[]): Located[] {
  return [
    ...findAtLoadTime(openings, (_, { type }) => type === "singleton_method"),
    ...instanceMethods(findAtLoadTime(openings, (_, { type }) => type === "singleton_class")),
  ];
}

/** The definitions that a call on a class or module may reach. Its instance methods count, as it may extend itself. */
async function methodsNamed(project: Project, receiver: Constant, names: string[]): Promise<Located[]> {
  const openings = await openingsOf(project, receiver);
  const methods = instanceMethods([...openings, ...(await extendedOpenings(project, receiver))]);
  return [...singletonMethods(openings), ...methods].filter(({ file, node }) =>
    names.includes(source(file, field(node, "name"))),
  );
}

function throughParameter({ file, node }: Located, position: number): Reach[] {
  const parameter = field(node, "parameters")?.children[position];
  if (!parameter) return [];
  const name = source(file, field(parameter, "name") ?? parameter);
  const isModule = (each: SyntaxNode): boolean => each.type === "identifier" && source(file, each) === name;
  return [{ file, nodes: node.children, isModule }];
}

/** The calls on the module at one use of it, or the project's method that it is passed to. */
async function reachesFrom(project: Project, { file, nodes }: Use, mixed: Mixed[]): Promise<Reach[]> {
  const [call, list, node] = nodes.slice(-3);
  if (!node || !list || !call) return [];
  if (list.type === "argument_list") {
    const receiver = field(call, "receiver");
    const callee = receiver && constantAt(project, file, receiver);
    const methods = callee ? await methodsNamed(project, callee, [source(file, field(call, "method"))]) : [];
    return methods.flatMap((method) => throughParameter(method, list.children.indexOf(node)));
  }
  const chain = nodes.findLast((each) => each.field !== "receiver");
  const isKnown = mixed.some((each) => each.file === file && each.start === node.start);
  return chain && node.type !== "self" && !isKnown ? [{ file, nodes: [chain], isModule: (each) => each === node }] : [];
}

/** The `included` or `prepended` blocks of a concern, which run as if they stood in the module. */
async function concernBlocks(project: Project, concern: Constant, how: Mixed["how"]): Promise<Reach[]> {
  const calls = findAtLoadTime(
    await openingsOf(project, concern),
    (file, node) => selfCall(file, node) === HOOKS_OF[how][0],
  );
  return calls.map(({ file, node }) => ({ file, nodes: node.children, self: "module", definee: "module" }));
}

function checkUnseenMacros(bodies: Body[], mixed: Mixed[], own: ReadonlySet<string>): void {
  const unseen = mixed.find(({ how, module }) => how === "extend" && module?.origin !== "project");
  if (!unseen) return;
  const known = new Set([...own, ...ownSingletonNames(bodies), ""]);
  const harmless = /^(include|extend|prepend|require\w*|autoload|sig|\w+_(constant|class_method))$/;
  for (const { file, statements } of bodies) {
    for (const { node, role } of statements) {
      const name = selfCall(file, node);
      if (role !== "other" || known.has(name) || harmless.test(name)) continue;
      const cause = `this may be a macro of ${unseen.name} that defines instance methods`;
      throw new Skip("dynamic-methods", file, node, cause, BY_HAND);
    }
  }
}
