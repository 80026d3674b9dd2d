import { isBlock, sharedDepth, type Wrapper } from "../../../changes/wrappers.js";
import type { Constant, Site } from "../../../constants/constant.js";
import { compareText } from "../../../notes.js";
import { LoadPath } from "../../../project/loading/load-path.js";
import type { LoadTarget } from "../../../project/loading/loads.js";
import { below, relativePath } from "../../../project/paths.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { mainSite, placeOf } from "../../../project/sites.js";
import { readsContext, statementsIn, withModifier } from "../../../query/statements.js";
import { opensNamespace, referencesIn, type Call, type Definition } from "../../../ruby/facts/facts.js";
import { isWithin, lastSegment, namespaceOf } from "../../../ruby/names.js";
import { docStart, standsAlone } from "../../../ruby/text/comments.js";
import { quoted } from "../../../ruby/text/quoting.js";
import { contains } from "../../../ruby/text/spans.js";
import { isText } from "../../../ruby/tree/values.js";
import type { Renamed } from "../../../rules/frozen-names.js";
import { groupBy } from "../../../support/collections.js";
import type { Renaming } from "../../renaming.js";
import { levelAt, type Carrier, type Destination } from "../definitions/carrier.js";
import { isStillUsed } from "../definitions/hollow-scopes.js";
import { rooted, wrappersBetween } from "../definitions/opening.js";
import { unwrap, type Hollow } from "../definitions/rewrap.js";
import { retarget } from "../retarget.js";
import { AutoloadPlaces, blocksAround, type Autoload } from "./places.js";

interface Line {
  destination: Destination;
  put: (destination: Destination) => void;
}

/** Puts `autoload` lines into the namespaces that their constants move to. */
export class AutoloadLines {
  private readonly places: AutoloadPlaces;
  private readonly lines: Line[] = [];
  /** How many statements leave each scope, less those that it gains. */
  private readonly leaving = new Map<Definition, number>();

  constructor(
    private readonly renaming: Renaming,
    private readonly carrier: Carrier,
    private readonly autoloads: ReadonlyMap<Constant, Autoload>,
  ) {
    this.places = new AutoloadPlaces(renaming, autoloads);
  }

  move(renamed: Renamed, { load, target }: Autoload): void {
    const { renaming, carrier } = this;
    const { constant, newName, change } = renamed;
    const { file } = load;
    const call = file.facts.calls.find(({ start, name }) => start === load.start && name === "autoload");
    if (!call || !isText(call.args[0])) {
      const cause = `a loop or a helper method sets up the autoload of ${constant.name} in its old namespace`;
      const remedy = "Give it an `autoload` line of its own first.";
      return renaming.fail(
        change,
        { path: file.path, offset: load.start },
        { code: "shared-statement", cause, remedy },
      );
    }
    const scope = file.facts.definitions[call.scope];
    if (scope && !call.receiver && renaming.rewrapped.get(scope) === namespaceOf(newName))
      return this.fitPath(renamed, target, call, file, file);
    const statement = withModifier(file, call);
    if (call.inMethod || !standsAlone(file.text, statement) || carrier.holds(file, call.start)) {
      this.fitPath(renamed, target, call, file, file);
      return this.wrapInline(renamed, file, call);
    }
    const { file: host, destination } = this.places.destination(renamed, file, statement);
    const isInPlace = host === file && destination.to.offset > call.start;
    this.fitPath(renamed, target, call, file, host, !isInPlace);
    const receiver = { start: call.start, end: file.text.indexOf("autoload", call.receiver?.end ?? call.start) };
    if (call.receiver) renaming.edit(change, file.path, receiver, "");
    if (blocksAround(renaming.query, file, call).some(({ name }) => name === "eager_autoload")) {
      const message = `${constant.name} was loaded by the \`eager_load!\` of its old namespace, and no longer is.`;
      renaming.review(
        change,
        { path: file.path, offset: call.start },
        "eager-load",
        message,
        `Make that \`eager_load!\` name ${newName}.`,
      );
    }
    this.lines.push({ destination, put: (final) => carrier.carry({ file, span: statement, change }, final) });
    if (
      scope &&
      !renaming.rewrapped.has(scope) &&
      !(destination.to.path === file.path && contains(scope, destination.to.offset))
    )
      this.leave({ file, scope, change });
  }

  /** Gives the call a path that holds in its new place, where the variables and constants of its old one may not. */
  private fitPath(
    { change }: Renamed,
    target: LoadTarget,
    call: Call,
    file: SourceFile,
    host: SourceFile,
    isFar = false,
  ): void {
    const { renaming } = this;
    const [name, path] = call.args;
    const needsOldPlace =
      !path ||
      readsContext(file, path) ||
      (isFar && referencesIn(file.facts, path).some((reference) => !/^(::)?File$/.test(reference.path)));
    if (!name) return;
    if (needsOldPlace && target.path !== undefined) {
      const text = `, ${this.pathArgument(host, target, renaming.newPath(target.path))}`;
      renaming.edit(change, file.path, { start: name.end, end: path?.end ?? name.end }, text);
    } else if (path && /^, {2,}$/.test(file.text.slice(name.end, path.start))) {
      // These blanks lined its path up with those of its old neighbours.
      renaming.edit(change, file.path, { start: name.end, end: path.start }, ", ");
    }
  }

