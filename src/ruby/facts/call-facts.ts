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
    private_constant public_constant deprecate_constant constantize safe_constantize helper register_template_handler
    require require_relative require_dependency load
    for_gem for_gem_extension inflect autoload_lib autoload_lib_once load_defaults autoloader= isolate_namespace
    nsfile= do_not_eager_load load_paths=
    acronym irregular uncountable plural singular
    belongs_to has_one has_many has_and_belongs_to_many delegated_type composed_of
    has_one_attached has_many_attached has_rich_text
    table_name= table_name_prefix= table_name_suffix= abstract_class= primary_abstract_class inheritance_column=
    pluralize_table_names= store_full_sti_class= store_full_class_name=
    automatic_scope_inversing= automatically_invert_plural_associations=`),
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
  if (KEPT.has(call.name) || TAKES_DIRECTORIES.has(call.name)) keepCall(facts, call, context, variables);
  switch (call.name) {
    case "include":
    case "prepend":
    case "extend":
      return recordMixins(facts, call, call.name, context);
    case "const_set":
    case "autoload":
      return recordConstSet(facts, call, context, variables);
    case "class_methods":
      return recordClassMethods(facts, call, context);
    case "concerning":
      return recordConcerning(facts, call, context);
    case "eval":
    case "class_eval":
    case "module_eval":
    case "instance_eval":
      return recordEval(facts, call, context, variables);
    case "binding":
      return recordBindingCall(facts, call, context);
    case "nesting":
    case "constants":
      return recordNestingRead(facts, call, context);
    case "new":
      return recordNamedStruct(facts, call, context);
    case "load":
      return recordWrappedLoad(facts, call, context);
  }
}

function keepCall(facts: Facts, call: CallValue, context: Context, variables: Variables): void {
  let { args } = call;
  if (TAKES_DIRECTORIES.has(call.name)) args = args.map((argument) => variables.fillInLoop(argument, context));
  if (call.name === "private_constant") args = args.flatMap((argument) => expand(argument, context));
  const self = subjectOf(call.receiver, context);
  facts.calls.push({ ...call, args, scope: context.scope, self, inMethod: context.method !== undefined });
}

/** A name that is not written out as an argument. Its place is the start of the call that defines it. */
function impliedName({ start }: CallValue, text: string): TextValue {
  return { kind: "string", start, end: start, text, textStart: start };
}

function generatedBy(call: CallValue, name: TextValue, context: Context): Definition {
  return { ...definitionBy(call, name, subjectOf(call.receiver, context), context), form: "generated" };
}

/** In a concern, `class_methods do` defines the module `ClassMethods`. */
function recordClassMethods(facts: Facts, call: CallValue, context: Context): void {
  if (call.receiver) return;
  facts.definitions.push({ ...generatedBy(call, impliedName(call, "ClassMethods"), context), creates: "module" });
}

/** `concerning :Billing do` defines the module `Billing`, and includes it. */
function recordConcerning(facts: Facts, call: CallValue, context: Context): void {
  const [name] = call.args;
  if (call.receiver || !isText(name)) return;
  facts.definitions.push({ ...generatedBy(call, name, context), creates: "module" });
  const into = subjectOf(undefined, context);
  facts.mixins.push({ how: "include", start: call.start, end: call.end, scope: context.scope, into, path: name.text });
}

/** Code in a string sees the scopes around the call, and may define constants. */
function recordEval(facts: Facts, call: CallValue, context: Context, variables: Variables): void {
  const [code, binding] = call.args;
  const isPlainEval = call.name === "eval";
  const hasOwnBinding = isPlainEval && ((binding && binding.kind !== "nil") || !isKernel(call.receiver));
  if (!code || hasOwnBinding) return;
  const owner: Subject = isPlainEval ? { is: "definition", index: context.scope } : subjectOf(call.receiver, context);
  // `definitionBy` would take the second argument, a file's name, for the constant's value.
  const bare = { ...call, args: [] };
  for (const name of recordEvaluation(facts, call, textOfCode(variables.soleValue(code)), owner, context))
    facts.definitions.push({ ...definitionBy(bare, impliedName(call, name), owner, context), form: "generated" });
}

function recordBindingCall(facts: Facts, { receiver, start }: CallValue, context: Context): void {
  if (isKernel(receiver) || isNewProc(receiver)) recordBinding(facts, start, context);
}

/** `Module.nesting` and `Module.constants` answer by the scopes around the call. */
function recordNestingRead(facts: Facts, { receiver, args, start }: CallValue, { scope }: Context): void {
  if (constantNameOf(receiver) === "Module" && args.length === 0)
    facts.evaluations.push({ start, scope, kind: "nesting", paths: [], open: true });
}

/** `Struct.new("Point")` defines `Struct::Point`. */
function recordNamedStruct(facts: Facts, call: CallValue, context: Context): void {
  const [name] = call.args;
  if (constantNameOf(call.receiver) === "Struct" && name?.kind === "string")
    facts.definitions.push({ ...generatedBy(call, name, context), creates: "class", base: "::Struct" });
}

/** `load "a.rb", Sandbox` puts what the file defines into `Sandbox`, which may then hold any name. */
function recordWrappedLoad(facts: Facts, { receiver, args: [, wrapper] }: CallValue, context: Context): void {
  if (isKernel(receiver) && wrapper?.kind === "constant")
    facts.computedNames.push({ scope: context.scope, owner: subjectOf(wrapper, context), pieces: ["", ""] });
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
    // In a method, `self` may be any subclass, and the method may never be called.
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
  // Rails' route helpers have no constants. A string shows that this is another method, such as `String#prepend`.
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

/** The other classes and modules on which a `const_set` may act when it runs, besides the evident `owner`. */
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
  // A method that calls `const_set` on `self` acts on whichever class inherits or extends it.
  const hooks: Hook[] = method === "class" ? ["inherited"] : ["extended", "inherited"];
  return hooks.map((hook) => ({ is: "host", index: self.index, hook }));
}
