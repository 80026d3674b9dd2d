import type { Constant } from "../../constants/constant.js";
import { findInBody } from "../../project/bodies.js";
import { guardsOf } from "../../query/expressions/conditions.js";
import { sourceOf, type Expression } from "../../query/expressions/expression.js";
import { methodAround } from "../../query/expressions/methods.js";
import type { Mixin } from "../../ruby/facts/facts.js";
import { escapeRegExp } from "../../ruby/regexps.js";
import type { Program } from "../program.js";

/** The classes that get a module from a macro, by one of the wanted calls of `include` and its kin. */
export type HostsByMacro = (module: Constant, isWanted: (mixin: Mixin, call: Expression) => boolean) => Constant[];

/** One definition of a method. */
export interface Method {
  owner: Constant;
  method: string;
  isOnClass: boolean;
}

/** Tells whether a class finds another method of the name first, one that does not call `super`. */
export function overriddenIn(
  program: Program,
  hostsByMacro: HostsByMacro,
  { owner, method, isOnClass }: Method,
): (constant: Constant) => boolean {
  const { project } = program;
  const { index } = project;
  const pattern = new RegExp(String.raw`\bdef ${isOnClass ? "self\\." : ""}${escapeRegExp(method)}(?![\w?!=])`);
  const replaces = (holder: Constant): boolean => {
    const site = holder !== owner && holder.origin === "project" ? findInBody(project, holder, pattern) : undefined;
    return site !== undefined && !/\bsuper\b/.test(site.file.text.slice(site.start).split(/\sdef /, 1)[0] ?? "");
  };
  // A prepended module comes before the class, and so is not overridden by it.
  const comesFirst = (holder: Constant): boolean =>
    [holder, holder.singleton()].some(
      (each) => index.ancestors(each).indexOf(owner) > index.ancestors(each).indexOf(each),
    );
  const isBehindOwn = (constant: Constant): boolean =>
    owner.kind === "module" &&
    hostsByMacro(owner, ({ how }) => how === (isOnClass ? "extend" : "include")).includes(constant);

  const modules = (isOnClass || owner.kind !== "class" ? [] : program.filesDefining(method))
    .flatMap(({ facts }) => facts.definitions.flatMap((each) => index.constantOf(each) ?? []))
    .filter((each) => each.kind === "module" && replaces(each));
  // Hosts are the classes that may get a module. It hides a method only in those that are seen to call the macro.
  const isCovered = (constant: Constant): boolean => {
    const lineage = index.hierarchy.lineage(constant);
    const below = lineage.slice(0, Math.max(0, lineage.indexOf(owner)));
    const isCalled = (call: Expression): boolean => {
      const macro = methodAround(call)?.name;
      const line = macro && new RegExp(String.raw`^\s*${escapeRegExp(macro)}(?![\w?!])`);
      return below.some((each) => line && findInBody(project, each, line));
    };
    return modules.some((module) =>
      hostsByMacro(module, ({ how }, call) => how !== "extend" && isSure(call) && isCalled(call)).includes(constant),
    );
  };
  return (constant) =>
    index.hierarchy.lineage(constant).some((holder) => replaces(holder) && comesFirst(holder)) ||
    (replaces(constant) && isBehindOwn(constant)) ||
    isCovered(constant);
}

/** Whether a macro always mixes its module in. Many ask first whether they have done so already. */
function isSure(call: Expression): boolean {
  return guardsOf(call).every(({ condition }) => /\b(included_modules|ancestors)\.include\?/.test(sourceOf(condition)));
}
