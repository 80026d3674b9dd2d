import type { Constant } from "../constants/constant.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { callsIn, printedIn, sourceOf, type Expression } from "../query/expressions/expression.js";
import { callOf, plainText, shapeOf } from "../query/expressions/shape.js";
import { usesOf } from "../query/expressions/uses.js";
import { schemaOf } from "../rails/records/table-columns.js";
import { isController } from "../rails/routing/controllers.js";
import { ONLY_ON_MODEL_CLASS } from "../ruby/facts/name-hints.js";
import type { Receivers } from "./receivers/receivers.js";

/** A place where code turns a class into a string. */
export interface NameRead {
  /** What gives the string, or for `#{klass}` the class. */
  expression: Expression;
  /** Which of its names it reads. A `stored` one comes from a polymorphic type column. */
  reads: "name" | "stored" | "model_name" | "controller_name" | "controller_path";
  /** The classes that can reach it. Absent if the receiver is unknown. */
  among?: readonly Constant[];
  /** Whether it gives a list of names, as `map(&:name)` does. */
  isList?: boolean;
  /** The class whose name is read, unless that is `self` and not written. */
  subject?: Expression;
  /** Whether the class is turned into text by an interpolation, and not by a call. */
  isImplied?: boolean;
}

export function readsIn(file: SourceFile, receivers: Receivers): NameRead[] {
  const calls = (...methods: string[]): Expression[] => methods.flatMap((method) => callsIn(file, method));
  const found = [
    ...calls("name", "to_s").map((call) => nameRead(call, receivers)),
    ...[...printedIn(file), ...calls(...MAKES_TEXT).flatMap(textOperands)].map((expression) =>
      impliedRead(expression, receivers),
    ),
    ...calls("model_name").map((call) => modelNameRead(call, receivers)),
    ...calls("controller_name", "controller_path", "params", "path_parameters", "parameters").map((call) =>
      controllerRead(call, receivers),
    ),
  ];
  return found.filter((read) => read !== undefined);
}

/** These call `to_s` on what they are given. */
const MAKES_TEXT = ["join", "format", "sprintf", "hidden_field_tag", "where", "find_by"];

function textOperands(expression: Expression): Expression[] {
  const { name, receiver, args = [], options = [] } = callOf(expression) ?? {};
  const list = name === "join" && receiver ? shapeOf(receiver) : undefined;
  if (list?.is === "list") return list.items;
  return name === "where" || name === "find_by" ? options.map(({ value }) => value) : args;
}

/** The columns that these files turn into classes, as in `klass_name.constantize`. Too many other things have a common name. */
export function constantizedColumns(project: Project, files: readonly SourceFile[]): string[] {
  const words = files.flatMap(({ text }) => (text.includes("constantize") && text.match(CONSTANTIZED)) || []);
  const tables = [...schemaOf(project).values()];
  return words.filter(
    (word) => !/^(name|type|value|key)$/.test(word) && tables.some(({ columns }) => columns.has(word)),
  );
}

const CONSTANTIZED = /(?<![@\w])\w+(?=&?\.(?:safe_)?constantize\b)/g;

/** Each read of one of these columns. Rows change with the migration, and so does what the code makes of them. */
export function storedReadsIn(file: SourceFile, columns: ReadonlySet<string>): NameRead[] {
  return [...columns]
    .filter(
      (column) =>
        file.text.includes(column) && new RegExp(String.raw`(?<![:"'])\b${column}\b(?![:="'])`).test(file.text),
    )
    .flatMap((column) => callsIn(file, column))
    .map((expression) => ({ expression, reads: "stored" }));
}

function nameRead(expression: Expression, receivers: Receivers): NameRead | undefined {
  const call = callOf(expression);
  const held = call?.args.length === 0 ? receivers.receiverOf(expression) : undefined;
  const isList = call?.blockMethod !== undefined;
  if (held?.what === (isList ? "classes" : "class"))
    return { expression, reads: "name", among: held.among, isList, subject: call?.receiver };
  if (held || call?.name !== "name" || !call.receiver || isList) return undefined;
  // `css_class` is a string, but a string has no `name`. And only a constant's name has a namespace to take off.
  const isOfClass =
    /^@?\w+_class$/.test(sourceOf(call.receiver)) ||
    isUsedAsModelClass(call.receiver) ||
    usesOf(expression).some((use) => use.as === "receiver" && TAKES_CLASS_NAME.test(callOf(use.call)?.name ?? ""));
  return isOfClass ? { expression, reads: "name", subject: call.receiver } : undefined;
}

/** Whether this variable or reader is elsewhere asked what only a model's class can answer. */
function isUsedAsModelClass(subject: Expression): boolean {
  const shape = shapeOf(subject);
  const isReader = shape.is === "call" && !shape.receiver && shape.args.length === 0;
  const reads = shape.is === "variable" ? shape.reads : isReader ? callsIn(subject.file, shape.name) : [];
  return reads
    .flatMap(usesOf)
    .some((use) => use.as === "receiver" && ONLY_ON_MODEL_CLASS.test(`.${callOf(use.call)?.name}`));
}

const TAKES_CLASS_NAME = /^(demodulize|deconstantize|tableize|foreign_key)$/;

function impliedRead(expression: Expression, receivers: Receivers): NameRead | undefined {
  // To ask what every interpolated method returns would mean parsing most of the project.
  const method = callOf(expression)?.name;
  if (method !== undefined && !/lass|parent|const|model|^(\[\]|fetch|first|last)$/.test(method)) return undefined;
  const held = receivers.heldBy(expression);
  return (held ? held.what === "class" : isUsedAsModelClass(expression))
    ? { expression, reads: "name", among: held?.among, subject: expression, isImplied: true }
    : undefined;
}

function modelNameRead(expression: Expression, receivers: Receivers): NameRead {
  return { expression, reads: "model_name", among: receivers.receiverOf(expression)?.among };
}

function controllerRead(call: Expression, receivers: Receivers): NameRead | undefined {
  const name = callOf(call)?.name;
  const isNamed = name === "controller_name" || name === "controller_path";
  const [use] = isNamed ? [] : usesOf(call);
  const lookup = use?.as === "receiver" ? callOf(use.call) : undefined;
  const isParameter =
    use?.as === "receiver" &&
    /^(\[\]|fetch|dig|values_at)$/.test(lookup?.name ?? "") &&
    plainText(lookup?.args[0]) === "controller";
  if (!isNamed && !isParameter) return undefined;
  const controllers = (isNamed ? receivers.receiverOf(call) : receivers.selves.at(call))?.among?.filter(isController);
  return {
    expression: isParameter ? use.call : call,
    reads: isNamed ? name : "controller_path",
    isList: lookup?.name === "values_at",
    among: controllers?.length ? controllers : undefined,
  };
}
