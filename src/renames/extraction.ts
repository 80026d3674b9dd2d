import { indentUnit } from "../changes/indentation.js";
import { quoted, type Renaming } from "../changes/renaming.js";
import { mainSite, placeOf } from "../project/sites.js";
import { closingLines, isBlock, openingLines } from "../changes/wrappers.js";
import type { Place } from "../notes.js";
import { directoriesAbove, fileNameOf, relativePath } from "../project/paths.js";
import type { SourceFile } from "../project/source-file.js";
import { docStart, magicComments } from "../ruby/comments.js";
import { opensNamespace, ReferenceFlag, referencesIn, TOP_LEVEL, type Definition } from "../ruby/facts.js";
import { indentAt, lineAt, lineEnd, lineStart, nextLineStart } from "../ruby/lines.js";
import { isWithin, namespaceOf } from "../ruby/names.js";
import { contains, type Span } from "../ruby/syntax.js";
import type { Home, Homes } from "./homes.js";
import { wrappersBetween, type Relocation } from "./relocations.js";

/** Cuts definitions out of scopes that stay, and puts them where their new names belong. */
export class Extractions {
  /** Where more can be put into each file made so far. */
  private readonly newFiles = new Map<string, number>();
  private readonly removedBlanks = new Set<string>();

  constructor(
    private readonly renaming: Renaming,
    private readonly homes: Homes,
  ) {}

  /** Moves the definition to the file that its new name promises. A value goes into its namespace's file. */
  toOtherFile(relocation: Relocation): boolean {
    const { renaming } = this;
    const { file, definition, newName, change } = relocation;
    const lib = directoriesAbove(file.path).find((directory) => fileNameOf(directory) === "lib");
    const own = this.homes.of(file);
    const home: Home = own?.root ? own : { name: newName, base: lib };
    const isValue = definition.creates !== "class" && definition.creates !== "module";
    const namespace = renaming.future(namespaceOf(newName));
    const host = isValue && namespace ? mainSite(renaming.project, namespace) : undefined;
    if (isValue && namespaceOf(newName) === "") {
      const cause = `an autoloader would not find the top-level value ${newName}`;
      renaming.fail(change, placeOf(relocation), {
        code: "no-autoload-root",
        cause,
        remedy: "Move it into a class or module.",
      });
      return true;
    }
    if (host && renaming.project.layout.autoloaded(host.file.path)?.name === namespace?.name)
      return this.intoBody(relocation, host.file, host.definition);

    const path = `${this.homes.stemFor(isValue ? namespaceOf(newName) : newName, home, change)}.rb`;
    const wrappers = wrappersBetween(renaming, "", namespaceOf(newName), { file, change, offset: definition.start });
    if (!this.newFiles.has(path)) {
      const opening = preamble(file, home.root !== undefined) + openingLines(wrappers, "", indentUnit(file));
      const closing = `${closingLines(wrappers.length, "", indentUnit(file))}\n`.slice(1);
      renaming.grow(change).newFiles.push({ path, text: opening + closing, like: file.path });
      this.newFiles.set(path, opening.length);
    }
    this.carry(relocation, { path, offset: this.newFiles.get(path) ?? 0 }, wrappers.length);
    if (!home.root) this.requireInstead(relocation, path);
    return true;
  }

  /** Moves the definition above or below the outermost statement around it, if the order of loading allows. */
  toTopLevel(relocation: Relocation): boolean {
    const { renaming } = this;
    const { file, definition, newName, change } = relocation;
    const outermost = outermostAround(file, definition);
    const side = outermost && this.freeSide(relocation, outermost);
    if (!outermost || !side) return false;
    const wrappers = wrappersBetween(renaming, "", namespaceOf(newName), { file, change, offset: definition.start });
    const opening = openingLines(wrappers, "", indentUnit(file));
    const closing = `${closingLines(wrappers.length, "", indentUnit(file))}\n`.slice(1);
    const offset = side === "above" ? docStart(file, outermost.start) : nextLineStart(file.text, outermost.end);
    const gap = file.text[offset - 1] === "\n" ? "\n" : "\n\n";
    this.carry(
      relocation,
      { path: file.path, offset },
      wrappers.length,
      side === "above" ? opening : gap + opening,
      side === "above" ? `${closing}\n` : closing,
    );
    return true;
  }

