import { sourceOf, type Expression } from "../../query/expressions/expression.js";
import { blockOf, capturesAfter } from "../../query/expressions/methods.js";
import { callOf, plainText, shapeOf, type CallShape } from "../../query/expressions/shape.js";
import { usesOf, type Use } from "../../query/expressions/uses.js";
import { takesColumns } from "../../rails/records/table-columns.js";
import { contains } from "../../ruby/text/spans.js";
import { cached } from "../../support/memo.js";
import { MAX_DEFINITIONS, type Program } from "../program.js";
import { ITERATES } from "../receivers/receivers.js";
import {
  columnBefore,
  columnFor,
  columnOfOption,
  COMPARES,
  CONSTANTIZES,
  givesForDevelopers,
  givesForOutside,
  givesForRows,
  handsOutside,
  IGNORES_TEXT,
  LOOKS_UP,
  namesClass,
  onlyTellsDevelopers,
  SEEKS,
  SENDS,
  TESTS_PART,
  TRANSLATES,
} from "./calls.js";
import type { Destination, Sink } from "./sink.js";
import { sourcesOf } from "./sources.js";
import { derivationOf, givenBy, listDerivationOf, named, SOME_NAME, UNKNOWN, type Derivation } from "./strings.js";

/** A value on its way. */
interface Trail {
  derive: Derivation;
  /** A `list` has the string among its items, and `pieces` is what `split` made of it. */
  form: "text" | "list" | "pieces" | "model_name";
  /** How many more times it may pass from one method to another. */
  hops: number;
}

const MAX_STEPS = 300;
/** A string that grows in a loop has no end of forms. */
const MAX_FORMS = 3;
const HANDED_ON: Destination = { is: "unknown", isHandedOn: true };
const KEEPS_ITEMS =
  /^(uniq|sort|compact|flatten|freeze|to_a|to_set|dup|reverse|reject|select|compact_blank|\+|-|\||<<|push|concat)$/;
const SORTS = /^(sort|min|max)_by!?$/;
const PICKS_ITEM = /^(first|last|shift|pop|sample|detect|find|min|max|\[\])$/;
/** What `ActiveModel::Name` makes of a name, in the methods of String that do the same. */
const MODEL_NAMES: Record<string, string[] | undefined> = {
  name: [],
  to_s: [],
  element: ["demodulize", "underscore"],
  collection: ["tableize"],
  i18n_key: ["underscore"],
  singular: ["underscore"],
  param_key: ["underscore"],
  plural: ["tableize"],
};

/** Follows the string that an expression gives, as far as it can be followed. What ends in a log is left out. */
export function sinksOf(program: Program, start: Expression, form: Trail["form"], hops: number): Sink[] {
  const search = new Search(program);
  const derive: Derivation = (text) => text;
  if (form === "list" && SORTS.test(callOf(start)?.name ?? "")) return [{ is: "order", at: start, derive }];
  search.follow(start, { derive, form, hops });
  return search.sinks;
}

class Search {
  readonly sinks: Sink[] = [];
  /** What the string has been made into by the time that it came to each place. */
  private readonly seen = new Map<Expression, Set<string>>();

  constructor(private readonly program: Program) {}

  follow(at: Expression, trail: Trail): void {
    const forms = cached(this.seen, at, () => new Set<string>());
    const form = trail.derive(SOME_NAME);
    if (forms.has(form) || forms.size >= MAX_FORMS) return;
    forms.add(form);
    if (this.seen.size > MAX_STEPS) return this.end(at, trail);
    for (const use of usesOf(at)) this.followUse(at, use, trail);
  }

  private end(at: Expression, { derive }: Trail, destination: Destination = { is: "unknown" }): void {
    this.sinks.push({ ...destination, at, derive });
  }

  /** Follows each of these, or ends here if there are none to be had. */
  private followAll(next: readonly Expression[] | undefined, at: Expression, trail: Trail): void {
    if (!next?.length) this.end(at, trail);
    for (const each of next ?? []) this.follow(each, trail);
  }

