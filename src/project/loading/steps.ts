import type { Constant } from "../../constants/constant.js";
import { opensNamespace, ReferenceFlag, type Definition } from "../../ruby/facts/facts.js";
import { cached, memoized } from "../../support/memo.js";
import type { Project } from "../project.js";
import type { SourceFile } from "../reading/source-file.js";
import { mainSite } from "../sites.js";
import { Loads } from "./loads.js";

/** One thing that a file does while it loads. */
export type LoadStep = { offset: number } & (
  | /** Looks up each constant of a path. `isWhole` is off where the last is only a namespace, as in `class A::B`. */
    { does: "use"; path: Constant[]; isWhole: boolean }
  | { does: "define"; constant: Constant; definition: Definition }
  | { does: "require"; file: SourceFile }
  | { does: "autoload"; constant: Constant; file: SourceFile }
);

const NOT_AT_LOAD = ReferenceFlag.deferred | ReferenceFlag.guarded;

/** What each file of a project does while it loads, and which files an autoloader finds by itself. */
export class LoadSteps {
  private readonly steps = new Map<SourceFile, LoadStep[]>();
  private readonly needed: ReadonlySet<Constant>;
  private readonly homes = new Map<Constant, SourceFile>();
  private readonly promises = new Map<SourceFile, Constant>();

  /** Each definition in `removed` is played as the `A` of `class A::B` would be: it needs its constant, and makes none. */
  constructor(
    private readonly project: Project,
    private readonly removed: ReadonlyMap<Definition, Constant> = new Map(),
  ) {
    this.needed = new Set(removed.values());
    for (const file of project.layout.roots.length > 0 ? project.files : []) {
      const name = project.layout.autoloaded(file.path)?.name;
      const constant = name ? project.index.get(name) : undefined;
      if (!constant?.definitions.some((site) => site.file === file)) continue;
      this.promises.set(file, constant);
      if (!this.homes.has(constant)) this.homes.set(constant, file);
    }
  }

  static readonly of = memoized((project: Project) => new LoadSteps(project));

  in(file: SourceFile): LoadStep[] {
    return cached(this.steps, file, () => this.read(file));
  }

  /** The file that an autoloader such as Zeitwerk loads for a constant. */
  homeOf(constant: Constant): SourceFile | undefined {
    return this.homes.get(constant);
  }

  /** The constant for which an autoloader loads this file. */
  promiseOf(file: SourceFile): Constant | undefined {
    return this.promises.get(file);
  }

  /** Whether the project's files alone decide when a constant exists. Those of Ruby and of gems always do. */
  readonly isOwn = memoized(
    (constant: Constant): boolean =>
      (this.needed.has(constant) || (constant.origin === "project" && !constant.hasUnseenMembers)) &&
      // A `const_set` inside a method has no point in the file from which on the constant exists.
      constant.definitions.every(({ definition }) => definition.headerEnd > 0) &&
      constant.definitions.some(({ definition }) => definition.form !== "autoload"),
  );

  /** The definition that gives a class or module its contents, where one stands out from those that only wrap. */
  readonly bodyOf = memoized((constant: Constant): Definition | undefined => {
    const site = constant.definitions.length > 1 ? mainSite(this.project, constant) : undefined;
    const isNamedAfterIt = site && this.project.layout.conventionalBase(site.file.path, constant.name) !== undefined;
    return site && opensNamespace(site.definition) && (isNamedAfterIt || site.definition.base)
      ? site.definition
      : undefined;
  });

  /** The files that loading this one may load next. */
  nextTo(file: SourceFile): SourceFile[] {
    return this.in(file).flatMap((step) => {
      if ("file" in step) return step.file;
      return (step.does === "use" ? step.path : [step.constant]).flatMap((constant) => this.homeOf(constant) ?? []);
    });
  }

  private read(file: SourceFile): LoadStep[] {
    const { project } = this;
    const steps: LoadStep[] = [];
    for (const reference of file.facts.references) {
      const path = reference.flags & NOT_AT_LOAD ? [] : project.index.resolve(file, reference).steps;
      const isWhole = !(reference.flags & ReferenceFlag.namespace);
      if (path.some(this.isOwn)) steps.push({ does: "use", offset: reference.start, path, isWhole });
    }
    for (const definition of file.facts.definitions) {
      const constant = /^(autoload|singleton)$/.test(definition.form)
        ? undefined
        : project.index.constantOf(definition);
      if (!constant || !this.isOwn(constant)) continue;
      if (this.removed.has(definition))
        steps.push({ does: "use", offset: definition.start, path: [constant], isWhole: false });
      else steps.push({ does: "define", offset: definition.headerEnd - 1, constant, definition });
    }
    for (const { inMethod, isAutoload, end, targets } of Loads.of(project).in(file.path)) {
      for (const { path, guess, provides } of inMethod ? [] : targets) {
        const target = path === undefined || guess !== undefined ? undefined : project.file(path);
        if (target && !isAutoload) steps.push({ does: "require", offset: end - 1, file: target });
        else if (target && provides)
          steps.push({ does: "autoload", offset: end - 1, constant: provides, file: target });
      }
    }
    return steps.sort((a, b) => a.offset - b.offset);
  }
}
