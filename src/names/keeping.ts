import type { Constant } from "../constants/constant.js";
import { findInBody } from "../project/bodies.js";
import { isTestOnly } from "../project/sites.js";
import { sourceOf } from "../query/expressions/expression.js";
import { callOf } from "../query/expressions/shape.js";
import { RailsClasses } from "../rails/classes.js";
import { hasUsualModelName, OWN_MODEL_NAME } from "../rails/records/naming.js";
import type { Analysis } from "./analysis.js";
import { effectsAt, type Effect } from "./effects.js";
import type { NameRead } from "./reads.js";
import { isPlainSpelling } from "./spellings.js";
import { columnOf, type Sink } from "./values/sink.js";
import { sourcesOf } from "./values/sources.js";
import { shown, SOME_NAME } from "./values/strings.js";

/** What makes a read give the strings that it gives today, if that is shown to be right at each sink. */
export function keeperOf(
  analysis: Analysis,
  read: NameRead,
  sinks: readonly Sink[],
  effects: readonly Effect[],
): (() => void) | undefined {
  const [first] = effects;
  const { expression, subject, isImplied } = read;
  if (!first || read.reads !== "name" || read.isList || !analysis.names.project.isWritable(expression.file.path))
    return undefined;
  const stored = storedNameMethod(analysis, read, sinks, effects);
  if (!stored && !suitsModelName(analysis, read, sinks, effects)) return undefined;

  const method = stored ?? `model_name${isImplied ? "" : `.${callOf(expression)?.name}`}`;
  // `polymorphic_name` goes to the base class by itself.
  const base = stored === "polymorphic_name" ? callOf(subject) : undefined;
  const receiver = base?.name === "base_class" ? base.receiver : subject;
  const dot = receiver ? (expression.file.text.startsWith("&.", receiver.end) ? "&." : ".") : "";
  const text = dot + (dot === "&." ? method.replace(".", "&.") : method);
  const why = stored
    ? `the rows still hold ${first.before}`
    : `${shown(first.before)} would become ${shown(first.after)}, and model_name keeps the old name`;
  return () => {
    analysis.out.edit(
      first.change,
      expression.file.path,
      { start: receiver?.end ?? expression.start, end: expression.end },
      text,
      why,
    );
    for (const { repair } of effects) if (repair) analysis.out.claim(repair.literal.file.path, repair.literal.value);
  };
}

/** With `--keep-stored-names`, these two methods give the name that the rows hold. */
function storedNameMethod(
  { names, out }: Analysis,
  read: NameRead,
  sinks: readonly Sink[],
  effects: readonly Effect[],
): string | undefined {
  const classes = RailsClasses.of(names.project);
  const columns = new Set(sinks.map((sink) => (sink.derive(SOME_NAME) === SOME_NAME ? columnOf(sink) : undefined)));
  const [column] = columns;
  if (column === undefined || columns.size > 1 || !out.storedColumns.has(column)) return undefined;
  if (!effects.every(({ constant }) => names.of(constant)?.rename.keepStoredNames)) return undefined;
  const isPolymorphic = column.endsWith("_type");
  if (callOf(read.subject)?.name === "base_class") return isPolymorphic ? "polymorphic_name" : undefined;
  if (!read.among?.every((each) => classes.isRecord(each))) return undefined;
  if (!isPolymorphic) return "sti_name";
  return read.among.every((each) => classes.baseClass(each) === each) ? "polymorphic_name" : undefined;
}

function suitsModelName(
  analysis: Analysis,
  read: NameRead,
  sinks: readonly Sink[],
  effects: readonly Effect[],
): boolean {
  const { names } = analysis;
  const { project } = names;
  const classes = RailsClasses.of(project);
  const reaching = read.among?.filter((each) => !classes.isAbstract(each));
  // A class that an earlier run has pinned would get a still older name.
  const isUsual = (each: Constant): boolean =>
    hasUsualModelName(project, each) &&
    !findInBody(project, each, OWN_MODEL_NAME) &&
    !(names.of(each) && isTestOnly(each));
  if (!reaching?.every(isUsual)) return false;

  const unchanged = reaching.map((constant) => ({ constant, before: constant.name, after: constant.name }));
  // A name that is compared with another class's name has to change as that one does.
  const meetsName = (sink: Sink): boolean =>
    sink.is === "meeting" &&
    sourcesOf(analysis.codebase.program, sink.other).some(({ unknowns }) =>
      unknowns.some((each) => analysis.codebase.givesName(each)),
    );
  if (sinks.some((sink) => meetsName(sink) || effectsAt(analysis, read, sink, unchanged).length > 0)) return false;
  if (isPairedInPage(analysis, read) && effects.some(({ harm }) => !harm)) return false;
  // Where the string is lost from sight, the old one must not be able to come back as a class.
  const { inflector } = project.layout;
  return effects.every(
    ({ sink, harm, before, constant }) =>
      (harm !== undefined && sink.is !== "column") ||
      (!isPlainSpelling(project, before, constant) && !names.of(before) && !names.of(inflector.camelize(before))),
  );
}

/** A page that spells one class's name twice, as for a field and its label, needs the two to change together. */
function isPairedInPage({ codebase }: Analysis, read: NameRead): boolean {
  const { file } = read.expression;
  const subjectOf = ({ subject }: NameRead): string | undefined => subject && sourceOf(subject);
  return (
    file.language !== "ruby" &&
    codebase.readsIn(file).some((other) => other !== read && subjectOf(other) === subjectOf(read))
  );
}
