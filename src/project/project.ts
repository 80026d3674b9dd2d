import { usualRemedy, type NoteCode } from "../codes.js";
import { buildIndex } from "../constants/build-index.js";
import { onRails, type BuiltinTable } from "../constants/builtins.js";
import type { ConstantIndex } from "../constants/constant-index.js";
import type { IndexedFile } from "../constants/constant.js";
import { describeIoError, RenestError } from "../errors.js";
import { compareText, type Note, type Place } from "../notes.js";
import { skim } from "../ruby/facts/skim.js";
import { treeFor } from "../ruby/parse.js";
import { LineIndex } from "../ruby/text/lines.js";
import type { SyntaxTree } from "../ruby/tree/syntax.js";
import { addTexts } from "../ruby/tree/texts.js";
import { lazy } from "../support/lazy.js";
import { cached, memoized } from "../support/memo.js";
import { namingFile } from "../support/memory-cap.js";
import { Layout, looseName } from "./autoload/layout.js";
import { assumedKinds, withConfigPath, type AssumedKind, type Config } from "./config/config.js";
import type { FileStore } from "./disk/store.js";
import type { Gems } from "./gems/gems.js";
import { requiredFromOutside } from "./loading/outside-loads.js";
import { directoryOf, fileNameOf, pathFilter } from "./paths.js";
import type { Readers } from "./reading/readers.js";
import { railsVersion } from "./rails-version.js";
import { readTextFile, type SourceFile, type TextFile } from "./reading/source-file.js";

export const builtinTable = lazy<BuiltinTable>("#builtins");
const tablesByRails = new Map<string | undefined, BuiltinTable>();
const builtinTableOn = (rails: string | undefined): BuiltinTable =>
  cached(tablesByRails, rails, () => onRails(builtinTable(), rails));

/** What stays the same from one state of a project to the next. */
export interface Surroundings {
  store: FileStore;
  config: Config;
  assumed: ReadonlyMap<string, AssumedKind>;
  isExcluded(path: string): boolean;
  gems: Gems;
  readers: Readers;
}

/** A file in its new state. `from` is its old path, if it had one; without `file` it is gone. */
export interface Revision {
  from?: string;
  file?: TextFile | SourceFile;
}

const TREES_KEPT = 64;
const CONTENTS_UNKNOWN = "so its definitions and references are unknown";

const skimmed = memoized(({ text }: SourceFile) => skim(text));

/** One state of a project: its files, their facts and its constants. It never changes; a plan makes a new one. */
export class Project {
  /** The files that are Ruby or have Ruby in them, ordered by path. */
  readonly files: readonly SourceFile[];
  private builtLayout?: Layout;
  private builtIndex?: ConstantIndex;
  private sortedPaths?: string[];
  private readonly trees = new Map<string, SyntaxTree>();
  private lines?: { text: string; index: LineIndex };

  /** @internal */
  constructor(
    /** @internal */ readonly surroundings: Surroundings,
    /** Every path. A file without Ruby in it is read when first asked for. */
    private readonly entries: Map<string, TextFile | SourceFile | undefined>,
  ) {
    this.files = [...entries.values()].filter(isSource).sort((a, b) => compareText(a.path, b.path));
  }

  /** The absolute path of the root, if the project is on disk. */
  get root(): string | undefined {
    return this.surroundings.store.root;
  }

  /** The path of every file, of any kind, that is not ignored, and of the ignored files that are loaded. */
  get paths(): readonly string[] {
    return (this.sortedPaths ??= [...this.entries.keys()].sort());
  }

  /** Autoload roots and inflections. */
  get layout(): Layout {
    if (this.builtLayout) return this.builtLayout;
    const packages = [...this.entries.keys()].filter((path) => path.endsWith("/package.yml")).map(directoryOf);
    return (this.builtLayout = new Layout(
      this.files,
      this.surroundings.gems.locked,
      this.surroundings.config,
      packages,
    ));
  }

  /** Every constant, and what each reference reaches. */
  get index(): ConstantIndex {
    return (this.builtIndex ??= this.buildIndex());
  }

  /** The files at or below these paths that may be changed. With no paths, all that may be. */
  filesIn(paths: readonly string[] = []): SourceFile[] {
    const isChosen = pathFilter(paths);
    return this.files.filter(({ path, problem }) => !problem && isChosen(path) && this.isWritable(path));
  }

  has(path: string): boolean {
    return this.entries.has(path);
  }

  /** The file at this path, if it has Ruby in it. */
  file(path: string): SourceFile | undefined {
    const file = this.entries.get(path);
    return isSource(file) ? file : undefined;
  }

  /** The file at this path, of any kind. */
  textFile(path: string): TextFile | undefined {
    if (!this.entries.has(path)) return undefined;
    const file = this.entries.get(path) ?? readTextFile(this.surroundings.store, path);
    this.entries.set(path, file);
    return file;
  }

  /** Whether renest may change or report on this path: it is not excluded, ignored, or reached through a link. */
  isWritable(path: string): boolean {
    return !this.surroundings.store.readOnly.has(path) && !this.surroundings.isExcluded(path);
  }

  /** The syntax tree of a file. Trees are not kept for long, so ask for one only where the facts do not do. */
  async tree(file: SourceFile): Promise<SyntaxTree> {
    const kept = this.trees.get(file.path);
    if (kept) return kept;
    const tree = file.problem ? undefined : await parsedTree(file);
    if (!tree)
      throw new RenestError(`${file.path} has no syntax tree, as it could not be read. Test \`file.problem\` first.`);
    if (this.trees.size >= TREES_KEPT) this.trees.delete(this.trees.keys().next().value ?? "");
    addTexts(tree, file.text);
    this.trees.set(file.path, tree);
    return tree;
  }

