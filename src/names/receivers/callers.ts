import type { Constant } from "../../constants/constant.js";
import { heirsOf } from "../../project/heirs.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { callsIn, expressionAt, sourceOf, type Expression } from "../../query/expressions/expression.js";
import { methodAround } from "../../query/expressions/methods.js";
import { callOf } from "../../query/expressions/shape.js";
import { usesOf } from "../../query/expressions/uses.js";
import { isMigration, isTestPath } from "../../ruby/file-roles.js";
import { escapeRegExp } from "../../ruby/regexps.js";
import { cached } from "../../support/memo.js";
import type { Program } from "../program.js";
import type { Receivers } from "./receivers.js";

/** How many files are parsed for the calls of one method. */
const MAX_FILES = 80;
const TAKES_CALLBACKS = /^((prepend_|append_)?(before|after|around)_\w+|validate)$/;
/** Ruby and Rails call these, whatever the app does. */
const HOOKS =
  /^(initialize|inherited|included|extended|prepended|call|perform|index|show|new|create|edit|update|destroy|to_\w+|as_json|method_missing|(sti|polymorphic|model|table)_name|cache_key\w*)$/;

/** A place that runs a method: a call, or a callback that names it. */
export interface Caller {
  at: Expression;
  /** The classes that it runs the method on. Absent if they are not known. */
  among?: readonly Constant[];
  isOnSelf: boolean;
}

/** Whether a class runs a method: it `may`, or only `if-receiver` is one that is not known, or `never` as far as is seen. */
export type Reach = "may" | "if-receiver" | "never";

/** Works out who calls a method, and on which classes. */
export class Callers {
  private readonly known = new Map<string, Caller[] | undefined>();

  constructor(
    private readonly program: Program,
    private readonly receivers: Receivers,
  ) {}

  /** Nothing, if there are too many, or if the name is also used in a way that cannot be followed, as by `send`. */
  of(method: string): Caller[] | undefined {
    return cached(this.known, method, () => {
      const files = this.program.files.filter(
        ({ path, text }) => text.includes(method) && !isTestPath(path) && !isMigration(path),
      );
      if (HOOKS.test(method) || files.length > MAX_FILES) return undefined;
      const all = files.flatMap((file) => [
        ...callsIn(file, method).map((call) => this.byCall(call)),
        ...this.byName(file, method),
      ]);
      return all.every((each) => each !== undefined) ? all : undefined;
    });
  }

  /** Follows the calls on `self` back from some code, until one is the class's own. */
  reachOf(start: Expression, constant: Constant): Reach {
    const places = [start];
    const seen = new Set<string>();
    let reach: Reach = "never";
    for (const place of places) {
      const method = methodAround(place);
      if (!method || method.callsSuper) return "may";
      if (seen.has(method.name)) continue;
      seen.add(method.name);
      const callers = this.of(method.name);
      // What nothing in the project calls is called from outside it.
      if (!callers?.length) return "may";
      for (const { at, among, isOnSelf } of callers) {
        if (!among) reach = "if-receiver";
        else if (!among.includes(constant)) continue;
        else if (!isOnSelf || isWrittenIn(constant, at)) return "may";
        else places.push(at);
      }
    }
    return reach;
  }

  private byCall(at: Expression): Caller {
    const receiver = callOf(at)?.receiver;
    const isOnSelf = !receiver || /^self(\.class)?$/.test(sourceOf(receiver));
    return { at, among: this.receivers.receiverOf(at)?.among, isOnSelf };
  }

  /** Each symbol or string that names the method. It is a caller only if a callback takes it. */
  private byName(file: SourceFile, method: string): (Caller | undefined)[] {
    const word = escapeRegExp(method);
    const named = new RegExp(
      String.raw`(?<![:&\w]):${word}(?![\w?!])|["'#]${word}["']|%[iIwW].[\w\s?!]*\b${word}(?!\w)`,
      "g",
    );
    return [...file.text.matchAll(named)].map(({ index, 0: text }) => {
      const symbol = text.startsWith(":") ? expressionAt(file, { start: index, end: index + text.length }) : undefined;
      const [use] = symbol ? usesOf(symbol) : [];
      const isCondition = use?.as === "option" && /^(if|unless)$/.test(use.key ?? "");
      const at = use?.as === "argument" || isCondition ? use.call : undefined;
      const name = callOf(at)?.name ?? "";
      if (at && /^(skip_\w+|private|protected)$/.test(name)) return { at, among: [], isOnSelf: true };
      if (!at || !TAKES_CALLBACKS.test(name)) return undefined;
      const among = heirsOf(this.program.project).below(this.receivers.receiverOf(at)?.among);
      return among && { at, among, isOnSelf: false };
    });
  }
}

export function isWrittenIn({ definitions }: Constant, { file, start }: Expression): boolean {
  return definitions.some(
    ({ file: { path }, definition }) => path === file.path && definition.start <= start && start < definition.end,
  );
}