  private followUse(at: Expression, use: Use, trail: Trail): void {
    switch (use.as) {
      case "receiver":
        return this.followReceiver(use.call, trail);
      case "argument":
        return this.followArgument(use.call, use.position, trail);
      case "option":
        return this.followOption(at, use, trail);
      case "part":
        return this.followPart(use.template, use.part, trail);
      case "item":
        return this.followItem(at, use.list, trail);
      case "variable":
        // A variable that memoizes is read through its method, and one of a controller by the views.
        if (use.isShared && use.reads.length === 0 && !usesOf(at).some(givesOn)) this.end(at, trail);
        return use.reads.forEach((read) => this.follow(read, trail));
      case "constant": {
        const constant = this.program.definedBy(at.file, use.assignment);
        return this.followAll(constant && this.program.referencesTo(constant), at, trail);
      }
      case "result":
        return this.followResult(at, use.method, trail);
      case "block-result": {
        const call = callOf(use.call);
        if (call && /^(map|collect|flat_map|filter_map)$/.test(call.name))
          return this.follow(use.call, { ...trail, form: "list" });
        if (call && SORTS.test(call.name)) return this.end(at, trail, { is: "order" });
        if (call && /^(each\w*|find_each|times|tap|included|class_eval)$/.test(call.name)) return;
        return call && onlyTellsDevelopers(call) ? undefined : this.end(at, trail);
      }
      case "case":
        return use.others.forEach((other) => this.meet(at, other, trail));
      default:
        return this.end(at, trail);
    }
  }

  private meet(at: Expression, other: Expression, trail: Trail): void {
    const pattern = shapeOf(other).is === "pattern" ? givenBy(other) : undefined;
    this.end(
      at,
      trail,
      pattern instanceof RegExp ? { is: "test", passes: (text) => pattern.test(text) } : { is: "meeting", other },
    );
  }

  private followResult(at: Expression, method: string, trail: Trail): void {
    if (givesForDevelopers(method) || method === "initialize") return;
    if (givesForRows(method)) return this.end(at, trail, { is: "outside" });
    const isDistinct = trail.hops > 0 && this.program.filesDefining(method).length <= MAX_DEFINITIONS;
    const calls = isDistinct ? this.program.callsOf(method) : undefined;
    if (!calls?.length && givesForOutside(method)) return this.end(at, trail, { is: "outside" });
    this.followAll(calls, at, { ...trail, hops: trail.hops - 1 });
  }

  /** The string that stands beside the name, as far as it is always the same. */
  private textOf(part: Expression): string {
    const [only, ...others] = shapeOf(part).is === "call" ? [] : sourcesOf(this.program, part);
    return only && others.length === 0 ? only.text() : UNKNOWN;
  }

  /** A list that is written out and joined at once is a template in other words. */
  private followItem(at: Expression, list: Expression, trail: Trail): void {
    const [shape, [use]] = [shapeOf(list), usesOf(list)];
    const call = use?.as === "receiver" ? callOf(use.call) : undefined;
    const separator =
      call?.name === "join" && trail.form === "text" ? (call.args[0] ? plainText(call.args[0]) : "") : undefined;
    if (shape.is !== "list" || use?.as !== "receiver" || separator === undefined)
      return this.follow(list, { ...trail, form: "list" });
    const itemsWith = (text: string): string[] =>
      shape.items.map((item) => (contains(item, at.start) ? text : this.textOf(item)));
    this.follow(
      use.call,
      then(trail, (text) => itemsWith(text).join(separator)),
    );
  }

  private followPart(template: Expression, part: Expression, trail: Trail): void {
    const shape = shapeOf(template);
    if (shape.is !== "template") return this.end(template, trail);
    const texts = shape.parts.map((each) => ("kind" in each ? each.text : this.textOf(each)));
    const position = shape.parts.indexOf(part);
    const [before, after] = [texts.slice(0, position).join(""), texts.slice(position + 1).join("")];
    const quote = before.lastIndexOf("'") + 1;
    const column = quote > 0 && after.includes("'") ? columnBefore(before.slice(0, quote)) : undefined;
    const inQuotes: Derivation = (text) => before.slice(quote) + text + after.slice(0, after.indexOf("'"));
    if (column) return this.end(part, then(trail, inQuotes), { is: "column", column });
    // One template may hold several names, and each has to be followed through it.
    this.seen.delete(template);
    this.follow(template, { ...then(trail, (text) => before + text + after), form: "text" });
  }

