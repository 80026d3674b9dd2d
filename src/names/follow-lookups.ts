import type { Constant } from "../constants/constant.js";
import { LIKELIHOOD, type Grade } from "../notes.js";
import { isTestOnly } from "../project/sites.js";
import { callsIn, sourceOf, startOf, type Expression } from "../query/expressions/expression.js";
import { callOf, plainText, shapeOf } from "../query/expressions/shape.js";
import { usesOf } from "../query/expressions/uses.js";
import { RailsClasses } from "../rails/classes.js";
import { typeColumnsOf } from "../rails/records/polymorphic-columns.js";
import { opensNamespace } from "../ruby/facts/facts.js";
import { isMigration, isTestPath } from "../ruby/file-roles.js";
import { isConstantPath, joinName, namespaceOf, withoutRoot } from "../ruby/names.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import { memoized } from "../support/memo.js";
import type { Analysis, Codebase } from "./analysis.js";
import { repairOf } from "./literal-edits.js";
import { holdersOf, Resolver } from "./resolution.js";
import { formsOf } from "./spellings.js";
import { LOOKS_UP } from "./values/calls.js";
import { sourcesOf, type Source } from "./values/sources.js";
import { filled, patternOf, shown, UNKNOWN } from "./values/strings.js";
import { isWebCode, speaksOfWebClasses } from "./web-classes.js";

const METHODS = ["constantize", "safe_constantize", "const_get", "const_defined?", "const_source_location"];
/** With this many letters written out, a name that fits a renamed constant hardly does so by chance. */
const TELLING_LETTERS = 4;

/** A place where code turns a string into a class. */
interface Lookup {
  call: Expression;
  /** What `const_get` is called on: none for the top level, and absent if that is unknown. */
  holders: readonly Constant[] | undefined;
}

/** Keeps, passes over or lists each lookup of a name that is not simply written out. */
export function followLookups(analysis: Analysis): void {
  const { codebase, out } = analysis;
  for (const file of codebase.filesWith(/constantize|const_(get|defined|source)/)) {
    for (const call of METHODS.flatMap((method) => callsIn(file, method))) {
      const { name = "", receiver, args = [] } = callOf(call) ?? {};
      const isOnHolder = LOOKS_UP.test(name);
      // `Inflector.constantize(name)` is `name.constantize`.
      const given = args[0] ?? (isOnHolder ? undefined : receiver);
      // A plain literal is followed as a mention, and a claimed call has been sent to the new namespace.
      if (!given || plainText(given) !== undefined || (isOnHolder && out.isClaimed(file.path, call.end - 1))) continue;
      const isFromRead = (part: Expression): boolean => codebase.givesName(part) || isDerivedName(codebase, part, call);
      const lookup = { call, holders: isOnHolder ? holdersOf(codebase.receivers.receiverOf(call)) : [] };
      for (const source of sourcesOf(codebase.program, given)) {
        if (source.unknowns.length === 0) followKnown(analysis, lookup, source);
        // What is built from a class's name is followed from where the name is read.
        else if (!source.unknowns.some((each) => isFromRead(each) || isPartFromColumn(codebase, source, each)))
          followComputed(analysis, lookup, source);
      }
    }
  }
}

/** An old migration runs again on each new database that is not loaded from the schema. */
export function reviewMigrationLookups(analysis: Analysis): void {
  const { codebase, out } = analysis;
  const resolver = Resolver.withAliases(analysis);
  const files = codebase.program.files.filter(({ path, text }) => isMigration(path) && text.includes("constantize"));
  for (const call of files.flatMap((file) => callsIn(file, "constantize"))) {
    const receiver = callOf(call)?.receiver;
    for (const source of receiver ? sourcesOf(codebase.program, receiver) : []) {
      const text = source.text();
      // A name that is written out is followed as a mention.
      const isBuilt = source.unknowns.length === 0 && source.literals.every(({ value }) => value.text !== text);
      const miss = isBuilt ? resolver.missOf(text, text, () => []) : undefined;
      if (!miss?.change || miss.isNew) continue;
      const message = `This old migration looks up ${shown(text)}, and so fails if it runs again.`;
      const remedy = "Change it, or set up new databases from the schema.";
      out.review(miss.change, startOf(call), "computed-name", message, remedy, { level: "act" });
    }
  }
}

/** Whether a part is made from a read of a name, as in `name.split("::")[-2]`, that is followed up to this lookup. */
function isDerivedName(codebase: Codebase, part: Expression, lookup: Expression): boolean {
  const receiver = callOf(part)?.receiver;
  if (!receiver) return false;
  const read = codebase.readsIn(part.file).find(({ expression }) => expression === receiver);
  return read
    ? codebase.sinksOf(read, false).some(({ is, at }) => is === "lookup" && at === lookup)
    : isDerivedName(codebase, receiver, lookup);
}