  /** A note about a place in a file. */
  note(place: Place | undefined, code: string, message: string, remedy?: string): Note {
    const position = place ? this.position(place) : { line: 0, column: 0 };
    return { code, path: place?.path ?? "", ...position, message, ...(remedy !== undefined && { remedy }) };
  }

  /** A note with one of renest's own codes. Without a remedy, it gets the usual one for the code. */
  report(place: Place | undefined, code: NoteCode, message: string, remedy?: string): Note {
    return this.note(place, code, message, remedy ?? usualRemedy(code));
  }

  /** The line and column of a place, both counted from 1. */
  position({ path, offset }: Place): { line: number; column: number } {
    const text = offset === 0 ? "" : (this.textFile(path)?.text ?? "");
    if (this.lines?.text !== text) this.lines = { text, index: new LineIndex(text) };
    return this.lines.index.position(offset);
  }

  /** `path:line`, for use in a message. */
  locate(place: Place): string {
    return `${place.path}:${this.position(place).line}`;
  }

  /** A note for each file or folder that could not be read, and so may hold definitions and references. */
  unread(): Note[] {
    const notes = this.files.flatMap((file) => this.unreadNote(file) ?? []);
    for (const [path, error] of this.surroundings.store.unlisted) {
      const { cause, remedy } = describeIoError(error);
      if (this.isWritable(`${path}/`))
        notes.push(
          this.report(
            { path, offset: 0 },
            "unreadable",
            `This folder was not read, ${CONTENTS_UNKNOWN}: ${cause}.`,
            `${remedy}.`,
          ),
        );
    }
    for (const path of this.surroundings.store.leftOut) {
      const message = `The sparse checkout leaves this out, ${CONTENTS_UNKNOWN}.`;
      const advice = "Run `git sparse-checkout disable`, or add it to `exclude` in .renest.yml.";
      const remedy = withConfigPath(this.surroundings.store, advice);
      if (this.isWritable(path) && this.isWritable(`${path}/`))
        notes.push(this.report({ path, offset: 0 }, "unreadable", message, remedy));
    }
    return notes;
  }

  /** @internal */
  unreadNote({ path, problem }: TextFile): Note | undefined {
    if (!problem || this.surroundings.isExcluded(path)) return undefined;
    const message = `This file was left alone, ${CONTENTS_UNKNOWN}: ${problem.message}.`;
    const remedy = withConfigPath(this.surroundings.store, problem.remedy);
    return this.report({ path, offset: problem.offset }, problem.code, message, remedy);
  }

  /** @internal */
  revise(revisions: Iterable<Revision>): Project {
    const entries = new Map(this.entries);
    const list = [...revisions];
    for (const { from } of list) if (from !== undefined) entries.delete(from);
    for (const { file } of list) if (file) entries.set(file.path, file);
    return new Project(this.surroundings, entries);
  }

  /** @internal The same files, with more kinds assumed. */
  assuming(kinds: Readonly<Record<string, AssumedKind>>): Project {
    const assumed = new Map([...this.surroundings.assumed, ...assumedKinds({}, kinds)]);
    return new Project({ ...this.surroundings, assumed }, this.entries);
  }

  /** @internal Reads the gems that the index has questions for, until it has no more. */
  async consultGems(readers: Readers): Promise<void> {
    const { gems } = this.surroundings;
    while (gems.locked.length > 0 && (await gems.answer(this.index, this.files, readers))) this.builtIndex = undefined;
  }

  private buildIndex(): ConstantIndex {
    const { gems, assumed } = this.surroundings;
    const gemspecs = this.files.filter(({ path }) => path.endsWith(".gemspec"));
    const ownGems = new Set(gemspecs.map(({ path }) => looseName(fileNameOf(path).slice(0, -".gemspec".length))));
    const files: IndexedFile[] = [...gems.files, ...this.files];
    const outside = new Set(this.files.flatMap(requiredFromOutside));
    return buildIndex({
      files,
      builtins: builtinTableOn(railsVersion(this)),
      // The table may describe another version of a library than the one that this project is.
      omitsBuiltin: (key, library) =>
        (library === "rails" && ownGems.has("railties") && /^(Rails|Acti|Abstract|Arel|Mime)/.test(key)) ||
        (library !== "core" && ownGems.has(looseName(key))),
      directories: this.layout.directoryNamespaces(),
      promised: this.files.flatMap(({ path, problem }) => (problem && this.layout.autoloaded(path)?.name) ?? []),
      unparsed: this.files.filter(({ problem, language }) => problem && language === "ruby").map(skimmed),
      isNamedOutside: outside.size > 0 ? (key): boolean => outside.has(looseName(key)) : undefined,
      assumed,
      unseenGemKind: (key) => gems.unseenKind(key),
    });
  }
}

async function parsedTree({ path, text, language, facts }: SourceFile): Promise<SyntaxTree | undefined> {
  try {
    return await treeFor(text, language, facts);
  } catch (error) {
    throw namingFile(path, error);
  }
}

export function isSource(file: TextFile | SourceFile | undefined): file is SourceFile {
  return file !== undefined && "facts" in file;
}
