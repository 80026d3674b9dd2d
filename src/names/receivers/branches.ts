import type { Constant } from "../../constants/constant.js";
import { findInBody } from "../../project/bodies.js";
import { guardsOf, logicOf } from "../../query/expressions/conditions.js";
import { expressionAt, sourceOf, type Expression } from "../../query/expressions/expression.js";
import { definitionsIn, framesAround, type Body } from "../../query/expressions/methods.js";
import { callOf, plainText } from "../../query/expressions/shape.js";
import { escapeRegExp } from "../../ruby/regexps.js";
import type { Program } from "../program.js";
import type { Receivers } from "./receivers.js";

const MAX_DEPTH = 8;

/** Whether an expression stands in a branch that a class does not take, as far as the class's own code tells. */
export function isPassedBy(program: Program, receivers: Receivers, at: Expression, constant: Constant): boolean {
  const guards = guardsOf(at);
  if (guards.length === 0 || !receivers.selves.at(at)?.among?.includes(constant)) return false;
  const answers = new Answers(program, receivers, constant);
  return guards.some(({ condition, holds }) => answers.to(condition) === !holds);
}

/** Answers the conditions that depend only on what class `self` has. */
class Answers {
  private readonly holders: Constant[];

  constructor(
    private readonly program: Program,
    private readonly receivers: Receivers,
    private readonly constant: Constant,
  ) {
    const { index } = program.project;
    this.holders = [...index.ancestors(constant), ...index.hierarchy.mixedIn(constant, "extend")].filter(
      ({ origin }) => origin === "project",
    );
  }

  /** Nothing, if only running the code would tell. */
  to(condition: Expression, depth: number = 0): boolean | undefined {
    if (depth > MAX_DEPTH) return undefined;
    const logic = logicOf(condition);
    if (!logic) return this.toCall(condition, depth + 1);
    if (logic.is === "literal") return logic.holds;
    const answers = logic.operands.map((each) => this.to(each, depth + 1));
    const decisive = logic.is === "or";
    const whole = answers.includes(decisive) ? decisive : answers.includes(undefined) ? undefined : !decisive;
    return logic.is === "not" && whole !== undefined ? !whole : whole;
  }

  private toCall(condition: Expression, depth: number): boolean | undefined {
    const { name, receiver, args: [first] = [] } = callOf(condition) ?? {};
    if (name === undefined) return undefined;
    if (name === "constantize") return true;
    if (receiver && /^(present|blank|nil)\?$/.test(name))
      return this.to(receiver, depth) === false ? name !== "present?" : undefined;
    if (receiver && !/^self(\.class)?$/.test(sourceOf(receiver))) return undefined;
    if (name === "respond_to?") return this.methodsCalled(plainText(first) ?? "").length > 0 || undefined;
    const ancestor = first && /^(is_a|kind_of)\?$/.test(name) ? this.program.constantAt(first) : undefined;
    if (ancestor) return this.program.project.index.ancestors(this.constant).includes(ancestor);
    if (first) return undefined;

    const isOnClass = this.receivers.receiverOf(condition)?.what === "class";
    const results = this.methodsCalled(name)
      .map((method) => method.results())
      .find(([result]) => result && (this.receivers.selves.at(result)?.what === "class") === isOnClass);
    if (!results) return isOnClass && this.isNeverSet(name) ? false : undefined;
    const [answer, ...others] = new Set(results.map((result) => this.to(result, depth)));
    return others.length === 0 ? answer : undefined;
  }

  /** The methods of this name that the class has, on either side, the nearest first. */
  private methodsCalled(name: string): Body[] {
    const definers = this.program.filesDefining(name);
    return this.holders.flatMap(({ definitions }) =>
      definitions.flatMap(({ file: { path }, definition: { start, end } }) => {
        const file = definers.find((each) => each.path === path);
        const isInside = (method: Body): boolean => method.results().some((at) => start < at.start && at.start < end);
        return file ? definitionsIn(file, name).filter(isInside) : [];
      }),
    );
  }

  /** Whether an attribute of the class gets its value only from macros that the class does not call. */
  private isNeverSet(attribute: string): boolean {
    const { project } = this.program;
    const has = (source: string): boolean =>
      this.holders.some((holder) => findInBody(project, holder, new RegExp(source)));
    const word = escapeRegExp(attribute);
    if (!has(String.raw`\b(attr_(reader|accessor)|class_attribute)\b(?!.*default).*:${word}\b`)) return false;
    const writer = new RegExp(String.raw`(@|\bself\.)${word}(?=\s*(\|\|)?=[^=])`, "g");
    return this.holders.every(({ definitions }) =>
      definitions.every(({ file: { path }, definition }) => {
        const file = project.file(path);
        return [...(file?.text.slice(definition.start, definition.end).matchAll(writer) ?? [])].every((match) => {
          const start = definition.start + match.index;
          const target = file && expressionAt(file, { start, end: start + match[0].length });
          const macro = target && framesAround(target).findLast((frame) => frame.is === "method");
          return macro && macro.name !== "inherited" && !has(String.raw`^\s*${escapeRegExp(macro.name)}\b`);
        });
      }),
    );
  }
}
