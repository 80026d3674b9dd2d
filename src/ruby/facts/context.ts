import { field } from "../tree/navigate.js";
import type { SyntaxNode } from "../tree/syntax.js";
import { constantPath, flatten, isText, methodName, readCall, readValue, textOf, type Value } from "../tree/values.js";
import { TOP_LEVEL, type Hook, type Subject } from "./facts.js";

/** What is known about the place where a node stands. */
export interface Context {
  scope: number;
  self: Subject;
  /** In a method, `self` may be a subclass (`class`) or is an object (`instance`). */
  method?: "class" | "instance";
  deferred: boolean;
  guarded: boolean;
  rescued: boolean;
  /** Under a condition, in code that runs while its scope loads. */
  conditional?: boolean;
  builder?: string;
  /** The parameter of `def self.included(base)` and its kin, or of `Shop.tap { |shop| }`. */
  host?: { name: string; subject: Subject };
  /** The parameter of a loop over literals, and the values it takes. */
  loop?: { name: string; items: Value[] };
  /** The parameter of any other loop, and the list that it runs over. */
  openLoop?: { name: string; list: SyntaxNode };
}

export const UNKNOWN: Subject = { is: "unknown" };
export const OBJECT: Subject = { is: "definition", index: TOP_LEVEL };
export const FILE_CONTEXT: Context = {
  scope: TOP_LEVEL,
  self: OBJECT,
  method: undefined,
  deferred: false,
  guarded: false,
  rescued: false,
  conditional: false,
  builder: undefined,
  host: undefined,
  loop: undefined,
  openLoop: undefined,
};

/**
 * A copy to change. The fields are listed so that V8 gives all contexts one hidden class. Copies made with `...` get
 * several, which slows all code that reads them.
 */
export function copyOf(context: Context): Context {
  const { scope, self, method, deferred, guarded, rescued, conditional, builder, host, loop, openLoop } = context;
  return { scope, self, method, deferred, guarded, rescued, conditional, builder, host, loop, openLoop };
}

/** The same place, with one more thing known of it. */
export function marked(outer: Context, mark: "deferred" | "guarded" | "rescued" | "conditional"): Context {
  if (outer[mark]) return outer;
  const context = copyOf(outer);
  context[mark] = true;
  return context;
}

const HOOKS = new Map<string, Hook>([
  ["included", "included"],
  ["append_features", "included"],
  ["prepended", "prepended"],
  ["extended", "extended"],
  ["inherited", "inherited"],
]);
const EVALUATES_ON_RECEIVER = /^(class|module|instance)_(eval|exec)$/;
/** These run their block at once, and leave its `self` alone. */
const KEEPS_SELF =
  /^(each\w*|reverse_each|map|flat_map|filter_map|collect|select|reject|to_h|inject|reduce|(?:index|group|sort)_by|index_with|transform_(?:keys|values)|times|upto|tap|then|chdir|with_options|silence_warnings|synchronize|eager_autoload|autoload_(?:under|at))$/;
const LOAD_HOOKS = new Map([
  ["active_record", "::ActiveRecord::Base"],
  ["action_controller", "::ActionController::Base"],
  ["action_controller_base", "::ActionController::Base"],
  ["action_mailer", "::ActionMailer::Base"],
  ["action_view", "::ActionView::Base"],
  ["active_job", "::ActiveJob::Base"],
  ["active_support_test_case", "::ActiveSupport::TestCase"],
]);

/** The class or module that a receiver stands for. */
export function subjectOf(receiver: Value | undefined, context: Context): Subject {
  if (!receiver || receiver.kind === "self") return context.method === "instance" ? UNKNOWN : context.self;
  if (receiver.kind === "constant") return { is: "constant", path: receiver.path };
  if (receiver.kind === "name" && receiver.name === context.host?.name) return context.host.subject;
  return UNKNOWN;
}

