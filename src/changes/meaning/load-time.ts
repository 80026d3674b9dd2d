import type { Constant } from "../../constants/constant.js";
import { Loads } from "../../project/loading/loads.js";
import type { LoadFault, LoadRun } from "../../project/loading/run.js";
import { Starts, type Start } from "../../project/loading/starts.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { mainSite, placeOf, usersOf } from "../../project/sites.js";
import { ReferenceFlag, type Definition } from "../../ruby/facts/facts.js";
import { isTestPath } from "../../ruby/file-roles.js";
import type { Comparison } from "./comparison.js";
import { LOAD_ORDER } from "./load-order.js";

/**
 * Checks that whatever a file needs while it loads is defined by then, and that what its methods name can still be
 * found. Both projects are played through from each start, and only a fault that the old one does not have counts.
 */
export function checkLoadTime(
  comparison: Comparison,
  suspects: readonly SourceFile[],
  dropped: readonly string[],
): void {
  const check = new LoadTimeCheck(comparison, new Set(suspects), dropped);
  // A file whose method names a stray loads as it did, and yet may no longer find it.
  const users = check.strays.flatMap((constant) => usersOf(comparison.after, constant));
  for (const start of check.fresh.leadingTo([...new Set([...suspects, ...users])])) check.compare(start);
}

class LoadTimeCheck {
  readonly fresh: Starts;
  private oldStarts?: Starts;
  private readonly reported = new Set<string>();
  /** The renamed constants that no autoloader finds by their paths. A library's users may name any of them. */
  readonly strays: Constant[];
  /** The constants of the files whose `require` the changes remove, and those carried to another file. */
  private readonly orphans: ReadonlySet<Constant>;

  constructor(
    private readonly comparison: Comparison,
    private readonly suspects: ReadonlySet<SourceFile>,
    dropped: readonly string[],
  ) {
    const { after, names } = comparison;
    this.fresh = new Starts(after);
    const defined = dropped.flatMap((path) => after.file(comparison.newPath(path))?.facts.definitions ?? []);
    const carried = [...suspects].flatMap((file) => carriedInto(comparison, file));
    this.orphans = new Set([...defined, ...carried].flatMap((definition) => after.index.constantOf(definition) ?? []));
    this.strays = after.index.all().filter((constant) => names.renameTo(constant.name) && this.isStray(constant));
  }

  private get old(): Starts {
    return (this.oldStarts ??= new Starts(this.comparison.before));
  }

  compare(start: Start): void {
    const { comparison, fresh } = this;
    let run = fresh.play(start);
    const wanted = [...this.wantedAfter(start), ...this.orphansNamedIn(run)];
    if (run.faults.length === 0 && wanted.every((constant) => fresh.finds(run, constant))) return;
    const oldStart = this.counterpart(start);
    // If the old code has a circular load from this start, no working program starts here.
    if (!oldStart || this.old.play(oldStart).faults.some(({ is }) => is === "circular")) return;
    const context = this.old.contextOf(oldStart);
    const oldRun = this.old.play({ ...oldStart, context });
    if (context.length > oldStart.context.length) {
      const moved = context.flatMap(({ path }) => comparison.after.file(comparison.newPath(path)) ?? []);
      run = fresh.play({ ...start, context: moved });
    }

    const known = new Set(oldRun.faults.map(({ constant }) => comparison.names.newName(constant.name)));
    const fault = run.faults.find((each) => !known.has(each.constant.name) && !this.isInherited(each, oldStart));
    if (!fault) for (const constant of wanted) this.checkFound(constant, start, run, oldRun);
    else if (this.isNews(`${fault.place.path} ${fault.constant.name}`)) failAt(comparison, fault, start.file);
  }

  /** Whether one autoloaded file now loads another, which missed this constant before when it was itself the start. */
  private isInherited({ is, constant, place }: LoadFault, oldStart: Start): boolean {
    const { before, names } = this.comparison;
    const file = before.file(this.comparison.oldPath(place.path) ?? "");
    if (!file || is === "circular" || names.renameTo(constant.name)) return false;
    const isAfterBoot = before.layout.autoloaded(oldStart.file.path) ?? isTestPath(oldStart.file.path);
    if (!isAfterBoot || !before.layout.autoloaded(file.path)) return false;
    const { faults } = this.old.play({ file, context: oldStart.context });
    return faults.some((each) => each.is === is && each.constant.name === constant.name);
  }

