import { constantNameOf, flatten, isText, type CallValue, type TextValue, type Value } from "../tree/values.js";
import { expand, subjectOf, UNKNOWN, type Context } from "./context.js";
import { recordEvaluation, textOfCode } from "./evaluated-code.js";
import { creationOf } from "./expressions.js";
import { COMPUTED, TOP_LEVEL, type Definition, type Facts, type Hook, type Mixin, type Subject } from "./facts.js";
import type { Variables } from "./variables.js";

const words = (list: string): string[] => list.trim().split(/\s+/);

/** Calls that are kept whole in `Facts.calls`. */
const KEPT = new Set(
  words(`
    autoload const_set const_get const_defined? const_source_location remove_const autoload?
    private_constant public_constant deprecate_constant constantize safe_constantize helper
    require require_relative require_dependency load
    for_gem for_gem_extension inflect autoload_lib autoload_lib_once load_defaults autoloader= isolate_namespace
    nsfile= do_not_eager_load load_paths=
    acronym irregular uncountable plural singular
    belongs_to has_one has_many has_and_belongs_to_many delegated_type composed_of
    has_one_attached has_many_attached has_rich_text
    table_name= table_name_prefix= table_name_suffix= abstract_class= primary_abstract_class inheritance_column=
    pluralize_table_names= store_full_sti_class= store_full_class_name=`),
);
/** Calls that take directories, often by way of a variable. They are kept with the variables filled in. */
const TAKES_DIRECTORIES = new Set(
  words("push_dir collapse ignore autoload_paths= eager_load_paths= autoload_once_paths="),
);
const INTERPRETED = new Set(
  words(`include prepend extend send __send__ public_send eval class_eval module_eval instance_eval binding nesting constants
    class_methods concerning`),
);

const OF_INTEREST = new Set([...KEPT, ...TAKES_DIRECTORIES, ...INTERPRETED]);

export function isCallOfInterest(name: string): boolean {
  return OF_INTEREST.has(name);
}

/** Adds what a call of interest says about constants. */
export function recordCall(facts: Facts, written: CallValue, context: Context, variables: Variables): void {
  const call = withoutSend(written);
  const { name, args } = call;
  const subject = subjectOf(call.receiver, context);
  if (KEPT.has(name) || TAKES_DIRECTORIES.has(name)) {
    let kept = KEPT.has(name) ? args : args.map((argument) => variables.fillInLoop(argument, context));
    if (name === "private_constant") kept = args.flatMap((argument) => expand(argument, context));
    facts.calls.push({
      ...call,
      args: kept,
      scope: context.scope,
      self: subject,
      inMethod: context.method !== undefined,
    });
  }
  switch (name) {
    case "include":
    case "prepend":
    case "extend":
      return recordMixins(facts, call, name, context);
    case "const_set":
    case "autoload":
      return recordConstSet(facts, call, context, variables);
    case "class_methods":
    case "concerning": {
      const given =
        name === "concerning"
          ? args[0]
          : { ...call, kind: "string" as const, text: "ClassMethods", textStart: call.start };
      if (!isText(given) || call.receiver) return;
      facts.definitions.push({ ...definitionBy(call, given, subject, context), form: "generated", creates: "module" });
      if (name === "class_methods") return;
      facts.mixins.push({
        how: "include",
        start: call.start,
        end: call.end,
        scope: context.scope,
        into: subject,
        path: given.text,
      });
      return;
    }
    case "eval":
    case "class_eval":
    case "module_eval":
    case "instance_eval": {
      const hasOwnBinding = name === "eval" && ((args[1] && args[1].kind !== "nil") || !isKernel(call.receiver));
      if (!args[0] || hasOwnBinding) return;
      const owner: Subject = name === "eval" ? { is: "definition", index: context.scope } : subject;
      const { start } = call;
      for (const text of recordEvaluation(facts, call, textOfCode(variables.soleValue(args[0])), owner, context)) {
        const given: TextValue = { kind: "string", start, end: start, text, textStart: start };
        facts.definitions.push({ ...definitionBy({ ...call, args: [] }, given, owner, context), form: "generated" });
      }
      return;
    }
    case "binding":
      if (isKernel(call.receiver) || isNewProc(call.receiver)) recordBinding(facts, call.start, context);
      return;
    case "nesting":
    case "constants":
      if (constantNameOf(call.receiver) === "Module" && args.length === 0)
        facts.evaluations.push({ start: call.start, scope: context.scope, kind: "nesting", paths: [], open: true });
      return;
    case "new":
      if (constantNameOf(call.receiver) === "Struct" && args[0]?.kind === "string") {
        const made = definitionBy(call, args[0], subject, context);
        facts.definitions.push({ ...made, form: "generated", creates: "class", base: "::Struct" });
      }
      return;
    case "load":
      // What the file defines at its top level goes into the module that is given.
      if (isKernel(call.receiver) && args[1]?.kind === "constant")
        facts.computedNames.push({ scope: context.scope, owner: subjectOf(args[1], context), pieces: ["", ""] });
  }
}

