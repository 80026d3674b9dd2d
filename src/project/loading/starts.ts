import type { Constant } from "../../constants/constant.js";
import { referencesIn } from "../../ruby/facts/facts.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { pushTo } from "../../support/collections.js";
import { cached } from "../../support/memo.js";
import { directoriesAbove, directoryOf, fileNameOf, isUnder, joinPath } from "../paths.js";
import type { Project } from "../project.js";
import type { SourceFile } from "../reading/source-file.js";
import { mainSite } from "../sites.js";
import { bundledFiles } from "./bundled.js";
import { Code } from "./code.js";
import { Loads } from "./loads.js";
import { LoadRun } from "./run.js";
import { LoadSteps } from "./steps.js";

/** One way in which a program may come to load a file. */
export interface Start {
  file: SourceFile;
  /** The files that are loaded first. */
  context: SourceFile[];
  /** The constant whose `autoload` loads the file, once the context has set that up. */
  trigger?: Constant;
}

/** The ways into a project's code, each played through from the state in which its Rails apps have booted. */
export class Starts {
  private readonly booted: LoadRun;
  private readonly contexts = new Map<string, LoadRun>();

  constructor(
    private readonly project: Project,
    readonly steps: LoadSteps = LoadSteps.of(project),
  ) {
    this.booted = new LoadRun(this.steps);
    for (const file of project.files) if (this.isBootFile(file)) this.boot(file);
    for (const file of project.files) if (this.isBootFile(file)) this.prepare(file);
  }

  private boot(file: SourceFile): void {
    const app = /^\s*Bundler\.require\b/m.test(file.text) ? this.project.layout.appOf(file.path) : undefined;
    for (const entry of app ? bundledFiles(this.project, app.root) : []) this.booted.enter(entry);
    this.booted.enter(file);
  }

  /** Rails runs the `to_prepare` blocks as the last step of booting, and they load the constants that they name. */
  private prepare(file: SourceFile): void {
    const code = file.text.includes("to_prepare") ? Code.of(file) : undefined;
    for (const reference of (code?.callsOf("to_prepare") ?? []).flatMap((call) => referencesIn(file.facts, call))) {
      const { constant } = this.project.index.resolve(file, reference);
      if (constant) this.booted.reach(constant);
    }
  }

  play({ file, context, trigger }: Start): LoadRun {
    if (context.length === 0 && this.booted.hasLoaded(file) && !this.steps.promiseOf(file)) return this.booted;
    const earlier = cached(this.contexts, context.map(({ path }) => path).join("\0"), () =>
      context.reduce((run, each) => run.enter(each), new LoadRun(this.steps, this.booted)),
    );
    const run = new LoadRun(this.steps, earlier);
    if (trigger) run.reach(trigger);
    return trigger ? run : run.enter(file);
  }

  /**
   * The files to load before a start. If the code misses a constant from there, something that renest cannot see
   * must load it first. So the file of that constant is added, and the entry file of the library around the start.
   */
  contextOf(start: Start): SourceFile[] {
    const { project } = this;
    const context = new Set(start.context);
    for (let size = -1; size < context.size;) {
      size = context.size;
      const { faults } = this.play({ ...start, context: [...context] });
      const lacked = faults.flatMap(({ constant }) => mainSite(project, constant)?.file ?? []);
      const entries = directoriesAbove(start.file.path).flatMap((folder) => project.file(`${folder}.rb`) ?? []);
      const library = lacked.length > 0 ? entries.filter((file) => this.isLibraryEntry(file)) : [];
      for (const file of [...library, ...lacked]) if (file !== start.file) context.add(file);
    }
    return [...context];
  }

  /** Whether a constant's name would find it once this run is over. */
  finds(run: LoadRun, constant: Constant): boolean {
    return new LoadRun(this.steps, run).reach(constant);
  }

  /** The starts whose loading may come to one of these files. */
  leadingTo(suspects: readonly SourceFile[]): Start[] {
    const { project, steps } = this;
    const loaders = new Map<SourceFile, SourceFile[]>();
    for (const file of project.files)
      for (const other of steps.nextTo(file)) if (other !== file) pushTo(loaders, other, file);
    const loadersOf = (file: SourceFile): SourceFile[] => loaders.get(file) ?? [];
    const isRoot = (file: SourceFile): boolean =>
      !steps.promiseOf(file) && (!loaders.has(file) || this.isLibraryEntry(file));
    const triggers = new Map(
      Loads.of(project).all.flatMap(({ targets }) =>
        targets.flatMap(({ path, provides }) => (provides ? [[path, provides] as const] : [])),
      ),
    );
    // Of the autoloaded files, only those that a suspect loads, or that load one directly, are played. Any other
    // reaches a suspect by way of these, and would show nothing more.
    const near = new Set([...closure(suspects, (file) => steps.nextTo(file)), ...suspects.flatMap(loadersOf)]);

    return [...closure(suspects, loadersOf)].flatMap((file): Start | [] => {
      if (isRoot(file)) return { file, context: [] };
      if (!near.has(file)) return [];
      if (steps.promiseOf(file)) return { file, context: [] };
      const trigger = triggers.get(file.path);
      const roots = trigger ? [...closure([file], (each) => (isRoot(each) ? [] : loadersOf(each)))].filter(isRoot) : [];
      const root = roots.find((each) => this.isLibraryEntry(each)) ?? roots.find(({ path }) => !isTestPath(path));
      return root ? { file, context: [root], trigger } : [];
    });
  }

  /** `lib/shop.rb` is what a gem's users require, whatever else loads it too. */
  isLibraryEntry({ path }: SourceFile): boolean {
    return fileNameOf(directoryOf(path)) === "lib" && !this.project.layout.autoloaded(path);
  }

  private isBootFile({ path }: SourceFile): boolean {
    const app = path.includes("config/") ? this.project.layout.appOf(path) : undefined;
    const config = app && joinPath(app.root, "config");
    return config !== undefined && (path === `${config}/application.rb` || isUnder(path, `${config}/initializers`));
  }
}

function closure(start: readonly SourceFile[], next: (file: SourceFile) => readonly SourceFile[]): Set<SourceFile> {
  const found = new Set(start);
  for (const file of found) for (const other of next(file)) found.add(other);
  return found;
}