  private isStray(constant: Constant): boolean {
    const { steps } = this.fresh;
    const isInNamespacesFile = (outer: Constant | undefined): boolean =>
      !!outer &&
      (constant.definitions.some(({ file }) => file === steps.homeOf(outer)) || isInNamespacesFile(outer.namespace));
    return steps.isOwn(constant) && !constant.hasDirectory && !isInNamespacesFile(constant);
  }

  /** The constants that code may name once this start has loaded, and that depend on what it has loaded. */
  private wantedAfter({ file, trigger }: Start): Constant[] {
    if (this.fresh.isLibraryEntry(file)) return this.strays;
    const mayHaveLost = (constant: Constant): boolean =>
      this.suspects.has(file) || !!this.comparison.names.renameTo(constant.name);
    const isLazy = trigger !== undefined || this.fresh.steps.promiseOf(file) !== undefined;
    const named = file.facts.references.flatMap((reference) =>
      reference.flags === ReferenceFlag.deferred
        ? (this.comparison.after.index.resolve(file, reference).constant ?? [])
        : [],
    );
    const isAtRisk = (constant: Constant): boolean =>
      (isLazy ? mayHaveLost(constant) : !!this.comparison.names.renameTo(constant.name)) && this.isStray(constant);
    return [...new Set([...(trigger ? [trigger] : []), ...named.filter(isAtRisk)])];
  }

  private orphansNamedIn(run: LoadRun): Constant[] {
    return [...this.orphans].filter((constant) =>
      usersOf(this.comparison.after, constant).some((file) => run.hasLoaded(file)),
    );
  }

  private checkFound(constant: Constant, { file }: Start, run: LoadRun, oldRun: LoadRun): void {
    const { comparison } = this;
    const { before, names, blame } = comparison;
    const was = before.index.get(names.oldName(constant.name) ?? "");
    const site = was && mainSite(before, was);
    if (!was || !site || this.fresh.finds(run, constant) || !this.old.finds(oldRun, was)) return;
    const user = comparison.oldPath(file.path) ?? file.path;
    const renamed = names.renameOf(was.name)?.change;
    if (!this.isNews(renamed ? was.name : `${user} ${was.name}`)) return;
    const cause = `if ${user} is loaded first, ${was.name} would no longer be found, because nothing would load ${site.file.path}`;
    const remedy = `Give ${was.name} a file of its own that is autoloaded, or require its file.`;
    const place = renamed ? placeOf(site) : { path: user, offset: 0 };
    comparison.fail(place, LOAD_ORDER, cause, remedy, renamed ?? blame.moverOf(user));
  }

  /** The same start in the old project. For a new file, that is the file from which its code was cut. */
  private counterpart({ file: { path, facts }, context, trigger }: Start): Start | undefined {
    const { comparison } = this;
    const { before, draft, names } = comparison;
    const cutFrom = facts.definitions.flatMap(({ end }) => draft.backward({ path, offset: end - 1 }) ?? []);
    const file = before.file(comparison.oldPath(path) ?? cutFrom[0]?.path ?? "");
    const oldContext = context.flatMap((each) => before.file(comparison.oldPath(each.path) ?? "") ?? []);
    return (
      file && { file, context: oldContext, trigger: trigger && before.index.get(names.oldName(trigger.name) ?? "") }
    );
  }

  private isNews(key: string): boolean {
    return this.reported.size < this.reported.add(key).size;
  }
}

/** The definitions that came to a file from another, under the names that they had. */
function carriedInto(comparison: Comparison, { path, facts }: SourceFile): Definition[] {
  const { after, draft, names } = comparison;
  return facts.definitions.filter((definition) => {
    const origin = draft.backward({ path, offset: definition.end - 1 });
    if (!origin || origin.path === comparison.oldPath(path)) return false;
    return !names.renameTo(after.index.constantOf(definition)?.name ?? "");
  });
}

function failAt(comparison: Comparison, { is, constant, place, stack }: LoadFault, entry: SourceFile): void {
  const { after, names, blame, draft } = comparison;
  const involved = [...stack.toReversed(), ...constant.definitions.map(({ file }) => file)];
  const oldPaths = involved.flatMap(({ path }) => comparison.oldPath(path) ?? []);
  // A name that was respelled is new text, but what stands before it is not.
  const ahead = draft.backward({ ...place, offset: place.offset - 1 });
  const at = draft.backward(place) ??
    (ahead && { ...ahead, offset: ahead.offset + 1 }) ?? {
      path: comparison.oldPath(place.path) ?? oldPaths[0] ?? place.path,
      offset: 0,
    };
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