function isPartFromColumn({ query }: Codebase, source: Source, unknown: Expression): boolean {
  return source.text() !== UNKNOWN && typeColumnsOf(query).has(callOf(unknown)?.name ?? "");
}

function followKnown(analysis: Analysis, { call, holders }: Lookup, source: Source): void {
  const { names, out, literals } = analysis;
  const resolver = new Resolver(names, holders);
  const text = source.text();
  const miss = resolver.missOf(text, text, () => []);
  const change = miss?.change;
  if (!miss || !change) return;
  const { constant } = miss;
  const [first] = source.literals;
  const list = (): void => {
    if (!Resolver.withAliases(analysis, holders).missOf(text, text, () => [])) return;
    const message = `${shown(text)} is looked up at ${names.project.locate(startOf(call))}, and ${miss.isNew ? "starts to find" : "no longer finds"} ${constant.name}.`;
    const place = first ? { path: first.file.path, offset: first.value.start } : startOf(call);
    out.review(
      change,
      place,
      "computed-name",
      message,
      `Change the code so that it looks up ${names.newName(constant.name)}.`,
      {
        level: "act",
      },
    );
  };
  const repair = miss.isNew
    ? undefined
    : repairOf(names, source, constant, (each) => resolver.afterwards(each) === constant);
  if (repair) literals.wish({ ...repair, change, why: `it is looked up as ${constant.name}`, otherwise: list });
  else list();
}

function followComputed(analysis: Analysis, lookup: Lookup, source: Source): void {
  const { names, out, literals } = analysis;
  const text = source.text();
  const resolver = new Resolver(names, lookup.holders);
  const lost = lostTo(analysis, lookup, source, resolver);
  if (!lost || isFollowedAsMention(names, source)) return;

  const { constant, change, newName } = lost;
  const fixedLetters = text.match(/\p{L}/gu)?.length ?? 0;
  const isOnKnown =
    (withoutRoot(text).includes("::") && !withoutRoot(text).startsWith(UNKNOWN)) ||
    Boolean(lookup.holders?.length) ||
    storedColumnOf(analysis, source) !== undefined;
  const isTelling =
    fixedLetters >= TELLING_LETTERS ||
    methodsCalledOn(lookup.call).some((method) => isOwnMethod(analysis.codebase, method));
  const list = (): void => {
    const words = fixedLetters > 0 ? [] : wordsThatFind(names, resolver, source, constant);
    const subject =
      words.length > 0
        ? `If this is given ${words.map(shown).join(" or ")}, it finds`
        : `${fixedLetters > 0 ? shown(text) : "The computed name"} may be`;
    const message = `${subject} ${constant.name}, which becomes ${newName}.`;
    const grade: Grade = isTestPath(lookup.call.file.path)
      ? { level: "maybe", likelihood: LIKELIHOOD.inTests }
      : { level: isOnKnown ? "act" : "maybe", likelihood: isTelling ? LIKELIHOOD.withEvidence : LIKELIHOOD.usual };
    out.review(change, startOf(lookup.call), "computed-name", message, undefined, grade);
  };
  const found =
    fixedLetters > 0
      ? resolver.matching(text, names.project.index.all()).filter((each) => !isTestOnly(each.constant))
      : [];
  const findsAll = (next: string): boolean =>
    found.every((each) => resolver.afterwards(filled(next, each.parts)) === each.constant);
  // Only a namespace that is written out ahead of the unknown part can follow.
  const repair =
    text.startsWith(UNKNOWN) || !text.includes("::") ? undefined : repairOf(names, source, constant, findsAll);
  if (repair)
    literals.wish({ ...repair, change, why: `each class that ${shown(text)} can name moves there`, otherwise: list });
  else list();
}

/** The spellings of a class that lead a lookup to it, for the user to search for. Those in lower case are the likelier. */
function wordsThatFind({ project }: FrozenNames, resolver: Resolver, source: Source, constant: Constant): string[] {
  const words = [...new Set(formsOf(project.layout.inflector, constant.name))].filter(
    (text) => resolver.today(source.text({ text })) === constant,
  );
  const lowerCase = words.filter((word) => word === word.toLowerCase());
  return (lowerCase.length > 0 ? lowerCase : words).slice(0, 2);
}

/** Classes come first, and among them those that were asked for, since a note names the first that fits. */
const candidatesOf = memoized((names: FrozenNames): Renamed[] =>
  [...new Set([...names.direct, ...names.renamed])]
    .filter(({ constant }) => !isTestOnly(constant))
    .sort((a, b) => Number(b.constant.kind === "class") - Number(a.constant.kind === "class")),
);

