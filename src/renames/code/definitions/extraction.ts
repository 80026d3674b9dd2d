import { indentUnit } from "../../../changes/indentation.js";
import { closingLines, isBlock, openingLines } from "../../../changes/wrappers.js";
import { directoriesAbove, fileNameOf, relativePath } from "../../../project/paths.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { mainSite, placeOf } from "../../../project/sites.js";
import { opensNamespace, ReferenceFlag, referencesIn, TOP_LEVEL, type Definition } from "../../../ruby/facts/facts.js";
import { isWithin, namespaceOf } from "../../../ruby/names.js";
import { docStart, magicComments } from "../../../ruby/text/comments.js";
import { lineEnd, lineStart, newlineAt, nextLineStart } from "../../../ruby/text/lines.js";
import { quoted } from "../../../ruby/text/quoting.js";
import { contains, type Span } from "../../../ruby/text/spans.js";
import type { Renaming } from "../../renaming.js";
import { levelAt, type Carrier, type Destination } from "./carrier.js";
import type { Home, Homes } from "./homes.js";
import { namespacesToLoad, openFrom } from "./opening.js";
import type { Relocation } from "./relocations.js";

/** Cuts definitions out of scopes that stay, and puts them where their new names belong. */
export class Extractions {
  /** Where more can be put into each file made so far. */
  private readonly newFiles = new Map<string, number>();

  constructor(
    private readonly renaming: Renaming,
    private readonly homes: Homes,
    private readonly carrier: Carrier,
  ) {}

  /** Moves the definition to the file that its new name promises. A value goes into its namespace's file. */
  toOtherFile(relocation: Relocation): void {
    const { renaming } = this;
    const { file, definition, newName, change } = relocation;
    const lib = directoriesAbove(file.path).find((directory) => fileNameOf(directory) === "lib");
    const own = this.homes.of(file);
    const home: Home = own?.root ? own : { name: newName, base: lib };
    const isValue = definition.creates !== "class" && definition.creates !== "module";
    const namespace = renaming.names.future(namespaceOf(newName));
    const host = isValue && namespace ? mainSite(renaming.project, namespace) : undefined;
    if (isValue && namespaceOf(newName) === "") {
      const cause = `an autoloader would not find the top-level value ${newName}`;
      const remedy = "Move it into a class or module.";
      return renaming.fail(change, placeOf(relocation), { code: "no-autoload-root", cause, remedy });
    }
    if (host && renaming.project.layout.autoloaded(host.file.path)?.name === namespace?.name)
      return this.intoBody(relocation, host.file, host.definition);

    const path = this.homes.newFileFor(isValue ? namespaceOf(newName) : newName, file, home, change);
    const wrappers = openFrom(renaming, relocation, "");
    if (!this.newFiles.has(path)) {
      const requires = namespacesToLoad(renaming, newName, "")
        .filter((site) => site.file !== file)
        .map((site) => `${requireLine(file, path, renaming.newPath(site.file.path))}\n\n`);
      const top = preamble(file, home.root !== undefined) + requires.join("");
      const opening = top + openingLines(wrappers, "", indentUnit(file));
      const closing = `${closingLines(wrappers.length, "", indentUnit(file))}\n`.slice(1);
      renaming.grow(change).newFiles.push({ path, text: opening + closing, like: file.path });
      // The new file gets the line ends of the old one.
      this.newFiles.set(path, opening.replace(/\r?\n/g, newlineAt(file.text, 0)).length);
    }
    this.carry(relocation, { to: { path, offset: this.newFiles.get(path) ?? 0 }, levels: wrappers.length });
    if (!home.root) this.requireInstead(relocation, path);
  }

  /** Moves the definition above or below the outermost statement around it, if the order of loading allows. */
  toTopLevel(relocation: Relocation): boolean {
    const { file, definition } = relocation;
    const outermost = outermostAround(file, definition);
    const side = outermost && this.freeSide(relocation, outermost);
    if (!outermost || !side) return false;
    this.carry(relocation, { ...beside(file, outermost, side), wrappers: openFrom(this.renaming, relocation, "") });
    return true;
  }

  private intoBody(relocation: Relocation, hostFile: SourceFile, host: Definition): void {
    const { text, path } = hostFile;
    if (!opensNamespace(host) || host.end <= lineEnd(text, host.headerEnd)) {
      const cause = `its new namespace has no multi-line body in ${path} to move it into`;
      const remedy = "Put that namespace's `end` on a line of its own.";
      return this.renaming.fail(relocation.change, placeOf(relocation), { code: "shared-statement", cause, remedy });
    }
    const namespace = namespaceOf(relocation.newName);
    const needsHost = this.loadTimeNames(relocation.file, relocation.definition).some((name) =>
      isWithin(name, namespace),
    );
    const offset = needsHost ? lineStart(text, host.end - 1) : nextLineStart(text, host.headerEnd);
    const gap = { [needsHost ? "before" : "after"]: host.statements > 0 ? "\n" : "" };
    openFrom(this.renaming, relocation, namespace);
    this.carry(relocation, { to: { path, offset }, levels: levelAt(hostFile, host.start) + 1, ...gap });
  }