export function recordBinding(facts: Facts, start: number, context: Context): void {
  facts.evaluations.push({ start, scope: context.scope, kind: "binding", paths: [], open: true });
}

function isKernel(receiver: Value | undefined): boolean {
  return !receiver || constantNameOf(receiver) === "Kernel";
}

function isNewProc(value: Value | undefined): boolean {
  return value?.kind === "call" && (value.name === "proc" || value.name === "lambda");
}

function withoutSend(call: CallValue): CallValue {
  const [first, ...args] = call.args;
  return call.name.includes("send") && isText(first) ? { ...call, name: first.text, args } : call;
}

function recordMixins(facts: Facts, call: CallValue, written: Mixin["how"], context: Context): void {
  let { receiver } = call;
  let how = written;
  const viaSingleton =
    receiver && (receiver.kind === "name" || receiver.kind === "call") && receiver.name === "singleton_class";
  if (viaSingleton) {
    receiver = receiver?.kind === "call" ? receiver.receiver : undefined;
    how = "extend";
  }
  const onSelf = !receiver || receiver.kind === "self";
  const targets = receiver ? expand(receiver, context) : [undefined];
  for (const target of targets) {
    // A method may be called on any subclass, or never.
    let into = onSelf && context.method ? UNKNOWN : subjectOf(target, context);
    if (onSelf && how === "extend" && into.is === "definition" && into.index === TOP_LEVEL) into = UNKNOWN;
    // Ruby mixes several arguments in from the last to the first.
    for (const mixed of flatten(call.args)
      .reverse()
      .flatMap((argument) => expand(argument, context))) {
      const path = mixedPath(mixed, context);
      const isVague = into.is === "unknown" || (into.is === "host" && context.method === "instance");
      if (path === undefined || (path === COMPUTED && isVague)) continue;
      const mixin: Mixin = { how, start: call.start, end: call.end, scope: context.scope, into, path };
      if (context.conditional) mixin.conditional = true;
      facts.mixins.push(mixin);
    }
  }
}

function mixedPath(mixed: Value, context: Context): string | undefined {
  if (mixed.kind === "constant") return mixed.path;
  if (mixed.kind === "self") return context.method === "instance" ? COMPUTED : "self";
  // These hold methods alone. A string is the argument of some other `prepend` or `include`.
  const holdsNoConstants = mixed.kind === "call" && /^(url|mounted)_helpers$/.test(mixed.name);
  return holdsNoConstants || isText(mixed) || mixed.kind === "template" ? undefined : COMPUTED;
}

function definitionBy(call: CallValue, name: TextValue, owner: Subject, context: Context): Definition {
  const form = call.name === "autoload" ? "autoload" : "const_set";
  return {
    form,
    scope: context.scope,
    start: call.start,
    end: call.end,
    name: name.text,
    nameStart: name.textStart,
    pathStart: name.textStart,
    owner,
    headerEnd: context.deferred ? 0 : call.end,
    ...creationOf(form === "const_set" ? call.args[1] : undefined),
    statements: 0,
    position: "expression",
    ...(context.conditional && { conditional: true }),
  };
}

/** Adds `const_set` or `autoload`, for each turn of a loop over literals. */
function recordConstSet(facts: Facts, call: CallValue, context: Context, variables: Variables): void {
  const { scope } = context;
  for (const receiver of call.receiver ? expand(call.receiver, context) : [undefined]) {
    const owner = subjectOf(receiver, context);
    for (const given of call.args[0] ? expand(call.args[0], context) : []) {
      const pieces = textOfCode(given).split("\0");
      if (isText(given)) facts.definitions.push(definitionBy(call, given, owner, context));
      else facts.computedNames.push({ scope, owner, pieces });
      if (call.name !== "const_set") continue;
      const isVague = pieces.every((piece) => piece === "");
      for (const possible of possibleOwners(receiver, owner, context, variables)) {
        if (!isVague) facts.computedNames.push({ scope, owner: possible, pieces });
        else if (possible.is !== "host" || possible.hook !== "inherited")
          facts.computedNames.push({ scope, owner: possible, pieces, lexicalOnly: true });
      }
    }
  }
}

/** What else a receiver may stand for when the code runs. */
function possibleOwners(
  receiver: Value | undefined,
  owner: Subject,
  context: Context,
  variables: Variables,
): Subject[] {
  const { self, method } = context;
  if (receiver && receiver.kind !== "self") {
    const held = owner.is === "unknown" ? variables.fillIn(receiver) : undefined;
    return held?.kind === "constant" ? [subjectOf(held, context)] : [];
  }
  // Most blocks keep the `self` around them.
  if (!method) return owner.is === "unknown" && !context.builder ? [{ is: "definition", index: context.scope }] : [];
  if (self.is !== "definition" || self.index === TOP_LEVEL) return [];
  // A macro acts on whichever class calls it.
  const hooks: Hook[] = method === "class" ? ["inherited"] : ["extended", "inherited"];
  return hooks.map((hook) => ({ is: "host", index: self.index, hook }));
}