function firstParameter(node: SyntaxNode, text: string): string | undefined {
  const parameter = field(node, "parameters")?.children[0];
  return parameter && text.slice(parameter.start, parameter.end);
}

/** The context inside a method. `attached` is the `x` of the `class << x` around the method, if there is one. */
export function methodContext(node: SyntaxNode, outer: Context, attached: Subject | undefined, text: string): Context {
  const object = field(node, "object");
  const owner = object ? subjectOf(readValue(object, text), outer) : attached;
  const context = copyOf(FILE_CONTEXT);
  context.scope = outer.scope;
  context.self = owner ?? outer.self;
  context.method = owner ? "class" : "instance";
  context.deferred = true;
  context.guarded = outer.guarded;
  const name = field(node, "name");
  const hook = name && HOOKS.get(text.slice(name.start, name.end));
  const parameter = hook && firstParameter(node, text);
  // A module's `inherited` becomes the hook of each class that extends the module.
  const holder = owner ?? (hook === "inherited" ? outer.self : undefined);
  if (hook && parameter && holder?.is === "definition") {
    context.host = { name: parameter, subject: { is: "host", index: holder.index, hook } };
  }
  return context;
}

/** The call's name if it builds a class or module, as `Struct.new` does. */
function builderName(call: SyntaxNode, text: string): string | undefined {
  const receiver = call.type === "call" ? field(call, "receiver") : undefined;
  const path = receiver && constantPath(receiver, text);
  if (!path) return undefined;
  const name = `${path.replace(/^::/, "")}.${methodName(call, text)}`;
  return /^((Class|Module|Struct)\.new|Data\.define)$/.test(name) ? name : undefined;
}

/** The context inside a block. `built` is the definition that the call's result is assigned to, if any. */
export function blockContext(
  call: SyntaxNode,
  block: SyntaxNode,
  outer: Context,
  text: string,
  built?: Subject,
): Context {
  const name = methodName(call, text);
  const receiver = field(call, "receiver");
  const context = copyOf(outer);
  context.deferred = true;
  const actingOn = (self: Subject): Context => Object.assign(context, { self, method: undefined });

  const builder = name === "new" || name === "define" ? builderName(call, text) : undefined;
  const passing = (subject: Subject): Context["host"] => {
    const parameter = firstParameter(block, text);
    return parameter ? { name: parameter, subject } : outer.host;
  };
  if (builder) return Object.assign(actingOn(built ?? UNKNOWN), { builder, host: passing(built ?? UNKNOWN) });
  if (EVALUATES_ON_RECEIVER.test(name)) return actingOn(subjectOf(receiver && readValue(receiver, text), outer));
  if ((name === "included" || name === "prepended") && !receiver && outer.self.is === "definition") {
    return actingOn({ is: "host", index: outer.self.index, hook: name });
  }
  if (name === "on_load") {
    const path = LOAD_HOOKS.get(textOf(readCall(call, text)?.args[0]) ?? "");
    return actingOn(path ? { is: "constant", path } : UNKNOWN);
  }
  if (KEEPS_SELF.test(name)) {
    const list = receiver?.type.endsWith("array") ? flatten([readValue(receiver, text)]) : undefined;
    const parameter = firstParameter(block, text);
    if (parameter && list?.every((item) => isText(item) || item.kind === "constant")) {
      context.loop = { name: parameter, items: list };
    } else if (receiver && (name === "tap" || name === "then")) {
      const path = constantPath(receiver, text);
      if (path) context.host = passing({ is: "constant", path });
    } else if (parameter && receiver) {
      context.openLoop = { name: parameter, list: receiver };
    }
    context.deferred = outer.deferred;
    return context;
  }
  // Whoever takes the block may run it on another object.
  return context.method ? context : actingOn(UNKNOWN);
}

/** The values that an argument takes: several, if it is the parameter of a loop over literals. */
export function expand(value: Value, context: Context): Value[] {
  return value.kind === "name" && value.name === context.loop?.name ? context.loop.items : [value];
}
