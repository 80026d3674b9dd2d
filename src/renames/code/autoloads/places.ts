import { isBlock } from "../../../changes/wrappers.js";
import type { Constant } from "../../../constants/constant.js";
import type { Load, LoadTarget } from "../../../project/loading/loads.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { mainSite } from "../../../project/sites.js";
import type { CallSite } from "../../../query/call-site.js";
import type { Query } from "../../../query/query.js";
import { opensNamespace, type Definition } from "../../../ruby/facts/facts.js";
import { namespaceOf } from "../../../ruby/names.js";
import { docStart } from "../../../ruby/text/comments.js";
import { lineAt, lineEnd, nextLineStart } from "../../../ruby/text/lines.js";
import { contains, type Span } from "../../../ruby/text/spans.js";
import type { Renamed } from "../../../rules/frozen-names.js";
import type { Renaming } from "../../renaming.js";
import { levelAt, type Destination } from "../definitions/carrier.js";
import { beside } from "../definitions/extraction.js";
import { wrappersBetween } from "../definitions/opening.js";

export interface Autoload {
  load: Load;
  target: LoadTarget;
}

/** Finds the place for an `autoload` line: one that has run by the time that the constant's new name is used. */
export class AutoloadPlaces {
  constructor(
    private readonly renaming: Renaming,
    private readonly autoloads: ReadonlyMap<Constant, Autoload>,
  ) {}

  /** The body of the nearest namespace that has one of its own, with wrappers for those below it. */
  destination(
    { newName, change, constant }: Renamed,
    file: SourceFile,
    near: Span,
  ): { file: SourceFile; destination: Destination } {
    const { renaming } = this;
    const wrappersFrom = (name: string): Destination["wrappers"] =>
      wrappersBetween(renaming, name, namespaceOf(newName), { file, change, offset: near.start });
    const around = file.facts.definitions.filter((each) => opensNamespace(each) && contains(each, near.start));
    const nameOf = (scope: Definition | undefined): string =>
      renaming.names.newName((scope && renaming.project.index.constantOf(scope)?.name) ?? "");

    const isLazy = [...this.autoloads.values()].some(({ target }) => target.path === file.path);
    for (let name = namespaceOf(newName); name !== ""; name = namespaceOf(name)) {
      const wrappers = (): Destination["wrappers"] => wrappersFrom(name);
      if (nameOf(around.at(-1)) === name) return { file, destination: this.inPlace(file, near, wrappers()) };
      const outer = isLazy ? undefined : around.find((scope) => nameOf(scope) === name && isBlock(file, scope));
      const inner = outer && around[around.indexOf(outer) + 1];
      if (inner) {
        const after = inner.statements > 1 ? "\n" : "";
        const to = { path: file.path, offset: docStart(file, inner.start) };
        return { file, destination: { to, levels: levelAt(file, inner.start), wrappers: wrappers(), after } };
      }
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
  private inPlace(file: SourceFile, near: Span, wrappers: Destination["wrappers"] = []): Destination {
    const { path, text } = file;
    // Blocks such as `autoload_under` are about the old namespace.
    const [block] = blocksAround(this.renaming.query, file, near);
    if (block) return this.inPlace(file, block, wrappers);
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
    const namespace = this.renaming.names.future(newName);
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

/** The calls of Active Support's `eager_autoload` and its kin whose blocks hold a span, outermost first. */
export function blocksAround(query: Query, file: SourceFile, { start }: Span): CallSite[] {
  const around = query.in(file)?.callsAt(start) ?? [];
  return around.filter((call) => call.start < start && /^(eager_autoload|autoload_)/.test(call.name)).reverse();
}
