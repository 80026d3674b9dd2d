import type { Constant } from "../../constants/constant.js";
import { heirsOf, type Heirs } from "../../project/heirs.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { expressionAt, sourceOf, type Expression } from "../../query/expressions/expression.js";
import { framesAround, type Frame } from "../../query/expressions/methods.js";
import { callOf, type CallShape } from "../../query/expressions/shape.js";
import type { Mixin } from "../../ruby/facts/facts.js";
import type { Program } from "../program.js";
import { unionOf, type Held } from "./held.js";
import { overriddenIn, type HostsByMacro } from "./overrides.js";

/** What `self` is at some point, and what it is in a method that is defined there. */
interface Setting {
  self?: Held;
  inMethods?: Held;
  /** The class or module whose body this is. */
  owner?: Constant;
  isInMethod?: boolean;
}

/** The classes that mix a module in. Either is absent if they are not known. */
export interface Hosts {
  including?: readonly Constant[];
  extending?: readonly Constant[];
}

/** What `Selves` has to ask of others. */
export interface Context {
  heldBy(expression: Expression): Held | undefined;
  users?: GemUsers;
}

/** For a gem's code, which the index does not hold: the classes of the project that use it. */
export interface GemUsers {
  classes: readonly Constant[];
  /** The last segments of the gem's classes that they inherit from. */
  superclasses: ReadonlySet<string>;
  /** The gem's methods that their bodies call. */
  macros: ReadonlySet<string>;
}

const EVALUATES = /^(class|module)_(eval|exec)$/;
const BUILDS_CLASS = /^(::)?((Class|Module|Struct)\.new|Data\.define)$/;
const RUNS_ON_CLASS = /^(each\w*|map|flat_map|select|times|tap|then|scope|default_scope|with_options|concerning)$/;
const RUNS_ON_INSTANCE = /^(define_method|validates?|rescue_from|(before|after|around)_\w+)$/;

/** Works out what `self` is. */
export class Selves {
  private readonly heirs: Heirs;
  private readonly hosts = new Map<Constant, Hosts>();
  private readonly callers = new Map<string, Constant[] | undefined>();
  private readonly runners = new Map<string, readonly Constant[]>();
  private looseMixins?: { file: SourceFile; mixin: Mixin; modules: Constant[] }[];

  constructor(
    private readonly program: Program,
    private readonly context: Context,
  ) {
    this.heirs = heirsOf(program.project);
  }

  at(expression: Expression): Held | undefined {
    return this.settingAt(expression).self;
  }

  /** What Ruby passes to the hook, such as `self.included`, in which this expression stands. */
  hookArgumentAt(expression: Expression, hook: string): Held | undefined {
    if (!/^(inherited|included|prepended|extended)$/.test(hook)) return undefined;
    const { owner } = this.settingAt(expression);
    const { including, extending } = this.hostsOf(owner);
    if (hook === "inherited") return { what: "class", among: including?.filter((each) => each !== owner) };
    return { what: "class", among: hook === "extended" ? extending : including };
  }

  private settingAt(expression: Expression): Setting {
    return framesAround(expression).reduce<Setting>((outer, frame) => this.enter(expression.file, frame, outer), {});
  }

  private enter(file: SourceFile, frame: Frame, outer: Setting): Setting {
    const inherited = (): Held => ({ what: "class", among: this.heirs.below(outer.self?.among) });
    switch (frame.is) {
      case "namespace":
        return this.bodyOf(file, frame.start);
      case "singleton":
        return { owner: outer.owner, inMethods: inherited() };
      case "method": {
        const isMacro = this.context.users?.macros.has(frame.name);
        const self: Held | undefined = isMacro
          ? { what: "class", among: this.context.users?.classes }
          : frame.isOnSelf
            ? inherited()
            : outer.inMethods;
        const running = self && outer.owner ? this.withoutOverriders(self, outer.owner, frame.name) : self;
        return {
          ...outer,
          self: running?.what === "class" ? this.narrowed(running, frame.name) : running,
          isInMethod: true,
        };
      }
      case "block":
        return this.enterBlock(callOf(frame.call), outer);
    }
  }

  private bodyOf(file: SourceFile, start: number): Setting {
    const definition = file.facts.definitions.find((each) => each.start === start);
    const owner = definition && this.program.project.index.constantOf(definition);
    const { users } = this.context;
    if (users && definition?.form === "class") {
      const among = users.superclasses.has(definition.name) ? users.classes : [];
      return { self: { what: "class", among }, inMethods: { what: "instance", among } };
    }
    const { including, extending } = this.hostsOf(owner);
    const isClassSide =
      definition?.name === "ClassMethods" || (owner !== undefined && extending !== undefined && !including);
    return {
      owner,
      self: { what: "class", among: owner ? [owner] : [] },
      inMethods: isClassSide ? { what: "class", among: extending } : { what: "instance", among: including },
    };
  }

