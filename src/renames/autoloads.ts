import { quoted, type Renamed, type Renaming } from "../changes/renaming.js";
import { isBlock, sharedDepth, type Wrapper } from "../changes/wrappers.js";
import type { Constant, Site } from "../constants/constant.js";
import { compareText } from "../notes.js";
import { LoadPath } from "../project/loading/load-path.js";
import { Loads, type Load, type LoadTarget } from "../project/loading/loads.js";
import { below, relativePath } from "../project/paths.js";
import { mainSite, placeOf } from "../project/sites.js";
import type { SourceFile } from "../project/source-file.js";
import { docStart, standsAlone } from "../ruby/comments.js";
import { opensNamespace, type Call, type Definition } from "../ruby/facts.js";
import { lineAt, lineEnd, nextLineStart } from "../ruby/lines.js";
import { isWithin, lastSegment, namespaceOf } from "../ruby/names.js";
import { contains } from "../ruby/syntax.js";
import { isText } from "../ruby/values.js";
import { groupBy, pushTo } from "../support.js";
import { levelAt, type Carrier, type Destination } from "./definitions/carrier.js";
import { beside } from "./definitions/extraction.js";
import { isStillUsed } from "./definitions/hollow-scopes.js";
import { wrappersBetween } from "./definitions/opening.js";
import { keepsNamespace } from "./definitions/relocations.js";
import { unwrap, type Hollow } from "./definitions/rewrap.js";
import { retarget } from "./retarget.js";

interface Autoload {
  load: Load;
  target: LoadTarget;
}

/** Keeps each renamed constant loading when it is named, where Ruby's `autoload` saw to that before. */
export function followAutoloads(renaming: Renaming, carrier: Carrier): void {
  const { project } = renaming;
  const autoloads = new Map<Constant, Autoload>();
  if (!project.files.some(({ facts }) => facts.calls.some(({ name }) => name === "autoload"))) return;
  for (const load of Loads.of(project).all.filter(({ isAutoload }) => isAutoload)) {
    for (const target of load.targets) {
      if (target.provides) autoloads.set(target.provides, { load, target });
      const renamed = renaming.of(target.provides);
      if (renamed) followName(renaming, target, renamed);
    }
  }
  const placer = new AutoloadPlacer(renaming, carrier, autoloads);
  for (const renamed of renaming.direct.filter((each) => !keepsNamespace(renaming, each))) {
    const own = autoloads.get(renamed.constant);
    if (own) placer.move(renamed, own);
    else placer.add(renamed);
  }
  placer.finish();
}

/** The name may be written as the file's, as in `%w[fee].each { |name| autoload name.capitalize, ... }`. */
function followName(renaming: Renaming, { name = [] }: LoadTarget, { constant, newName, change }: Renamed): void {
  const [piece, ...more] = name;
  const literal = piece && "literal" in piece && more.length === 0 ? piece.literal : undefined;
  if (!piece || !literal) return;
  const key = lastSegment(newName);
  const spellings = [renaming.project.layout.inflector.underscore(key), key.toLowerCase(), key];
  const text = piece.from === "method" ? spellings.find((each) => piece.derive?.(each) === key) : key;
  if (key !== constant.key && text !== undefined) renaming.edit(change, literal.file.path, literal, text);
}

/** Puts `autoload` lines into the namespaces that their constants move to. */
class AutoloadPlacer {
  private readonly lines: { destination: Destination; put: (destination: Destination) => void }[] = [];
  /** The statements that leave each scope. */
  private readonly leaving = new Map<Definition, Hollow[]>();

