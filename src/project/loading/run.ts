import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import type { Definition } from "../../ruby/facts/facts.js";
import type { SourceFile } from "../reading/source-file.js";
import type { LoadStep, LoadSteps } from "./steps.js";

/** A point at which Ruby would raise, or would leave a class without its contents. */
export interface LoadFault {
  /**
   * `missing`: it is used and nothing has defined it. `circular`: the file that defines it is itself still loading.
   * `too-early`: a wrapper has created it before its real definition or its autoload.
   */
  is: "missing" | "circular" | "too-early";
  constant: Constant;
  place: Place;
  /** The files that are loading, outermost first. */
  stack: SourceFile[];
}

/** Ruby's own stack gives out well before this many files load one another. */
const MAX_NESTED_FILES = 1000;

/** Plays through the loading of files as Ruby and its autoloaders would, without running any code. */
export class LoadRun {
  readonly faults: LoadFault[] = [];
  private readonly started = new Set<SourceFile>();
  private readonly stack: SourceFile[] = [];
  /** The definition that created each constant, and where that stands. */
  private readonly created = new Map<Constant, { definition: Definition; file: SourceFile }>();
  private readonly filled = new Set<Constant>();
  private readonly autoloads = new Map<Constant, SourceFile>();

  /** The run goes on from where `earlier` stopped, and leaves that one as it is. */
  constructor(
    private readonly steps: LoadSteps,
    private readonly earlier?: LoadRun,
  ) {}

  /** Loads a file as a program would: by naming its constant if an autoloader manages it, and else by `require`. */
  enter(file: SourceFile): this {
    const promised = this.steps.promiseOf(file);
    if (promised) this.reach(promised);
    this.require(file);
    return this;
  }

  /** Whether a constant's full name, written now, would find it. */
  reach(constant: Constant): boolean {
    return !constant.namespace || (this.reach(constant.namespace) && this.find(constant));
  }

  hasLoaded(file: SourceFile): boolean {
    return this.started.has(file) || (this.earlier?.hasLoaded(file) ?? false);
  }

  private exists(constant: Constant): boolean {
    return this.created.has(constant) || (this.earlier?.exists(constant) ?? false);
  }

  private isFilled(constant: Constant): boolean {
    return this.filled.has(constant) || (this.earlier?.isFilled(constant) ?? false);
  }

  private autoloadOf(constant: Constant): SourceFile | undefined {
    return this.autoloads.get(constant) ?? this.earlier?.autoloadOf(constant) ?? this.steps.homeOf(constant);
  }

  private find(constant: Constant): boolean {
    if (!this.steps.isOwn(constant) || this.exists(constant)) return true;
    const file = this.autoloadOf(constant);
    if (file) this.require(file);
    return this.exists(constant) || (constant.hasDirectory && !file);
  }

  private require(file: SourceFile): void {
    if (this.hasLoaded(file) || this.stack.length > MAX_NESTED_FILES) return;
    this.started.add(file);
    this.stack.push(file);
    for (const step of this.steps.in(file)) this.take(step, file);
    this.stack.pop();
  }

  private take(step: LoadStep, file: SourceFile): void {
    switch (step.does) {
      case "require":
        return this.require(step.file);
      case "autoload":
        // Ruby ignores an autoload for a constant that exists.
        if (!this.hasLoaded(step.file)) this.checkNotWrapped(step.constant);
        return void this.autoloads.set(step.constant, step.file);
      case "use":
        return this.use(step, file);
      case "define":
        return this.define(step.constant, step.definition, file);
    }
  }

  private use({ path, isWhole, offset }: LoadStep & { does: "use" }, file: SourceFile): void {
    const needsContents = isWhole ? path.at(-1) : undefined;
    for (const constant of path) {
      if (this.find(constant) && !(constant === needsContents && this.isHollow(constant))) continue;
      const isLoading = constant.definitions.some((site) => this.stack.some((each) => each === site.file));
      return this.fail(isLoading && !this.exists(constant) ? "circular" : "missing", constant, {
        path: file.path,
        offset,
      });
    }
  }

  /** Whether a wrapper has created a class or module whose real definition has not run yet. */
  private isHollow(constant: Constant): boolean {
    return this.steps.bodyOf(constant) !== undefined && this.exists(constant) && !this.isFilled(constant);
  }

  private define(constant: Constant, definition: Definition, file: SourceFile): void {
    if (definition.form === "class" || definition.form === "module") this.find(constant);
    if (definition.base !== undefined && !/^(::)?Object$/.test(definition.base)) this.checkNotWrapped(constant);
    if (!this.exists(constant)) this.created.set(constant, { definition, file });
    if (definition === this.steps.bodyOf(constant)) this.filled.add(constant);
  }

  /** Fails if a definition without a superclass, such as a wrapper, has created this constant already. */
  private checkNotWrapped(constant: Constant): void {
    const wrapper = this.created.get(constant);
    if (wrapper && wrapper.definition.base === undefined)
      this.fail("too-early", constant, { path: wrapper.file.path, offset: wrapper.definition.start });
  }

  private fail(is: LoadFault["is"], constant: Constant, place: Place): void {
    this.faults.push({ is, constant, place, stack: [...this.stack] });
  }
}
