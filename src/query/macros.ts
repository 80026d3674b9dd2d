import type { Constant } from "../constants/constant.js";
import type { Place } from "../notes.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { readCall, type CallValue } from "../ruby/tree/values.js";
import { groupBy } from "../support/collections.js";
import { cached, memoized } from "../support/memo.js";
import { callsIn, startOf, type Expression } from "./expressions/expression.js";
import { framesAround } from "./expressions/methods.js";

/** A call that a class or module makes on itself while it loads, as `has_paper_trail` is. */
export interface Macro {
  file: SourceFile;
  call: CallValue;
  place: Place;
  /** The class or module in whose body it stands, also inside a block such as `included`. */
  holder: Constant;
}

const known = memoized((_: Project) => new Map<string, Map<Constant, Macro[]>>());

function byHolder(project: Project, name: string): Map<Constant, Macro[]> {
  return cached(known(project), name, () => {
    const calls = project.files.flatMap((file) => (file.text.includes(name) ? callsIn(file, name) : []));
    return groupBy(
      calls.flatMap((call) => macroAt(project, call, name) ?? []),
      ({ holder }) => holder,
    );
  });
}

function macroAt({ index }: Project, expression: Expression, name: string): Macro | undefined {
  const { file, node, start, end } = expression;
  const frame = framesAround(expression).findLast(({ is }) => is !== "block");
  const definition = frame?.is === "namespace" && file.facts.definitions.find((each) => each.start === frame.start);
  const holder = definition && index.constantOf(definition);
  // Without arguments, a call is only a word.
  const bare: CallValue = { kind: "call", start, end, name, args: [], argsEnd: end, parenthesized: false };
  const call = readCall(node, file.text) ?? bare;
  const isOnSelf = !call.receiver || call.receiver.kind === "self";
  return holder && isOnSelf ? { file, call, place: startOf(expression), holder } : undefined;
}

/** Every macro with one of these names. */
export function macrosNamed(project: Project, ...names: string[]): Macro[] {
  return names.flatMap((name) => [...byHolder(project, name).values()].flat());
}

/** Those that act on this very class: in a module that it mixes in, or in its body. The last to run comes last. */
export function macrosOn(project: Project, constant: Constant, ...names: string[]): Macro[] {
  return project.index.hierarchy
    .chain(constant)
    .toReversed()
    .flatMap((holder) =>
      names.flatMap((name) => byHolder(project, name).get(holder) ?? []).sort((a, b) => a.call.start - b.call.start),
    );
}

/** Those that act on this class or a superclass, in the same order. */
export function macrosInherited(project: Project, constant: Constant, ...names: string[]): Macro[] {
  return project.index.hierarchy
    .lineage(constant)
    .toReversed()
    .flatMap((each) => macrosOn(project, each, ...names));
}