  private carry({ file, definition, change }: Relocation, destination: Destination): void {
    this.carrier.carry({ file, span: definition, change }, destination);
  }

  /** Whoever loaded the old file still gets the definition, at the same point of the load if it matters. */
  private requireInstead(relocation: Relocation, newPath: string): void {
    const { renaming } = this;
    const { file, definition, change, newName } = relocation;
    const outermost = outermostAround(file, definition) ?? definition;
    const first = file.facts.definitions[0] ?? definition;
    const needsFile =
      this.needs(relocation, { start: 0, end: file.text.length }) ||
      namespacesToLoad(renaming, newName, "").some((site) => site.file === file);
    const loadsLater = file.facts.calls.some(
      ({ name, start }) => name.startsWith("require") && start > first.start && start < definition.start,
    );
    const side = outermost !== definition && !loadsLater && this.freeSide(relocation, outermost);
    const destination =
      !needsFile && !loadsLater && first.position === "body"
        ? beside(file, first, "above")
        : side
          ? beside(file, outermost, side)
          : {
              to: { path: file.path, offset: docStart(file, definition.start) },
              levels: levelAt(file, definition.start),
            };
    this.carrier.insert(file, change, requireLine(file, renaming.newPath(file.path), newPath), destination);
  }

  /** Whether, as it loads, the definition needs something else that this part of its file defines. */
  private needs({ file, definition }: Relocation, part: Span): boolean {
    const isThere = (start: number): boolean => contains(part, start) && !contains(definition, start);
    return this.loadTimeNames(file, definition).some((name) =>
      this.renaming.project.index
        .get(name)
        ?.definitions.some((site) => site.file === file && isThere(site.definition.start)),
    );
  }

  private freeSide(relocation: Relocation, outermost: Definition): "above" | "below" | undefined {
    const { file, definition, constant, newName } = relocation;
    const { project } = this.renaming;
    const opensOutermost = isWithin(
      newName,
      this.renaming.names.newName(project.index.constantOf(outermost)?.name ?? ""),
    );
    const canGoAbove = !this.needs(relocation, outermost) && !opensOutermost;
    const isLast = /^[\s;]*(end[\s;]*)*$/.test(file.text.slice(lineEnd(file.text, definition.end), outermost.end));
    // In the constant's own file, the scope that stays may load a model that needs the constant.
    const isOwnFile = project.layout.autoloaded(file.path)?.name === constant.name;
    if (canGoAbove && (!isLast || isOwnFile)) return "above";
    const rest = this.loadTimeNames(file, { start: definition.end, end: outermost.end });
    return rest.some((name) => isWithin(name, constant.name)) ? undefined : "below";
  }

  /** The constants that a span of code needs while its file loads. */
  private loadTimeNames(file: SourceFile, span: Span): string[] {
    const references = referencesIn(file.facts, span).filter(
      ({ flags }) => !(flags & (ReferenceFlag.deferred | ReferenceFlag.namespace)),
    );
    return references.flatMap((reference) =>
      this.renaming.project.index.resolve(file, reference).steps.map(({ name }) => name),
    );
  }
}

function requireLine(style: SourceFile, from: string, to: string): string {
  return `require_relative ${quoted(style, relativePath(from, to).replace(/\.rb$/, ""))}`;
}

/** The place above or below a top-level statement, with a blank line between. */
export function beside(file: SourceFile, statement: Span, side: "above" | "below"): Destination {
  const { path, text } = file;
  if (side === "above") return { to: { path, offset: docStart(file, statement.start) }, levels: 0, after: "\n" };
  const offset = nextLineStart(text, statement.end);
  return { to: { path, offset }, levels: 0, before: text[offset - 1] === "\n" ? "\n" : "\n\n" };
}

/** The top-level scope around a definition, if only plain scopes lie between them. */
function outermostAround(file: SourceFile, definition: Definition): Definition | undefined {
  let scope = definition;
  while (scope.position === "body" && isBlock(file, scope)) {
    const outer = file.facts.definitions[scope.scope];
    if (!outer || scope.scope === TOP_LEVEL) return scope;
    scope = outer;
  }
  return undefined;
}

/** What code needs from the top of its old file: the magic comments, and if it may load alone, the libraries. */
function preamble({ text, facts }: SourceFile, loadsAlone: boolean): string {
  const magic = magicComments(text)
    .map(({ start, end }) => text.slice(start, end))
    .filter((comment) => !comment.startsWith("#!"));
  const requires = facts.calls.filter(
    (call) =>
      loadsAlone &&
      call.name === "require" &&
      call.start === lineStart(text, call.start) &&
      call.args[0]?.kind === "string",
  );
  const blocks = [magic, requires.map(({ start, end }) => text.slice(start, end))].filter((lines) => lines.length > 0);
  return blocks.map((lines) => `${lines.join("\n")}\n\n`).join("");
}
