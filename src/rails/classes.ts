import type { Constant, IndexedFile } from "../constants/constant.js";
import type { Project } from "../project/project.js";
import { railsVersion } from "../project/rails-version.js";
import type { SourceFile } from "../project/reading/source-file.js";
import type { Call } from "../ruby/facts/facts.js";
import type { Value } from "../ruby/tree/values.js";
import { pushTo } from "../support/collections.js";
import { cached, memoized } from "../support/memo.js";

/** A macro call such as `has_many`, and the file that holds it. */
export interface Declaration {
  file: SourceFile;
  call: Call;
}

/** What the project's classes are to Rails, and what they declare. */
export class RailsClasses {
  private declarationsByHolder?: Map<Constant, Declaration[]>;
  private readonly declarationsByClass = new Map<Constant, Declaration[]>();
  private readonly callsByClass = new Map<Constant, Call[]>();
  private modelList?: Constant[];

  private constructor(private readonly project: Project) {}

  static readonly of = memoized((project: Project) => new RailsClasses(project));

  inherits(constant: Constant, ...names: string[]): boolean {
    const isClass = constant.kind === "class" || constant.kind === "conflict";
    return (
      isClass &&
      this.project.index.hierarchy
        .lineage(constant)
        .slice(1)
        .some(({ name }) => names.includes(name))
    );
  }

  mixesIn(constant: Constant, pattern: RegExp): boolean {
    const { hierarchy } = this.project.index;
    const own = hierarchy.lineage(constant).filter(({ origin }) => origin === "project" || origin === "gem");
    return own.some((each) =>
      [...hierarchy.chain(each), ...hierarchy.mixedIn(each, "extend")].some(({ name }) => pattern.test(name)),
    );
  }

  /** Whether a gem's class above this one sets `model_name`, as that of a decorator takes its model's. */
  hasModelNameFromGem(constant: Constant): boolean {
    const { index, surroundings } = this.project;
    const setsIt = ({ path, gem }: IndexedFile): boolean =>
      surroundings.gems
        .surveyed()
        .some(
          ({ name, files }) => name === gem && files.some((each) => each.setsModelName && path.endsWith(each.path)),
        );
    return index.hierarchy
      .lineage(constant)
      .some(({ origin, definitions }) => origin === "gem" && definitions.some(({ file }) => setsIt(file)));
  }

  isRecord(constant: Constant): boolean {
    return this.inherits(constant, "ActiveRecord::Base", "ApplicationRecord");
  }

  /** Whether the class stands for stored data, and is not just a base for others. */
  isModel(constant: Constant): boolean {
    if (this.isRecord(constant)) return !this.isAbstract(constant);
    return (
      this.inherits(constant, "Sequel::Model") ||
      (constant.kind === "class" && this.mixesIn(constant, /^Mongoid::Document$/))
    );
  }

  isAbstract(constant: Constant): boolean {
    const marks = (call: Call): boolean =>
      call.name === "primary_abstract_class" || (call.name === "abstract_class=" && call.args[0]?.kind === "true");
    return (
      constant.name === "ActiveRecord::Base" ||
      constant.key === "ApplicationRecord" ||
      this.callsOn(constant).some(marks)
    );
  }

  /** The project's Active Record classes that have a table. */
  get records(): Constant[] {
    return (this.modelList ??= this.project.index
      .all()
      .filter((constant) => this.isRecord(constant) && !this.isAbstract(constant)));
  }

  /** The class and its superclasses, as far as they are Active Record classes of the project or a gem. */
  recordLineage(record: Constant): Constant[] {
    return this.project.index.hierarchy.lineage(record).filter((each) => this.isRecord(each));
  }

  /** The top class of a single-table hierarchy. */
  baseClass(record: Constant): Constant {
    const lineage = this.recordLineage(record);
    const firstAbstract = lineage.findIndex((each) => this.isAbstract(each));
    return (firstAbstract < 0 ? lineage.at(-1) : lineage[firstAbstract - 1]) ?? record;
  }

  /** The macro calls that act on this very class: in its body, or in the `included` block of a module that it mixes in. */
  declarations(constant: Constant): readonly Declaration[] {
    return cached(this.declarationsByClass, constant, () => this.gatherDeclarations(constant));
  }

  private gatherDeclarations(constant: Constant): Declaration[] {
    this.declarationsByHolder ??= this.collectDeclarations();
    const mixins =
      constant.kind === "module"
        ? []
        : this.project.index.hierarchy.chain(constant).filter((each) => each !== constant);
    return [...mixins.reverse(), constant].flatMap((holder) => this.declarationsByHolder?.get(holder) ?? []);
  }

  /** The macro calls in the gems' code for this class, and for the modules that it mixes in. */
  gemCalls(constant: Constant): Call[] {
    const { index } = this.project;
    return index.hierarchy.chain(constant).flatMap((holder) =>
      holder.definitions.flatMap(({ file }) =>
        file.gem
          ? file.facts.calls.filter(({ scope, inMethod, self }) => {
              const isRun = !inMethod || self.is === "host";
              return isRun && index.scope(file, scope).constant === holder;
            })
          : [],
      ),
    );
  }

  /** The last value given to a setting such as `table_name=`, by the class or else its superclasses. */
  setting(record: Constant, name: string): Value | undefined {
    for (const each of this.recordLineage(record)) {
      const given = this.callsOn(each).findLast((call) => call.name === name);
      if (given) return given.args[0];
    }
    return undefined;
  }

  private callsOn(constant: Constant): Call[] {
    return cached(this.callsByClass, constant, () => [
      ...this.gemCalls(constant),
      ...this.declarations(constant).map(({ call }) => call),
    ]);
  }

  /** The namespace of an engine that keeps its names to itself, if the class lies in one. */
  isolatedNamespace(constant: Constant): Constant | undefined {
    const { index, files } = this.project;
    this.isolated ??= new Set(
      files.flatMap((file) =>
        file.facts.calls.flatMap(({ name, args: [first], scope }) =>
          name === "isolate_namespace" && first?.kind === "constant"
            ? (index.resolvePath(first.path, index.scope(file, scope)).constant ?? [])
            : [],
        ),
      ),
    );
    let outer: Constant | undefined = constant;
    while (outer && !this.isolated.has(outer)) outer = outer.namespace;
    return outer;
  }

  private isolated?: Set<Constant>;

  /** The version of Rails, as `6.1`, as far as the project tells. */
  get version(): string | undefined {
    return railsVersion(this.project);
  }

  private collectDeclarations(): Map<Constant, Declaration[]> {
    const { index, files } = this.project;
    const byHolder = new Map<Constant, Declaration[]>();
    for (const file of files) {
      for (const call of file.facts.calls) {
        const { self, scope, receiver } = call;
        // In a block such as `with_options`, or in a hook, the macro still reaches the class or its hosts.
        const isLoose = self.is === "host" || (self.is === "unknown" && (!receiver || receiver.kind === "name"));
        const holder = isLoose
          ? index.scope(file, self.is === "host" ? self.index : scope).constant
          : index.subject(file, scope, self);
        if (holder && holder !== index.root) pushTo(byHolder, holder.attached ?? holder, { file, call });
      }
    }
    return byHolder;
  }
}