  private followReceiver(at: Expression, trail: Trail): void {
    const call = callOf(at);
    if (!call || IGNORES_TEXT.test(call.name)) return;
    if (trail.form === "list") return this.followList(at, call, trail);
    const { inflector } = this.program.project.layout;
    const [first] = call.args;
    if (trail.form === "pieces") {
      const each = call.blockMethod ? derivationOf(inflector, named(call.blockMethod)) : undefined;
      const step = each ? { derive: each, isItem: false } : listDerivationOf(call);
      if (!step && call.name === "include?" && first) return this.test(at, call, trail);
      return step
        ? this.follow(at, { ...then(trail, step.derive), form: step.isItem ? "text" : "pieces" })
        : this.end(at, trail);
    }
    const steps = trail.form === "model_name" ? MODEL_NAMES[call.name] : undefined;
    const derivations = steps?.map((name) => derivationOf(inflector, named(name))) ?? [derivationOf(inflector, call)];
    if (derivations.every((each) => each !== undefined))
      return this.follow(at, { ...derivations.reduce(then, trail), form: call.name === "split" ? "pieces" : "text" });
    if (CONSTANTIZES.test(call.name)) return this.end(at, trail, { is: "lookup" });
    if (first && (COMPARES.test(call.name) || /^(in\?|presence_in)$/.test(call.name)))
      return this.meet(at, first, trail);
    if (first && /^(\+|<<)$/.test(call.name))
      return this.follow(
        at,
        then(trail, (text) => text + (plainText(first) ?? UNKNOWN)),
      );
    return TESTS_PART.test(call.name) ? this.test(at, call, trail) : this.end(at, trail);
  }

  private test(at: Expression, { name, args }: CallShape, trail: Trail): void {
    const given = args.map(givenBy);
    if (!given.every((each) => each !== undefined)) return this.end(at, trail);
    const [pattern] = given;
    if (pattern instanceof RegExp && !name.endsWith("?")) {
      for (const { group, read } of capturesAfter(at))
        this.follow(
          read,
          then(trail, (text) => pattern.exec(text)?.[group] ?? ""),
        );
      // The match data holds parts of the name too.
      if (name === "match" && usesOf(at).length > 0) this.end(at, trail);
    }
    const holds = (text: string, part: string | RegExp): boolean => {
      if (typeof part !== "string") return part.test(text);
      return name.startsWith("start")
        ? text.startsWith(part)
        : name.startsWith("end")
          ? text.endsWith(part)
          : text.includes(part);
    };
    this.end(at, trail, { is: "test", passes: (text) => given.some((part) => holds(text, part)) });
  }

  private followList(at: Expression, call: CallShape, trail: Trail): void {
    const {
      name,
      blockMethod,
      args: [first],
    } = call;
    const item: Trail = { ...trail, form: "text" };
    if (blockMethod && CONSTANTIZES.test(blockMethod)) return this.end(at, trail, { is: "lookup" });
    const each =
      blockMethod && /^(map|collect)$/.test(name)
        ? derivationOf(this.program.project.layout.inflector, named(blockMethod))
        : undefined;
    if (each) return this.follow(at, then(trail, each));
    const reads = ITERATES.test(name) ? blockOf(at)?.readsOf(0) : undefined;
    for (const read of reads ?? []) this.follow(read, item);
    if (first && /^(include\?|exclude\?|member\?|index|&)$/.test(name)) this.meet(at, first, trail);
    else if (KEEPS_ITEMS.test(name)) this.follow(at, trail);
    else if (PICKS_ITEM.test(name)) this.follow(at, item);
    else if (name === "join")
      this.follow(
        at,
        then(item, (text) => UNKNOWN + text + UNKNOWN),
      );
    else if (!reads) this.end(at, trail);
  }