  private intoBody(relocation: Relocation, hostFile: SourceFile, host: Definition): boolean {
    const { text, path } = hostFile;
    if (!opensNamespace(host) || host.end <= lineEnd(text, host.headerEnd)) {
      const cause = `its new namespace has no body of several lines to put it in, in ${path}`;
      this.renaming.fail(relocation.change, placeOf(relocation), {
        code: "shared-statement",
        cause,
        remedy: "Put that namespace's `end` on a line of its own.",
      });
      return true;
    }
    const levels = Math.round(indentAt(text, host.start).length / indentUnit(hostFile).length) + 1;
    const needsHost = this.loadTimeNames(relocation.file, relocation.definition).some((name) =>
      isWithin(name, namespaceOf(relocation.newName)),
    );
    const offset = needsHost ? lineStart(text, host.end - 1) : nextLineStart(text, host.headerEnd);
    const gap = host.statements > 0 ? "\n" : "";
    this.carry(relocation, { path, offset }, levels, needsHost ? gap : "", needsHost ? "" : gap);
    return true;
  }

  private carry(
    { file, definition, change }: Relocation,
    to: Place,
    levels: number,
    before: string = "",
    after: string = "",
  ): void {
    const { path, text } = file;
    const lines = { start: docStart(file, definition.start), end: nextLineStart(text, definition.end) };
    const { shifts, transfers } = this.renaming.grow(change);
    const outerShift = shifts
      .filter((shift) => shift.path === path && contains(shift, lines.start))
      .reduce((sum, shift) => sum + shift.levels, 0);
    shifts.push({
      path,
      ...lines,
      levels: levels - Math.round(indentAt(text, definition.start).length / indentUnit(file).length) - outerShift,
    });
    transfers.push({ path, ...lines, to, before, after: (text[lines.end - 1] === "\n" ? "" : "\n") + after });

    // One of the blank lines around it goes too.
    const isBlank = (line: number): boolean => line >= 0 && line < text.length && lineAt(text, line).trim() === "";
    const isLast = lines.end === text.length || /^\s*end\b/.test(lineAt(text, lines.end));
    const blank = isBlank(lines.end)
      ? lines.end
      : isLast && isBlank(lines.start - 1)
        ? lineStart(text, lines.start - 1)
        : undefined;
    if (blank === undefined || this.removedBlanks.has(`${path}:${blank}`)) return;
    this.removedBlanks.add(`${path}:${blank}`);
    this.renaming.edit(change, path, { start: blank, end: nextLineStart(text, blank) }, "");
  }

  /** Whoever loaded the old file still gets the definition, at the same point of the load if it matters. */
  private requireInstead(relocation: Relocation, newPath: string): void {
    const { renaming } = this;
    const { file, definition, change } = relocation;
    const statement = `require_relative ${quoted(file, relativePath(renaming.newPath(file.path), newPath).replace(/\.rb$/, ""))}\n`;
    const outermost = outermostAround(file, definition) ?? definition;
    const first = file.facts.definitions[0] ?? definition;
    const needsFile = this.loadTimeNames(file, definition).some((name) =>
      renaming.project.index
        .get(name)
        ?.definitions.some((site) => site.file === file && !contains(definition, site.definition.start)),
    );
    const side =
      !needsFile && first.position === "body"
        ? "above"
        : outermost !== definition && this.freeSide(relocation, outermost);
    const offset =
      side === "above"
        ? docStart(file, needsFile ? outermost.start : first.start)
        : side
          ? nextLineStart(file.text, outermost.end)
          : docStart(file, definition.start);
    const text =
      side === "above"
        ? `${statement}\n`
        : side
          ? `\n${statement}`
          : `${indentAt(file.text, definition.start)}${statement}\n`;
    // As an empty transfer, the line lands beside the cut and is not carried away with it.
    renaming
      .grow(change)
      .transfers.push({ path: file.path, start: offset, end: offset, to: { path: file.path, offset }, before: text });
  }

  private freeSide({ file, definition, constant }: Relocation, outermost: Definition): "above" | "below" | undefined {
    const { index } = this.renaming.project;
    const isAround = (name: string): boolean =>
      index
        .get(name)
        ?.definitions.some(
          (site) =>
            site.file === file &&
            contains(outermost, site.definition.start) &&
            !contains(definition, site.definition.start),
        ) ?? false;
    const isLast = /^[\s;]*(end[\s;]*)*$/.test(file.text.slice(lineEnd(file.text, definition.end), outermost.end));
    if (isLast) return "below";
    if (!this.loadTimeNames(file, definition).some(isAround)) return "above";
    return this.loadTimeNames(file, { start: definition.end, end: outermost.end }).some((name) =>
      isWithin(name, constant.name),
    )
      ? undefined
      : "below";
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
