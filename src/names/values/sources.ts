import type { SourceFile } from "../../project/reading/source-file.js";
import type { Expression } from "../../query/expressions/expression.js";
import { callOf, shapeOf, type CallShape } from "../../query/expressions/shape.js";
import type { TextValue } from "../../ruby/tree/values.js";
import type { Program } from "../program.js";
import { ITERATES } from "../receivers/receivers.js";
import { derivationOf, named, UNKNOWN, type Derivation } from "./strings.js";

/** A string or symbol in the code, or the text between two interpolations. */
export interface Written {
  file: SourceFile;
  value: TextValue;
}

/** One way in which an expression may get its string. */
export interface Source {
  /** The string. With `change`, what it would be if one of its literals, or else each unknown part, had this text. */
  text(change?: { literal?: Written; text: string }): string;
  literals: Written[];
  /** The variables and constants that it passes through: the read on this way, and all of their reads. */
  passes: { read: Expression; all: () => readonly Expression[] }[];
  /** The expressions whose values could not be told. Each stands in the text as `UNKNOWN`. */
  unknowns: Expression[];
}

const MAX_DEPTH = 10;
const MAX_SOURCES = 400;
const KEEPS_ITEMS =
  /^(freeze|dup|uniq|compact|flatten|sort|to_a|to_set|first|last|sample|with_indifferent_access|(stringify|symbolize)_keys|keys)$/;

/** Works out the strings that an expression may give. A list gives its items, and a hash its keys. */
export function sourcesOf(program: Program, expression: Expression, depth: number = 0): Source[] {
  const shape = depth > MAX_DEPTH ? undefined : shapeOf(expression);
  const of = (all: readonly Expression[]): Source[] => all.flatMap((each) => sourcesOf(program, each, depth + 1));
  const through = (sources: Source[], all: () => readonly Expression[]): Source[] =>
    sources.map((source) => ({ ...source, passes: [...source.passes, { read: expression, all }] }));
  switch (shape?.is) {
    case "nil":
      return [];
    case "text":
      return [literal({ file: expression.file, value: shape.value })];
    case "template":
      return joined(
        expression,
        shape.parts.map((part) => ("kind" in part ? [literal({ file: expression.file, value: part })] : of([part]))),
      );
    case "list":
      return of(shape.items);
    case "hash":
      return shape.entries.length > 0 ? of(shape.entries.map(({ key }) => key)) : [unknown(expression)];
    case "choice":
      return of(shape.options);
    case "constant": {
      const constant = program.constantAt(expression);
      const values = constant ? program.valuesOf(constant) : [];
      return constant && values.length > 0
        ? through(of(values), () => program.referencesTo(constant))
        : [unknown(expression)];
    }
    case "variable": {
      const { assigned, added, receipt, reads } = shape;
      const loop = receipt?.from === "block" && receipt.position === 0 ? callOf(receipt.call) : undefined;
      const list = loop && ITERATES.test(loop.name) ? loop.receiver : undefined;
      const isOpen = receipt ? !list : assigned.length === 0;
      return [
        ...through(of([...assigned, ...added, ...(list ? [list] : [])]), () => reads),
        ...(isOpen ? [unknown(expression)] : []),
      ];
    }
    case "call":
      return ofCall(program, expression, shape, of, through) ?? [unknown(expression)];
    default:
      return [unknown(expression)];
  }
}

function ofCall(
  program: Program,
  expression: Expression,
  call: CallShape,
  of: (all: readonly Expression[]) => Source[],
  through: (sources: Source[], all: () => readonly Expression[]) => Source[],
): Source[] | undefined {
  const { name, receiver, args, blockMethod } = call;
  if (!receiver) {
    const isOnlyOne = args.length === 0 && program.filesDefining(name).length === 1;
    const results = isOnlyOne ? program.targetsOf(expression).flatMap((method) => method.results()) : [];
    return results.length > 0
      ? through(of(results), () => program.callsOf(name) ?? [expression, ...results])
      : undefined;
  }
  if (name === "+") {
    const isLists = [receiver, ...args].some((each) => shapeOf(each).is === "list");
    return isLists ? of([receiver, ...args]) : joined(expression, [of([receiver]), of(args)]);
  }
  const list = name === "join" ? shapeOf(receiver) : undefined;
  if (list?.is === "list" && list.items.length > 0) {
    const parts = list.items.flatMap((item, at) => [...(at > 0 ? args : []), item]);
    return joined(
      expression,
      parts.map((part) => of([part])),
    );
  }
  if (KEEPS_ITEMS.test(name)) return of([receiver]);
  const isMapping = blockMethod !== undefined && /^(map|collect)$/.test(name);
  const derive = derivationOf(program.project.layout.inflector, isMapping ? named(blockMethod) : call);
  if (!derive || name === "split") return undefined;
  return of([receiver]).map((source) => ({ ...source, text: (change) => keepingUnknown(derive, source.text(change)) }));
}

/** A regexp finds nothing in the stand-in for an unknown part, and yet may find anything in the real string. */
function keepingUnknown(derive: Derivation, text: string): string {
  const derived = derive(text);
  return text.includes(UNKNOWN) && !derived.includes(UNKNOWN) ? UNKNOWN : derived;
}

function literal(written: Written): Source {
  const text: Source["text"] = (change) =>
    change?.literal?.value === written.value ? change.text : written.value.text;
  return { text, literals: [written], passes: [], unknowns: [] };
}

function unknown(expression: Expression): Source {
  const text: Source["text"] = (change) => (change && !change.literal ? change.text : UNKNOWN);
  return { text, literals: [], passes: [], unknowns: [expression] };
}

/** Each way to take one source for each part of a string. */
function joined(whole: Expression, parts: Source[][]): Source[] {
  if (parts.reduce((count, { length }) => count * length, 1) > MAX_SOURCES) return [unknown(whole)];
  return parts.reduce((starts, ends) =>
    starts.flatMap((start) =>
      ends.map((end) => ({
        text: (change) => start.text(change) + end.text(change),
        literals: [...start.literals, ...end.literals],
        passes: [...start.passes, ...end.passes],
        unknowns: [...start.unknowns, ...end.unknowns],
      })),
    ),
  );
}