  private followArgument(at: Expression, position: number, trail: Trail): void {
    const call = callOf(at);
    if (!call || onlyTellsDevelopers(call)) return;
    const { name, receiver } = call;
    const column = columnFor(call, position);
    if (column) return this.end(at, trail, { is: "column", column });
    if (LOOKS_UP.test(name) && position === 0) return this.end(at, trail, { is: "lookup", holder: receiver });
    if (CONSTANTIZES.test(name) && position === 0) return this.end(at, trail, { is: "lookup" });
    if (SENDS.test(name) && position === 0) return this.end(at, trail, { is: "method" });
    if (TRANSLATES.test(name) && position === 0) return this.end(at, trail, { is: "translation" });
    if (/^\w+=$/.test(name))
      return this.end(
        at,
        trail,
        namesClass(name.slice(0, -1)) ? { is: "lookup" } : { is: "column", column: name.slice(0, -1), isGuess: true },
      );
    if (handsOutside(call)) return this.end(at, trail, { is: "outside" });
    // `Hash[pairs]` and `Set[name]` build a collection, where any other `[]` looks into one.
    const built = name === "[]" && receiver ? /^(?:::)?(Hash|Set|Array)$/.exec(sourceOf(receiver))?.[1] : undefined;
    if (built) return built === "Hash" ? this.end(at, trail, HANDED_ON) : this.follow(at, { ...trail, form: "list" });
    if (receiver && position === 0 && (COMPARES.test(name) || SEEKS.test(name) || /^(\[\]=|delete|&|-)$/.test(name)))
      return this.meet(at, receiver, trail);
    if (receiver && name === "+")
      return this.follow(
        at,
        trail.form === "list" ? trail : then(trail, (text) => (plainText(receiver) ?? UNKNOWN) + text),
      );
    const holder = receiver && /^(<<|push|append|unshift|concat)$/.test(name) ? shapeOf(receiver) : undefined;
    if (holder?.is === "variable")
      return this.followAll(
        holder.reads.filter((each) => each !== receiver),
        at,
        { ...trail, form: "list" },
      );
    if (/^(Array|String|wrap)$/.test(name))
      return this.follow(at, name === "String" ? trail : { ...trail, form: "list" });
    if (/^render(_to_string)?$/.test(name)) return this.end(at, trail, { is: "template" });
    this.followInto(at, position, trail);
  }

  private followOption(at: Expression, { key, call: taker, hash }: Extract<Use, { as: "option" }>, trail: Trail): void {
    const call = callOf(taker);
    if (call && onlyTellsDevelopers(call)) return;
    if (namesClass(key)) return this.end(at, trail, { is: "lookup" });
    if (key === "default" && call && TRANSLATES.test(call.name) && trail.form === "list")
      return this.end(at, trail, { is: "translation" });
    if (key && call && takesColumns(call.name)) {
      const column = columnOfOption(call, key);
      return this.end(at, trail, column ? { is: "column", column } : HANDED_ON);
    }
    if (key && /(^|_)type$/.test(key)) return this.end(at, trail, { is: "column", column: key, isGuess: true });
    const isOwnMethod = taker !== undefined && this.program.targetsOf(taker).length > 0;
    if (key === "controller" && !isOwnMethod) return this.end(at, trail, { is: "route" });
    if (key === "partial" || key === "template") return this.end(at, trail, { is: "template" });
    if (call && handsOutside(call)) return this.end(at, trail, { is: "outside" });
    if (taker && key && !hash) return this.followInto(taker, key, trail);
    // Which entry is read later cannot be told, so the hash is followed only to see whether it leaves the code.
    const ends = hash ? sinksOf(this.program, hash, "list", trail.hops) : undefined;
    if (ends?.length !== 0)
      this.end(at, trail, ends?.every(({ is }) => is === "outside") ? { is: "outside" } : HANDED_ON);
  }

  private followInto(call: Expression, parameter: number | string, trail: Trail): void {
    const targets = trail.hops > 0 ? this.program.targetsOf(call) : [];
    const reads = targets.map((method) => method.readsOf(parameter));
    const next = reads.includes(undefined) ? [] : reads.flatMap((each) => each ?? []);
    if (next.length === 0) this.end(call, trail, HANDED_ON);
    for (const each of next) this.follow(each, { ...trail, hops: trail.hops - 1 });
  }
}

/** Whether the value of an assignment is used too. What `initialize` gives is dropped. */
function givesOn(use: Use): boolean {
  return use.as !== "variable" && !(use.as === "result" && use.method === "initialize");
}

function then(trail: Trail, step: Derivation): Trail {
  return { ...trail, derive: (text) => step(trail.derive(text)) };
}
