import type { Constant } from "../../constants/constant.js";
import { Loads } from "../../project/loading/loads.js";
import { LoadRun, type LoadFault } from "../../project/loading/run.js";
import { LoadSteps } from "../../project/loading/steps.js";
import { directoryOf, fileNameOf, isUnder, joinPath } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { mainSite, placeOf } from "../../project/sites.js";
import type { SourceFile } from "../../project/source-file.js";
import { pushTo } from "../../support.js";
import type { Comparison } from "./comparison.js";
import { LOAD_ORDER } from "./load-order.js";

/** Loads files of one project, each time from the state in which its Rails apps have booted. */
class Loader {
  readonly steps: LoadSteps;
  private readonly booted: LoadRun;

  constructor(private readonly project: Project) {
    this.steps = LoadSteps.of(project);
    this.booted = new LoadRun(this.steps);
    for (const file of project.files) if (this.isBootFile(file)) this.booted.enter(file);
  }

  run(entry: SourceFile): LoadRun {
    const isPartOfBoot = this.booted.hasLoaded(entry) && !this.steps.promiseOf(entry);
    return isPartOfBoot ? this.booted : new LoadRun(this.steps, this.booted).enter(entry);
  }

  finds(run: LoadRun, constant: Constant): boolean {
    return new LoadRun(this.steps, run).reach(constant);
  }

  private isBootFile({ path }: SourceFile): boolean {
    const config = joinPath(this.project.layout.appOf(path)?.root ?? "\0", "config");
    return path === `${config}/application.rb` || isUnder(path, `${config}/initializers`);
  }
}

/**
 * Checks that whatever a file needs while it loads is defined by then. Both projects are played through from each
 * file with which a program may start, and only a fault that the old one does not have counts.
 */
export function checkLoadTime(comparison: Comparison, suspects: readonly SourceFile[]): void {
  const { before, after, names } = comparison;
  const [old, fresh] = [new Loader(before), new Loader(after)];
  const strays = straysOf(comparison, fresh.steps);
  const reported = new Set<string>();
  for (const entry of entriesFor(after, suspects)) {
    const run = fresh.run(entry);
    const isInView = (constant: Constant): boolean =>
      after.layout.roots.length === 0 || entry.facts.references.some(({ path }) => path.endsWith(constant.key));
    const lost = strays.filter(({ now }) => isInView(now) && !fresh.finds(run, now));
    const origin = run.faults.length + lost.length > 0 ? originOf(comparison, entry) : undefined;
    const oldRun = origin && old.run(origin);
    // A program that failed when it started here does not start here.
    if (!oldRun || oldRun.faults.some(({ is }) => is === "circular")) continue;

    const known = new Set(oldRun.faults.map(({ constant }) => names.newName(constant.name)));
    const fault = run.faults.find(({ constant }) => !known.has(constant.name));
    const key = fault && `${fault.place.path}:${fault.constant.name}`;
    if (fault && key && !reported.has(key) && reported.add(key)) failAt(comparison, fault, entry);
    for (const { was, now } of fault ? [] : lost) {
      const site = mainSite(before, was);
      if (!site || reported.has(now.name) || !old.finds(oldRun, was)) continue;
      reported.add(now.name);
      const cause = `after ${entry.path} has loaded, nothing would load ${now.name} when it is named`;
      const remedy = `Give ${was.name} a file of its own, and \`require\` or \`autoload\` that.`;
      comparison.fail(placeOf(site), LOAD_ORDER, cause, remedy, names.renameOf(was.name)?.change);
    }
  }
}

/** The renamed constants that no autoloader finds by their paths. */
function straysOf({ before, after, names }: Comparison, steps: LoadSteps): { was: Constant; now: Constant }[] {
  return names.renames.flatMap(({ from, to }) => {
    const [was, now] = [before.index.get(from), after.index.get(to)];
    return was && now && steps.isOwn(now) && !steps.homeOf(now) && !now.hasDirectory ? { was, now } : [];
  });
}

/** The file that this one was, or for a new one, the file from which its code was cut. */
function originOf(comparison: Comparison, { path, facts }: SourceFile): SourceFile | undefined {
  const cutFrom = facts.definitions.flatMap(({ end }) => comparison.draft.backward({ path, offset: end - 1 }) ?? []);
  return comparison.before.file(comparison.oldPath(path) ?? cutFrom[0]?.path ?? "");
}

function closure(start: readonly SourceFile[], next: (file: SourceFile) => readonly SourceFile[]): Set<SourceFile> {
  const found = new Set(start);
  for (const file of found) for (const other of next(file)) found.add(other);
  return found;
}

/** The files with which a program may start, and whose loading may come to one of the suspects. */
function entriesFor(project: Project, suspects: readonly SourceFile[]): SourceFile[] {
  const steps = LoadSteps.of(project);
  const loaders = new Map<SourceFile, SourceFile[]>();
  for (const file of project.files)
    for (const other of steps.nextTo(file)) if (other !== file) pushTo(loaders, other, file);
  const loadersOf = (file: SourceFile): SourceFile[] => loaders.get(file) ?? [];
  // Any other autoloaded file comes to a suspect by way of one of these, and adds nothing to what that one shows.
  const near = new Set([...closure(suspects, (file) => steps.nextTo(file)), ...suspects.flatMap(loadersOf)]);
  return [...closure(suspects, loadersOf)].filter((file) =>
    steps.promiseOf(file) ? near.has(file) : !loaders.has(file) || isLibraryEntry(project, file),
  );
}

/** `lib/shop.rb` is what a gem's users require, whatever else loads it too. */
function isLibraryEntry(project: Project, { path }: SourceFile): boolean {
  return fileNameOf(directoryOf(path)) === "lib" && project.layout.directories.has(path.replace(/\.rb$/, ""));
}

function failAt(comparison: Comparison, { is, constant, place, stack }: LoadFault, entry: SourceFile): void {
  const { after, names, blame, draft } = comparison;
  const involved = [...stack.toReversed(), ...constant.definitions.map(({ file }) => file)];
  const oldPaths = involved.flatMap(({ path }) => comparison.oldPath(path) ?? []);
  const at = draft.backward(place) ?? { path: comparison.oldPath(place.path) ?? oldPaths[0] ?? place.path, offset: 0 };
  const change =
    names.renameTo(constant.name)?.change ??
    oldPaths.flatMap((path) => blame.moverOf(path) ?? [])[0] ??
    blame.at(at, oldPaths);

  // A glob loads files in the order of their names, so a file that keeps its name keeps its turn.
  const globbed = Loads.of(after).all.flatMap(({ globs, targets }) => (globs.length > 0 ? targets : []));
  const moved = globbed
    .flatMap(({ path }) => (path && comparison.oldPath(path)) || [])
    .filter((path) => blame.moverOf(path));
  const nearest = moved.filter((path) => oldPaths.includes(path));

  const start = entry.path === place.path ? "" : ` when ${entry.path} is loaded first`;
  const cause =
    is === "too-early"
      ? `${constant.name} would be opened before it is defined${start}`
      : `${constant.name} would be needed before it is defined${start}`;
  const remedy =
    is === "circular"
      ? "These files need each other while they load. Move one of the two uses into a method."
      : `Require the file of ${names.oldName(constant.name) ?? constant.name} before this one.`;
  comparison.failures.push({
    change,
    code: LOAD_ORDER,
    place: at,
    cause,
    remedy,
    movers: nearest.length > 0 ? nearest : moved,
  });
}