/** A renamed constant whose old name a lookup may be given. */
function lostTo(
  analysis: Analysis,
  { call, holders }: Lookup,
  source: Source,
  resolver: Resolver,
): Renamed | undefined {
  const { names } = analysis;
  const text = source.text();
  const classes = RailsClasses.of(names.project);
  const candidates = candidatesOf(names);
  if (storedColumnOf(analysis, source) !== undefined)
    return candidates.find(
      ({ constant, rename }) => rename.keepStoredNames && !rename.alias && classes.isRecord(constant),
    );
  if (text === UNKNOWN && source.unknowns.every(isCurrentName)) return undefined;
  const pattern = patternOf(text);
  const matches = new Map(
    resolver
      .matching(
        text,
        candidates.map(({ constant }) => constant),
      )
      .map(({ constant, parts }) => [constant, parts]),
  );
  const isLost = ({ constant, newName }: Renamed): boolean => {
    if (!holders)
      return (
        pattern.test(constant.key) && newName !== joinName(names.newName(namespaceOf(constant.name)), constant.key)
      );
    const parts = matches.get(constant);
    return parts !== undefined && resolver.afterwards(filled(text, parts)) !== constant;
  };
  const needed = methodsCalledOn(call);
  // Code that looks up any name at all is after models far more often, unless it speaks of controllers or helpers.
  const skipsWebClasses = text === UNKNOWN && holders?.length === 0 && !speaksOfWebClasses(call);
  const isPlausible = ({ constant }: Renamed): boolean => !skipsWebClasses || !isWebCode(constant);
  return candidates.find(
    (each) => isLost(each) && isPlausible(each) && needed.every((method) => mayAnswer(analysis, each.constant, method)),
  );
}

/** The type column that the name is read from, if that is all it is. Only models are stored there. */
function storedColumnOf({ out, codebase }: Analysis, source: Source): string | undefined {
  const [unknown] = source.text() === UNKNOWN ? source.unknowns : [];
  const { name = "", args = [] } = callOf(unknown) ?? {};
  const column = /^(\[\]|read_attribute)$/.test(name) ? (plainText(args[0]) ?? "") : name;
  const isParameter = unknown && /^params\b/.test(sourceOf(unknown));
  return !isParameter && (out.storedColumns.has(column) || typeColumnsOf(codebase.query).has(column))
    ? column
    : undefined;
}

/** Rails takes these from the classes as they run: the model of a `RecordNotFound`, and the class of an association. */
function isCurrentName(expression: Expression): boolean {
  const { name, receiver } = callOf(expression) ?? {};
  const holder = receiver && shapeOf(receiver);
  const receipt = holder?.is === "variable" ? holder.receipt : undefined;
  const isError =
    receipt?.from === "rescue" || (receipt?.from === "block" && callOf(receipt.call)?.name === "rescue_from");
  return name === "model"
    ? isError
    : name === "class_name" && receiver !== undefined && /reflect|association/.test(sourceOf(receiver));
}

/** `"Vehicle::#{kind}"` is followed, or listed, where the string is. */
function isFollowedAsMention({ project }: FrozenNames, source: Source): boolean {
  const [first] = source.literals;
  const prefix = first?.value.text.endsWith("::") ? withoutRoot(first.value.text.slice(0, -2)) : "";
  return isConstantPath(prefix) && project.index.get(prefix) !== undefined;
}

/** The methods that the code goes on to call on the class that it finds. */
function methodsCalledOn(lookup: Expression): string[] {
  const [use, ...more] = usesOf(lookup);
  if (use?.as === "variable" && !use.isShared && use.reads.length === 1) return use.reads.flatMap(methodsCalledOn);
  const isItself = !callOf(lookup)?.blockMethod && more.length === 0 && use?.as === "receiver";
  const name = isItself ? callOf(use.call)?.name : undefined;
  return isItself && name ? [name, ...(name === "new" ? methodsCalledOn(use.call) : [])] : [];
}

/** A method that the project defines, and that nothing in a class or its ancestors so much as mentions, is another class's. */
function mayAnswer({ names: { project }, codebase }: Analysis, constant: Constant, method: string): boolean {
  if (!isOwnMethod(codebase, method)) return true;
  const ancestors = [constant, constant.singleton()].flatMap((each) => project.index.ancestors(each));
  const files = ancestors.flatMap(({ definitions }) =>
    definitions.flatMap(({ file }) => project.file(file.path) ?? []),
  );
  const hasMore = ancestors.some(({ origin }) => origin === "unseen" || origin === "gem");
  // A macro may bring the method from a module that is not among the ancestors.
  const isInModule = codebase.program
    .filesDefining(method)
    .some(({ facts }) => facts.definitions.findLast(opensNamespace)?.form !== "class");
  return hasMore || isInModule || files.some(({ text }) => text.includes(method) || text.includes("method_missing"));
}

function isOwnMethod({ program }: Codebase, method: string): boolean {
  return program.filesDefining(method).length > 0 && method.includes("_") && !FROM_RAILS.test(method);
}

/** Methods that classes override, and that others have from Rails. */
const FROM_RAILS = /^(find_|to_|as_|human_|perform_|model_name|table_name|primary_key|base_class|respond_to|is_a)/;
