import type { ChangeHandle } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import type { Level } from "../notes.js";
import { directoryOf, fileNameOf } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { sourceOf, type Expression } from "../query/expressions/expression.js";
import { callOf, shapeOf } from "../query/expressions/shape.js";
import { usesOf } from "../query/expressions/uses.js";
import { RailsClasses } from "../rails/classes.js";
import { movedKeysOf } from "../rails/i18n/moved-keys.js";
import { schemaOf } from "../rails/records/table-columns.js";
import { viewsOf } from "../rails/views/views.js";
import { isConstantPath } from "../ruby/names.js";
import { memoized } from "../support/memo.js";
import type { Analysis } from "./analysis.js";
import { associationMethods } from "./association-methods.js";
import { controllerNameOf } from "./controller-names.js";
import { repairOf, type Wish } from "./literal-edits.js";
import { lineOf } from "./program.js";
import type { NameRead } from "./reads.js";
import { holdersOf, Resolver } from "./resolution.js";
import { spellingOf, type Spelling } from "./spellings.js";
import { translationsOf } from "./translations.js";
import { LOOKS_UP, SEEKS } from "./values/calls.js";
import type { Sink } from "./values/sink.js";
import { sourcesOf, type Source } from "./values/sources.js";
import { filled, longestKnownPart, patternOf, shown, UNKNOWN } from "./values/strings.js";

/** What goes wrong at one sink for one class. `before` and `after` are the strings as they arrive there. */
export interface Effect extends Spelling {
  sink: Sink;
  change: ChangeHandle;
  level: Level;
  /** What is known to go wrong. Absent if the string only goes where it cannot be followed. */
  harm?: string;
  /** Set if it can be put right in a literal that the string meets. */
  repair?: Pick<Wish, "source" | "literal" | "text">;
}

/** What comes of a string that arrives somewhere. Nothing, if all is as before. */
type Judge = (values: Spelling) => Partial<Effect> | undefined;

const schemaColumns = memoized(
  (project: Project) => new Set([...schemaOf(project).values()].flatMap(({ columns }) => [...columns.keys()])),
);

/** The effects at a sink. `spellings` has the classes that can reach it, as the read spells them. */
export function effectsAt(analysis: Analysis, read: NameRead, sink: Sink, spellings: readonly Spelling[]): Effect[] {
  const judges = judgesFor(analysis, read, sink);
  return spellings.flatMap(({ constant, before, after }) => {
    const values = { constant, before: sink.derive(before), after: sink.derive(after) };
    return judges.flatMap((judge) => {
      const verdict = judge(values);
      const change = verdict && (verdict.change ?? analysis.names.of(constant)?.change);
      return change ? { ...values, sink, level: "act" as const, ...verdict, change } : [];
    });
  });
}

const changes: Judge = ({ before, after }) => (before === after ? undefined : {});

function judgesFor(analysis: Analysis, read: NameRead, sink: Sink): Judge[] {
  switch (sink.is) {
    case "lookup":
      return [lookupJudge(analysis, sink)];
    case "column":
      return [columnJudge(analysis, read, sink.column, sink.isGuess)];
    case "meeting":
      return sourcesOf(analysis.codebase.program, sink.other).flatMap((source) =>
        meetingJudges(analysis, read, source),
      );
    case "test":
      return [
        ({ before, after }) =>
          sink.passes(before) === sink.passes(after) ? undefined : { harm: "a condition on it changes its result" },
      ];
    case "outside":
      return [(values) => changes(values) && { level: "deploy" }];
    case "template":
      return [templateJudge(analysis)];
    case "translation":
      return [translationJudge(analysis)];
    case "method":
      return [methodJudge(analysis)];
    case "route":
      // The routes follow a controller, and so leave a `controller_name` that is kept behind.
      if (read.reads === "controller_name") return [keptNameJudge(analysis)];
      return read.reads === "controller_path" ? [] : [changes];
    case "order":
      return [read.among ? orderJudge(analysis, read, sink, read.among) : changes];
    case "unknown":
      return [sink.isHandedOn ? handedOnJudge(analysis) : changes];
  }
}

