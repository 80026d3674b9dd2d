import { countUpTo } from "../../support/collections.js";
import type { Span } from "../text/spans.js";
import type { CallValue } from "../tree/values.js";

/** The scope of code outside every class and module. Other scopes are indexes into `Facts.definitions`. */
export const TOP_LEVEL = -1;

/** Stands for a constant path where the code computes the class or module. */
export const COMPUTED = "?";

/** The class or module that a piece of code acts on. */
export type Subject =
  /** What the definition at this index opens or creates, or `Object` at the top level. */
  | { is: "definition"; index: number }
  | { is: "constant"; path: string }
  /** Whichever class sets off a hook of the module at this index. */
  | { is: "host"; index: number; hook: Hook }
  | { is: "unknown" };

export type Hook = "included" | "prepended" | "extended" | "inherited";

/** A place that opens a scope or creates a constant. */
export interface Definition extends Span {
  form: "class" | "module" | "singleton" | "assignment" | "const_set" | "autoload" | "generated";
  scope: number;
  /** The last segment of the name. Empty for `class << x`. */
  name: string;
  nameStart: number;
  /** Where the name as written starts, at `A` in `class A::B`. */
  pathStart: number;
  /** What holds the constant, or whose singleton class is opened. Absent means the enclosing scope. */
  owner?: Subject;
  /** Where the name and superclass, or the value, end: from here on the constant exists. */
  headerEnd: number;
  creates: "class" | "module" | "alias" | "value" | "unknown";
  /** The path of the superclass or of the aliased constant, or `COMPUTED`. */
  base?: string;
  superclassStart?: number;
  /** How many statements the body has. */
  statements: number;
  /** `body`: a statement directly in its scope. `statement`: under a condition or in a block. */
  position: "body" | "statement" | "expression";
  /** Where the superclass or value reads a local variable or `self`. */
  readsContext?: number;
  /** A `rescue` around it may be waiting for the NameError of a missing namespace. */
  rescued?: true;
  /** It stands under a condition inside its scope. */
  conditional?: true;
  /** It stands in the block of `Class.new` or its kin, which opens no scope. */
  inBuilder?: string;
}

/** A constant path in code, such as `A::B` or `::C`. */
export interface Reference extends Span {
  path: string;
  scope: number;
  /** A set of `ReferenceFlag`s. */
  flags: number;
}

export const ReferenceFlag = {
  /** In a method, or a block that may be kept, so it runs after the file has loaded. */
  deferred: 1,
  /** `{ Name: }` */
  shorthand: 2,
  /** The `A` in `class A::B` or `A::B = 1`. */
  namespace: 4,
  superclass: 8,
  /** `A ||= 1`, which reads and defines with one word. */
  assigned: 16,
  /** After `self::` or `self.class::`. The range and path leave that prefix out. */
  viaSelf: 32,
  /** After any other expression and `::`. */
  viaExpression: 64,
  /** Inside `defined?`, or under a test or `rescue` that allows for its absence. */
  guarded: 128,
} as const;

export interface Mixin extends Span {
  how: "include" | "prepend" | "extend";
  scope: number;
  into: Subject;
  /** The module's path, `self`, or `COMPUTED`. */
  path: string;
  conditional?: true;
}

/** Constants with computed names, such as `const_set("#{kind}Error", …)`. */
export interface ComputedName {
  scope: number;
  owner: Subject;
  /** The fixed pieces of the name. Anything may stand between two of them. */
  pieces: string[];
  /** `const_missing`, which answers only for names that nothing else defines. */
  lastResort?: true;
  /**
   * No part of the name is known. So that it does not put every lookup in every subclass in doubt, it counts only for
   * code that is written inside the owner.
   */
  lexicalOnly?: true;
}

/** A constant given to a macro in the body of a class or module, as in `plugin Audit`. The macro may mix it in. */
export interface MacroArgument {
  scope: number;
  path: string;
}

/** Code that sees the scopes around it, but is not in the tree. */
export interface Evaluation {
  start: number;
  scope: number;
  kind: "string" | "binding" | "nesting";
  /** The constant paths in the readable part of the code. */
  paths: string[];
  /** Whether the code may name other constants too. */
  open: boolean;
  /** The starts of names that an interpolation completes. */
  prefixes?: string[];
}

/** A call whose arguments matter to constants, files or Rails. */
export interface Call extends CallValue {
  scope: number;
  self: Subject;
  inMethod: boolean;
}

/** Lines that start inside this range belong to a literal or `=begin` comment, and must not be shifted. */
export interface LiteralLines extends Span {
  /** A `<<~` heredoc, whose lines may shift if all of them shift alike. */
  squiggly?: true;
}

/** All that the rest of renest needs to know of a file. Plain data, so it crosses threads and can be cached. */
export interface Facts {
  definitions: Definition[];
  /** Ordered by position. */
  references: Reference[];
  mixins: Mixin[];
  macroArguments: MacroArgument[];
  computedNames: ComputedName[];
  evaluations: Evaluation[];
  calls: Call[];
  /** Ordered by position. */
  literalLines: LiteralLines[];
}

export function emptyFacts(): Facts {
  return {
    definitions: [],
    references: [],
    mixins: [],
    macroArguments: [],
    computedNames: [],
    evaluations: [],
    calls: [],
    literalLines: [],
  };
}

/** The references that start inside a span. */
export function referencesIn({ references }: Facts, { start, end }: Span): Reference[] {
  const [first, last] = [start, end].map((offset) => countUpTo(references, offset - 1, (each) => each.start));
  return references.slice(first, last);
}

export function opensNamespace(definition: Definition): boolean {
  return definition.form === "class" || definition.form === "module";
}

/** Whether this is `class A::B` or `module A::B`. `class ::A` is not. */
export function isCompact(definition: Definition): boolean {
  const { owner } = definition;
  return opensNamespace(definition) && owner !== undefined && !(owner.is === "definition" && owner.index === TOP_LEVEL);
}
