import type { Definition, Facts, Mixin } from "../ruby/facts/facts.js";
import { joinName } from "../ruby/names.js";

/** `conflict` is a name opened as a class here and a module there. `unknown` is an answer, never a guess. */
export type Kind = "class" | "module" | "alias" | "value" | "unknown" | "conflict";

/** Where a constant comes from. `unseen` is one that the code names and nothing visible defines. */
export type Origin = "project" | "gem" | "core" | "stdlib" | "rails" | "directory" | "assumed" | "unseen";

/** A file as the index sees it. */
export interface IndexedFile {
  path: string;
  facts: Facts;
  /** The gem that it belongs to, if it is not the project's. */
  gem?: string;
  /** In a gem: whether an autoloader makes modules from the directories above it. */
  isAutoloaded?: boolean;
}

/** A definition and the file that holds it. */
export interface Site {
  file: IndexedFile;
  definition: Definition;
}

/** One level of lexical nesting. The outermost has `Object` and no parent. */
export interface Scope {
  constant: Constant;
  parent?: Scope;
}

/** A module in a class or module, and the call that puts it there unless a hook or the table of built-ins does. */
export interface MixedModule {
  how: Mixin["how"];
  module: Constant;
  site?: { file: IndexedFile; mixin: Mixin };
}

/** A class, module or value, with all its definitions. */
export class Constant {
  /** The full name, such as `Shop::Cart`. Empty for `Object`, whose constants are the top-level ones. */
  readonly name: string;
  readonly definitions: Site[] = [];
  isPrivate = false;
  /** Whether an autoloader has a directory for it, and so makes it a module if nothing else defines it. */
  hasDirectory = false;
  /** Whether it may have constants that are not visible, as a class from a gem that is not installed has. */
  hasUnseenMembers = false;

  /** @internal */ aliasOf?: Constant;
  /** @internal */ superclass?: Constant;
  /** @internal In the order in which Ruby mixes them in. */ mixins: MixedModule[] = [];
  /** @internal */ computedNames?: { pattern: RegExp; lastResort: boolean; lexicalOnly: boolean }[];
  /** @internal Names that a macro, or a file that could not be parsed, may give it. */ possibleKeys?: ReadonlySet<string>[];
  /** @internal Other definitions give it these superclasses, or make it an alias of these. */ rivalBases?: Constant[];
  /** @internal Its value is computed, so as a class or module it may hold anything. */ isComputed = false;
  /** @internal The project opens this name of the standard library and never requires it, so it may be its own. */
  mayBeNamesake = false;
  /** @internal */ isRemoved = false;
  /** @internal A `private_constant` with computed names may cover it. */ mayBePrivate = false;
  /** @internal The constant whose singleton class this is. */ attached?: Constant;
  /** @internal Fills in the members of a built-in constant when they are first asked for. */ loadMembers?: () => void;
  private memberTable?: Map<string, Constant>;
  private singletonClass?: Constant;

  /** @internal */
  constructor(
    /** The last segment of the name. */
    readonly key: string,
    readonly namespace: Constant | undefined,
    public kind: Kind,
    public origin: Origin,
  ) {
    this.name = namespace ? joinName(namespace.name, key) : key;
  }

  /** The name as Ruby prints it. */
  get label(): string {
    return this.attached ? `#<Class:${this.attached.label}>` : this.name || "Object";
  }

  /** The constant of this name directly inside this one. */
  member(key: string): Constant | undefined {
    this.load();
    return this.memberTable?.get(key);
  }

  /** The constants directly inside this one. */
  members(): Constant[] {
    this.load();
    return [...(this.memberTable?.values() ?? [])];
  }

  /** @internal */
  add(key: string, kind: Kind, origin: Origin): Constant {
    this.load();
    const member = new Constant(key, this, kind, origin);
    (this.memberTable ??= new Map()).set(key, member);
    return member;
  }

  /** @internal */
  singleton(): Constant {
    if (!this.singletonClass) {
      this.singletonClass = new Constant("<singleton>", this, "class", this.origin);
      this.singletonClass.attached = this;
    }
    return this.singletonClass;
  }

  private load(): void {
    const { loadMembers } = this;
    if (!loadMembers) return;
    this.loadMembers = undefined;
    loadMembers();
  }
}

/** A class or module of which nothing is known but how the code calls it. */
export function unseenConstant(name: string): Constant {
  const constant = new Constant(name, undefined, "unknown", "unseen");
  constant.hasUnseenMembers = true;
  return constant;
}

export function isNamespace(constant: Constant): boolean {
  return constant.kind === "class" || constant.kind === "module";
}

export function isBuiltin(constant: Constant): boolean {
  return constant.origin === "core" || constant.origin === "stdlib" || constant.origin === "rails";
}

/** As `Module.nesting`, innermost first. */
export function nestingOf(scope: Scope): Constant[] {
  return scope.parent ? [scope.constant, ...nestingOf(scope.parent)] : [];
}