function keptNameJudge({ names }: Analysis): Judge {
  const nameOf = (name: string): string => controllerNameOf(names.project, name);
  return ({ constant, before, after }) =>
    before === after && before === nameOf(constant.name) && after !== nameOf(names.newName(constant.name))
      ? { harm: "the link no longer reaches the controller" }
      : undefined;
}

/** A model's whole name most often goes on to a type column or back to its class, and both change with it. */
function handedOnJudge({ names }: Analysis): Judge {
  const classes = RailsClasses.of(names.project);
  return (values) => {
    const { constant, before } = values;
    const isWhole = before.includes(constant.name) && !/\p{L}/u.test(before.replace(constant.name, ""));
    const rowsFollow = classes.isRecord(constant) && !names.of(constant)?.rename.keepStoredNames;
    return changes(values) && (isWhole && rowsFollow ? { level: "maybe" } : {});
  };
}

function methodJudge({ codebase: { program } }: Analysis): Judge {
  const exists = (method: string): boolean =>
    program.filesDefining(method).length > 0 || associationMethods(program.project).has(method);
  return (values) => {
    const { before, after } = values;
    const isLost = before !== after && exists(before) && !exists(after);
    return isLost ? { harm: `there is a method ${shown(before)}, and none called ${shown(after)}` } : changes(values);
  };
}

function lookupJudge(analysis: Analysis, { holder, at }: Sink & { is: "lookup" }): Judge {
  const { names, codebase } = analysis;
  const isOnHolder = LOOKS_UP.test(callOf(at)?.name ?? "");
  const held = holder ? codebase.receivers.heldBy(holder) : codebase.receivers.selves.at(at);
  const resolver = Resolver.withAliases(analysis, isOnHolder ? holdersOf(held) : []);
  const renamed = names.renamed.map(({ constant }) => constant);
  return ({ before, after }) => {
    const miss = resolver.missOf(before, after, () => (before === after ? renamed : names.project.index.all()));
    if (!miss) return undefined;
    const harm = miss.isNew
      ? `the lookup starts to find ${miss.constant.name}`
      : `the lookup no longer finds ${miss.constant.name}`;
    return { harm, ...(miss.change && { change: miss.change }) };
  };
}

function columnJudge({ names, out }: Analysis, read: NameRead, column: string, isGuess: boolean = false): Judge {
  const classes = RailsClasses.of(names.project);
  const isStored = out.storedColumns.has(column);
  const holdsClasses = isStored || (column === "type" && !isGuess);
  if (isGuess && !isStored && !schemaColumns(names.project).has(column)) return changes;
  return ({ constant, before, after }) => {
    if (holdsClasses && !read.among && !classes.isRecord(constant)) return undefined;
    const stored = names.of(before);
    const isMigrated = isStored && stored && !stored.rename.keepStoredNames && classes.isRecord(stored.constant);
    const held = isMigrated ? stored.newName : before;
    // No row has the name of a class that does not exist, so the code finds nothing either way.
    const findsNothing =
      holdsClasses && isConstantPath(before) && !names.project.index.get(before) && !names.future(after);
    if (held === after || findsNothing) return undefined;
    if (isGuess && !(isStored && names.project.index.get(before)))
      return before === after ? undefined : { level: column.endsWith("type") ? "act" : "deploy" };
    const harm = `the rows ${isMigrated ? "will hold" : "still hold"} ${shown(held)} in \`${column}\``;
    return { harm, level: holdsClasses ? "act" : "deploy", ...(isMigrated && { change: stored.change }) };
  };
}

function orderJudge(analysis: Analysis, read: NameRead, { derive }: Sink, sorted: readonly Constant[]): Judge {
  const others = sorted.map((each) => spellingOf(analysis, read, each));
  return ({ constant, before, after }) => {
    const passed = others.find(
      (other) => other.constant !== constant && derive(other.before) < before !== derive(other.after) < after,
    );
    // Whether anything depends on the order is not known.
    return passed && { harm: `it now sorts on the other side of ${passed.constant.name}`, level: "maybe" };
  };
}