  /** For a call that shares its line, or stands in a method, where no module can be opened. */
  private wrapInline({ newName, change }: Renamed, file: SourceFile, call: Call): void {
    const { renaming } = this;
    const namespace = namespaceOf(newName);
    if (call.inMethod || call.receiver || namespace === "") return retarget(renaming, file, call, namespace, change);
    const scope = renaming.names.newName(renaming.project.index.scope(file, call.scope).constant.name);
    const isInside = isWithin(namespace, scope);
    const between = wrappersBetween(renaming, isInside ? scope : "", namespace, { file, change, offset: call.start });
    const wrappers = isInside ? between : rooted(between);
    const opening = wrappers.map(({ keyword, name }) => `${keyword} ${name}; `).join("");
    renaming.edit(change, file.path, { start: call.start, end: call.start }, opening);
    renaming.edit(change, file.path, { start: call.end, end: call.end }, "; end".repeat(wrappers.length));
  }

  /** Writes the lines. Those that go to one place share their wrappers. */
  finish(): void {
    const wrappersOf = (line: Line | undefined): readonly Wrapper[] => line?.destination.wrappers ?? [];
    const key = (line: Line): string =>
      wrappersOf(line)
        .map(({ name }) => `${name} `)
        .join("") || "~";
    for (const group of groupBy(this.lines, ({ destination: { to } }) => `${to.path}:${to.offset}`).values()) {
      group.sort((a, b) => compareText(key(a), key(b)));
      group.forEach((line, at) => {
        const [previous, next] = [group[at - 1], group[at + 1]];
        const { destination } = line;
        const shares: [number, number] = [
          sharedDepth(wrappersOf(line), wrappersOf(previous)),
          sharedDepth(wrappersOf(line), wrappersOf(next)),
        ];
        const before = previous ? (key(previous) === key(line) ? "" : "\n") : destination.before;
        line.put({ ...destination, shares, before, after: next ? "" : destination.after });
      });
    }
  }

  /** Removes a wrapper once all its statements have left, if nothing needs it to define its namespace. */
  private leave(hollow: Hollow): void {
    const { renaming } = this;
    const { file, scope } = hollow;
    const namespace = renaming.project.index.constantOf(scope);
    this.leaving.set(scope, (this.leaving.get(scope) ?? 0) + 1);
    if (!namespace || this.leaving.get(scope) !== scope.statements || renaming.names.of(namespace)) return;
    const isOwnFile =
      renaming.project.layout.conventionalBase(file.path, namespace.name) !== undefined &&
      (this.autoloads.has(namespace) || !this.lines.some(({ destination }) => destination.to.path === file.path));
    const staysOpen = ({ file: other, definition }: Site): boolean =>
      other === file && definition.statements > (this.leaving.get(definition) ?? 0);
    if (
      isOwnFile ||
      !isBlock(file, scope) ||
      (isStillUsed(renaming, namespace) && !namespace.definitions.some(staysOpen))
    )
      return;
    unwrap(renaming, hollow, this.carrier.blanks);
    const outer = file.facts.definitions[scope.scope];
    const receives = this.lines.some(
      ({ destination: { to } }) => outer && to.path === file.path && contains(outer, to.offset),
    );
    if (outer && !receives) this.leave({ ...hollow, scope: outer });
  }

  /** A constant that was found by way of an autoloaded namespace needs an autoload of its own outside it. */
  add(renamed: Renamed): void {
    const { renaming } = this;
    const { constant, newName, change } = renamed;
    let outer = constant.namespace;
    while (outer && !this.autoloads.has(outer)) outer = outer.namespace;
    const via = outer && !isWithin(newName, renaming.names.newName(outer.name)) ? this.autoloads.get(outer) : undefined;
    // A namespace that has no file of its own is set up where its own autoloads are.
    const site =
      constant.definitions.find(({ file }) => file.path === via?.target.path) ?? mainSite(renaming.project, constant);
    if (!via || !site || renaming.project.layout.autoloaded(site.file.path)) return;
    const { file, destination } = this.places.destination(renamed, via.load.file, via.load);
    const path = this.pathArgument(file, via.target, renaming.newPathAt(placeOf(site)));
    const line = `autoload :${lastSegment(newName)}, ${path}`;
    this.lines.push({ destination, put: (final) => this.carrier.insert(file, change, line, final) });
  }

  /** The old name needs an autoload too, or it would exist only after the new one has been used. */
  addAlias({ constant, change }: Renamed, { load, target }: Autoload): void {
    const { file } = load;
    const scope = file.facts.definitions.findLast((each) => opensNamespace(each) && contains(each, load.start));
    const statement = statementsIn(file, scope)?.find((each) => contains(each, load.start));
    if (!statement || target.path === undefined || load.inMethod || !standsAlone(file.text, statement)) return;
    const path = this.pathArgument(file, target, this.renaming.newPath(target.path));
    const line = `autoload :${constant.key}, ${path} # The old name. Delete this once nothing uses it.`;
    const to = { path: file.path, offset: docStart(file, statement.start) };
    this.carrier.insert(file, change, line, { to, levels: levelAt(file, statement.start) });
    if (scope) this.leaving.set(scope, (this.leaving.get(scope) ?? 0) - 1);
  }

  /** A path to a file, in the manner of another autoload: from the load path, or from the file that holds it. */
  private pathArgument(file: SourceFile, like: LoadTarget, path: string): string {
    const script = path.replace(/\.rb$/, "");
    if (like.pieces[0]?.from === "load-path")
      return quoted(file, below(script, LoadPath.of(this.renaming.project).folderOf(path)));
    return `File.expand_path(${quoted(file, relativePath(this.renaming.newPath(file.path), script))}, __dir__)`;
  }
}
