import { statementsOf, type Constant, type Project } from "../../src/toolkit.js";
import type { Body, Extension } from "./body.js";
import { addsOnlyMacros, inheritedOpenings, instanceNames, type Located, type Mixed } from "./mixins.js";
import { BY_HAND, Skip } from "./skip.js";
import { definedNames, findNode, METHOD_HOOK, selfCall, singletonNames } from "./syntax.js";

export const MIXIN_HOOK = /^(included|prepended|extended|append_features|prepend_features|extend_object)$/;

/** A method that the module answers to, and the statement that defines it. */
export interface Answer extends Located {
  name: string;
  /** The module's own body, something mixed into it, or a patch of `Module` or its ancestors. */
  from: "body" | "patch" | Mixed;
}

const patchesByProject = new WeakMap<Project, Promise<Answer[]>>();

/** The project's methods that a call on the module can reach. */
export async function answersOf(project: Project, bodies: Body[], mixed: Mixed[]): Promise<Answer[]> {
  const patches =
    patchesByProject.get(project) ??
    inheritedOpenings(project, [project.index.get("Module")]).then((openings) => answersIn(openings, "patch"));
  patchesByProject.set(project, patches);
  const answers = answersIn(bodies, "body");
  for (const each of mixed.filter((other) => !addsOnlyMacros(other)))
    answers.push(...answersIn(await inheritedOpenings(project, [each.module]), each));
  return [...answers, ...(await patches)];
}

function answersIn(openings: Located[], from: Answer["from"]): Answer[] {
  return openings.flatMap(({ file, node: opening }) =>
    statementsOf(opening).flatMap((node) => {
      const names = [...definedNames(file, [node]), ...(from === "body" ? singletonNames(file, [node]) : [])];
      return names.map((name) => ({ file, node, name, from }));
    }),
  );
}

/** Throws a skip if Ruby would call one of the module's hooks more often, less often, or with something else. */
export function checkHooks(module: Constant, bodies: Body[], extension: Extension, answers: Answer[]): void {
  const isIncluded = /\binclude\b/.test(extension.file.text.slice(extension.start, extension.end));
  const extensionHook = isIncluded ? /^(included|append_features)$/ : /^(extended|extend_object)$/;
  for (const { file, node, name, from } of answers) {
    if (from === "body" && MIXIN_HOOK.test(name)) {
      const cause = `the module has a \`${name}\` hook, so it is meant to be mixed in`;
      throw new Skip("used-as-mixin", file, node, cause, "If the module is never mixed in, remove the hook.");
    }
    const comesLater = typeof from === "object" && from.file === extension.file && from.start > extension.start;
    if (extensionHook.test(name) && !comesLater) {
      const cause = `the \`${name}\` hook runs when ${module.name} extends itself, and would no longer run`;
      throw new Skip("used-as-mixin", file, node, cause, BY_HAND);
    }
    if (watchesMethods(name, bodies)) {
      const cause = `the \`${name}\` hook would be called for different methods, because Ruby has separate hooks for singleton methods`;
      throw new Skip("methods-inspected", file, node, cause, BY_HAND);
    }
    if (name === "const_added" && instanceNames(bodies).includes(name) && module.members().length > 0) {
      const cause = "the `const_added` hook would start to run at another point of the module's body";
      throw new Skip("method-rank", file, node, cause, "Define it with `def self.const_added` first.");
    }
  }
}

function watchesMethods(hook: string, bodies: Body[]): boolean {
  const event = METHOD_HOOK.exec(hook)?.[1];
  if (!event || event === "added") return event !== undefined && instanceNames(bodies).length > 0;
  const macro = event === "removed" ? "remove_method" : "undef_method";
  return bodies.some(({ file, node }) =>
    findNode(node, (inner) => selfCall(file, inner) === macro || (event === "undefined" && inner.type === "undef")),
  );
}