  constructor(
    private readonly renaming: Renaming,
    private readonly carrier: Carrier,
    private readonly autoloads: ReadonlyMap<Constant, Autoload>,
  ) {}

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
    // Only a module that extends Active Support's Autoload can do without the path.
    if (call.args.length === 1 && target.path !== undefined) {
      const path = this.pathArgument(file, target, renaming.newPath(target.path));
      renaming.edit(change, file.path, { start: call.argsEnd, end: call.argsEnd }, `, ${path}`);
    }
    const isStatement = !call.inMethod && standsAlone(file.text, call) && !carrier.holds(file, call.start);
    if (!isStatement) return retarget(renaming, file, call, namespaceOf(newName), change);
    if (call.receiver)
      renaming.edit(
        change,
        file.path,
        { start: call.start, end: file.text.indexOf("autoload", call.receiver.end) },
        "",
      );
    const { destination } = this.destination(renamed, file, call);
    this.lines.push({ destination, put: (final) => carrier.carry({ file, span: call, change }, final) });
    const scope = file.facts.definitions[call.scope];
    if (scope && !(destination.to.path === file.path && contains(scope, destination.to.offset)))
      this.leave({ file, scope, change });
  }

  /** Writes the lines. Those that go to one place share their wrappers. */
  finish(): void {
    const wrappersOf = (line: (typeof this.lines)[number] | undefined): readonly Wrapper[] =>
      line?.destination.wrappers ?? [];
    const key = (line: (typeof this.lines)[number]): string =>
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
    pushTo(this.leaving, scope, hollow);
    if (!namespace || this.leaving.get(scope)?.length !== scope.statements || renaming.of(namespace)) return;
    const isOwnFile = renaming.project.layout.conventionalBase(file.path, namespace.name) !== undefined;
    const staysOpen = ({ file: other, definition }: Site): boolean =>
      other === file && definition.statements > (this.leaving.get(definition)?.length ?? 0);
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
    const { file, destination } = this.destination(renamed, via.load.file, via.load);
    const path = this.pathArgument(file, via.target, renaming.newPathAt(placeOf(site)));
    const line = `autoload :${lastSegment(newName)}, ${path}`;
    this.lines.push({ destination, put: (final) => this.carrier.insert(file, change, line, final) });
  }

  /** A path to a file, in the manner of another autoload: from the load path, or from the file that holds it. */
  private pathArgument(file: SourceFile, like: LoadTarget, path: string): string {
    const script = path.replace(/\.rb$/, "");
    if (like.pieces[0]?.from === "load-path")
      return quoted(file, below(script, LoadPath.of(this.renaming.project).folderOf(path)));
    return `File.expand_path(${quoted(file, relativePath(this.renaming.newPath(file.path), script))}, __dir__)`;
  }

  /** The body of the nearest namespace that has one of its own, with wrappers for those below it. */
  private destination(
    { newName, change, constant }: Renamed,
    file: SourceFile,
    near: Load | Call,
  ): { file: SourceFile; destination: Destination } {
    const { renaming } = this;
    const wrappersFrom = (name: string): Destination["wrappers"] =>
      wrappersBetween(renaming, name, namespaceOf(newName), { file, change, offset: near.start });
    const around = file.facts.definitions.filter((each) => opensNamespace(each) && contains(each, near.start));
    const nameOf = (scope: Definition | undefined): string =>
      renaming.names.newName((scope && renaming.project.index.constantOf(scope)?.name) ?? "");

    for (let name = namespaceOf(newName); name !== ""; name = namespaceOf(name)) {
      const wrappers = (): Destination["wrappers"] => wrappersFrom(name);
      if (nameOf(around.at(-1)) === name) return { file, destination: this.inPlace(file, near, wrappers()) };
      const host = this.hostOf(name, constant);
      if (host) return { file: host.file, destination: topOf(host.file, host.definition, wrappers()) };
    }
    // The file that holds the line may itself be autoloaded, and the outermost namespace's file is not.
    let top = constant;
    while (top.namespace?.namespace) top = top.namespace;
    const host =
      this.autoloads.get(top)?.load.file ?? this.hostOf(renaming.names.newName(top.name), constant)?.file ?? file;
    const first = host === file ? (around[0] ?? near) : (host.facts.definitions[0] ?? { start: 0, end: 0 });
    return { file: host, destination: { ...beside(host, first, "above"), wrappers: wrappersFrom("") } };
  }

  /** Below the run of `autoload` lines that this one is in, since a wrapper amid them would break up the list. */
  private inPlace(file: SourceFile, near: Load | Call, wrappers: Destination["wrappers"] = []): Destination {
    const { path, text } = file;
    let offset = nextLineStart(text, near.end);
    while (/^\s*autoload\b.*[^,(\s]\s*$/.test(lineAt(text, offset)) && offset < text.length)
      offset = nextLineStart(text, offset);
    const isBlankOrEdge = (line: number): boolean => /^\s*(end\b|$|module\b|class\b)/.test(lineAt(text, line));
    const isAlone =
      offset === nextLineStart(text, near.end) && isBlankOrEdge(Math.max(0, docStart(file, near.start) - 1));
    const gap = wrappers.length > 0 ? "\n" : "";
    const after = /^\s*(end\b|$)/.test(lineAt(text, offset)) ? "" : gap;
    return { to: { path, offset }, levels: levelAt(file, near.start), wrappers, before: isAlone ? "" : gap, after };
  }

  /** The body of a namespace, if that has a file of its own and is loaded whenever the namespace is used. */
  private hostOf(newName: string, moving: Constant): { file: SourceFile; definition: Definition } | undefined {
    const { project } = this.renaming;
    const namespace = this.renaming.future(newName);
    const site = namespace && namespace !== moving ? mainSite(project, namespace) : undefined;
    if (!namespace || !site || !opensNamespace(site.definition) || !project.isWritable(site.file.path))
      return undefined;
    const isOwnFile = project.layout.conventionalBase(site.file.path, namespace.name) !== undefined;
    const hasBody = site.definition.end > lineEnd(site.file.text, site.definition.headerEnd);
    return (isOwnFile || namespace.definitions.length === 1) && hasBody ? site : undefined;
  }
}

function topOf(file: SourceFile, host: Definition, wrappers: Destination["wrappers"] = []): Destination {
  const offset = nextLineStart(file.text, host.headerEnd);
  const joinsOthers = wrappers.length === 0 && /^\s*autoload\b/.test(lineAt(file.text, offset));
  const after = joinsOthers || /^\s*(end\b|$)/.test(lineAt(file.text, offset)) ? "" : "\n";
  return { to: { path: file.path, offset }, levels: levelAt(file, host.start) + 1, wrappers, after };
}