function templateJudge({ names }: Analysis): Judge {
  const views = viewsOf(names);
  const allViews = [...views.all.keys()].join("\n");
  return ({ before, after }) => {
    const isWhole = before.includes("/") && !before.includes(UNKNOWN);
    const longest = longestKnownPart(fileNameOf(before));
    if (!isWhole && !(allViews.includes(longest) && allViews.includes(directoryOf(before).split(UNKNOWN)[0] ?? "")))
      return undefined;
    const moved = isWhole ? views.movedTemplate(before, false) : views.movedFolder(before, true);
    if (!moved || after === moved.to) return undefined;
    return { harm: `the template is at ${shown(moved.to)}`, ...(moved.change && { change: moved.change }) };
  };
}

function translationJudge({ names }: Analysis): Judge {
  const { project } = names;
  const moves = movedKeysOf(names);
  return ({ before, after }) => {
    if (before === after && !moves.mayTouch(before.split(UNKNOWN)[0] ?? "")) return undefined;
    const found = translationsOf(project, before);
    // A gem's locale files may have the key, and YAML's anchors may bring it.
    if (!found?.length) return before === after ? undefined : { level: found ? "maybe" : "act" };
    for (const { key, parts, place } of found) {
      const { to = key, change } = moves.find(key) ?? {};
      const sought = key.slice(0, key.length - filled(before, parts).length) + filled(after, parts);
      if (to !== sought) return { harm: `the translation is at ${shown(to)} (${project.locate(place)})`, change };
    }
    return undefined;
  };
}

function meetingJudges(analysis: Analysis, read: NameRead, source: Source): Judge[] {
  const { codebase } = analysis;
  const [unknown] = source.unknowns;
  if (!unknown) return [literalJudge(analysis, source)];
  if (source.unknowns.some((each) => codebase.givesName(each))) return [];
  if (isEmptyHash(unknown)) return registryJudges(analysis, source);
  const attribute = callOf(unknown);
  const isAttribute = attribute?.args.length === 0 && source.text() === UNKNOWN;
  const judge = isAttribute ? columnJudge(analysis, read, attribute.name, true) : changes;
  // What a whole class name is compared with has most often come from a class too, and has then changed with it.
  return [
    (values) => {
      const verdict = judge(values);
      return verdict && !verdict.harm && !verdict.level && values.before === values.constant.name
        ? { level: "maybe" }
        : verdict;
    },
  ];
}

function isEmptyHash(expression: Expression): boolean {
  return shapeOf(expression).is === "hash" || /^(::)?(Hash|Set|Concurrent::\w+)\.new\b/.test(sourceOf(expression));
}

/** A hash that starts empty has the keys that the code puts in. What matters is what else is sought in it. */
function registryJudges(analysis: Analysis, { passes }: Source): Judge[] {
  const { codebase } = analysis;
  return passes
    .flatMap(({ all }) => all().flatMap(usesOf))
    .flatMap((use) => {
      const call = use.as === "receiver" ? callOf(use.call) : undefined;
      // Once the hash is handed on, or its keys are read, it cannot be told what is sought in it.
      if (!call || /^(keys|each(_key|_pair)?|map|to_json)$/.test(call.name)) return changes;
      const key = SEEKS.test(call.name) ? call.args[0] : undefined;
      return (key ? sourcesOf(codebase.program, key) : []).flatMap((sought) => {
        if (sought.unknowns.length === 0) return literalJudge(analysis, sought);
        return sought.unknowns.some((each) => codebase.givesName(each)) ? [] : changes;
      });
    });
}

function literalJudge({ names }: Analysis, source: Source): Judge {
  const text = source.text();
  const [first] = source.literals;
  const literal = `${shown(text)}${first ? ` at ${lineOf(first.file, first.value.start)}` : ""}`;
  const partsIn = (each: string): string[] | undefined =>
    each.includes(UNKNOWN) ? patternOf(each).exec(text)?.slice(1) : each === text ? [] : undefined;
  return ({ constant, before, after }) => {
    if (before === after) return undefined;
    const [parts, partsAfter] = [partsIn(before), partsIn(after)];
    if (!parts) return partsAfter && { harm: `it starts to match ${literal}` };
    const wanted = filled(after, parts);
    if (wanted === text) return undefined;
    return {
      harm: `it no longer matches ${literal}`,
      repair: repairOf(names, source, constant, (each) => each === wanted, wanted),
    };
  };
}