  private enterBlock(call: CallShape | undefined, outer: Setting): Setting {
    const name = call?.name ?? "";
    const opening = (among: Held["among"], what: Held["what"] = "instance"): Setting => ({
      owner: outer.owner,
      self: { what: "class", among },
      inMethods: { what, among: this.heirs.below(among) },
    });
    if (call?.receiver && BUILDS_CLASS.test(`${sourceOf(call.receiver)}.${name}`)) return {};
    if (name === "included" || name === "prepended") return opening(this.hostsOf(outer.owner).including);
    if (name === "class_methods") return opening(this.hostsOf(outer.owner).including, "class");
    if (EVALUATES.test(name)) return opening((call?.receiver ? this.context.heldBy(call.receiver) : outer.self)?.among);
    if (outer.self?.what !== "class") return outer;
    // The block of a macro such as `attribute :x do` may run on anything, but `self.class` in it is seldom another.
    const isOnInstance = RUNS_ON_INSTANCE.test(name) || (!outer.isInMethod && !RUNS_ON_CLASS.test(name));
    return isOnInstance ? { ...outer, self: { what: "instance", among: this.heirs.below(outer.self.among) } } : outer;
  }

  /** A class that has another method of this name, which does not call `super`, never runs the owner's. */
  private withoutOverriders(self: Held, owner: Constant, method: string): Held {
    const key = `${owner.name} ${self.what} ${method}`;
    if (self.among && !this.runners.has(key)) {
      // This stands in while the macros are looked at, which may lead back here.
      this.runners.set(key, self.among);
      const byMacro: HostsByMacro = (module, isWanted) => this.hostsByMacro(module, isWanted);
      const isOverridden = overriddenIn(this.program, byMacro, { owner, method, isOnClass: self.what === "class" });
      this.runners.set(
        key,
        self.among.filter((each) => !isOverridden(each)),
      );
    }
    return self.among ? { ...self, among: this.runners.get(key) } : self;
  }

  /** A class method that is only ever called as a macro runs on the classes that call it, not on all that could. */
  private narrowed(self: Held, method: string): Held {
    if (this.context.users || (self.among && self.among.length < 2)) return self;
    if (!this.callers.has(method)) {
      this.callers.set(method, undefined);
      const selves = this.program.callsOf(method)?.map((call) => {
        const held = callOf(call)?.receiver ? undefined : this.at(call);
        return held?.what === "class" ? held.among : undefined;
      });
      this.callers.set(method, selves && unionOf(selves));
    }
    const callers = this.callers.get(method)?.filter((each) => !self.among || self.among.includes(each));
    return callers?.length ? { what: "class", among: callers } : self;
  }

  private hostsOf(owner: Constant | undefined): Hosts {
    const { users } = this.context;
    if (users || !owner) return { including: users?.classes, extending: users?.classes };
    if (!this.hosts.has(owner)) {
      const known = (classes: readonly Constant[]): Hosts["including"] => (classes.length > 0 ? classes : undefined);
      const [including, extending] = [this.heirs.of(owner), this.heirs.extendedWith(owner)];
      // This stands in while the macros are looked at, whose own `self` may depend on this module.
      this.hosts.set(owner, { including: known(including), extending: known(extending) });
      const byMacro = (isExtend: boolean): Constant[] =>
        this.hostsByMacro(owner, ({ how }) => (how === "extend") === isExtend);
      const viaConcern =
        owner.key === "ClassMethods" && extending.length === 0 ? this.hostsOf(owner.namespace).including : [];
      this.hosts.set(owner, {
        including: known([...new Set([...including, ...byMacro(false)])]),
        extending: known([...new Set([...extending, ...byMacro(true), ...(viaConcern ?? [])])]),
      });
    }
    return this.hosts.get(owner) ?? {};
  }

  /** The classes that get a module from a method such as `def acts_as_list = include(List)`. */
  private hostsByMacro(module: Constant, isWanted: Parameters<HostsByMacro>[1]): Constant[] {
    const { index, files } = this.program.project;
    this.looseMixins ??= files.flatMap((file) =>
      file.facts.mixins.flatMap((mixin) => {
        const isLoose = mixin.into.is === "unknown" || mixin.into.is === "host";
        const mixed = isLoose ? index.resolvePath(mixin.path, index.scope(file, mixin.scope)).constant : undefined;
        return mixed ? { file, mixin, modules: index.hierarchy.chain(mixed) } : [];
      }),
    );
    return this.looseMixins.flatMap(({ file, mixin, modules }) => {
      const call = modules.includes(module) ? expressionAt(file, mixin) : undefined;
      if (!call || !isWanted(mixin, call)) return [];
      const receiver = callOf(call)?.receiver;
      const host = receiver ? this.context.heldBy(receiver) : this.at(call);
      return (host?.what === "class" ? this.heirs.below(host.among) : undefined) ?? [];
    });
  }
}
