import { joinName, lastSegment, namespaceOf, segmentsOf } from "../../ruby/names.js";
import { groupBy } from "../../support/collections.js";
import { cached, memoized } from "../../support/memo.js";
import type { Config } from "../config/config.js";
import type { LockedGem } from "../gems/lockfile.js";
import { directoriesAbove, directoryOf, fileNameOf, isUnder } from "../paths.js";
import type { SourceFile } from "../reading/source-file.js";
import { findApps, type RailsApp } from "./apps.js";
import { Inflector } from "./inflector.js";
import { enclosingName, readLoaderSettings, type AutoloadRoot, type LoaderSettings, type Loading } from "./roots.js";

/** A file or directory that an autoloader manages, and the constant that its path promises. */
export interface Autoloaded {
  root: AutoloadRoot;
  name: string;
}

/** A name without the differences that an inflection rule can make. */
export function looseName(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, "");
}

/** The full name of each definition, as the file's own text gives it. */
const writtenNames = memoized((file: SourceFile) => file.facts.definitions.map((_, at) => enclosingName(file, at)));

/** How the project's paths and constant names go together. */
export class Layout {
  readonly inflector: Inflector;
  readonly apps: readonly RailsApp[];
  /** Every directory with a Ruby file or a template below it. */
  readonly directories: ReadonlySet<string>;
  private readonly loaders: LoaderSettings;
  private readonly directoryPlaces = new Map<string, Autoloaded | undefined>();
  private readonly filePlaces = new Map<string, Autoloaded | undefined>();
  /** How the files in a directory spell its namespace, where a rule that cannot be read makes that differ. */
  private readonly spellings = new Map<string, string>();
  private readonly autoloadedFiles: SourceFile[];

  /** @internal */
  constructor(
    files: readonly SourceFile[],
    gems: readonly LockedGem[],
    config: Config,
    packages: readonly string[] = [],
  ) {
    this.inflector = new Inflector(files, config);
    this.apps = findApps(files, gems, packages);
    const directories = new Set<string>();
    for (const { path } of files)
      if (!directories.has(directoryOf(path))) for (const each of directoriesAbove(path)) directories.add(each);
    this.directories = directories;
    this.loaders = readLoaderSettings(files, directories, this.apps, gems, config);
    this.autoloadedFiles = this.loaders.roots.size > 0 ? files.filter(({ path }) => this.autoloaded(path)) : [];
    this.learnRootNamespaces();
    this.learnSpellings();
  }

  get roots(): AutoloadRoot[] {
    return [...this.loaders.roots.values()];
  }

  /** The app or engine that holds this path. */
  appOf(path: string): RailsApp | undefined {
    return this.apps.find(({ root }) => isUnder(path, root));
  }

  /** @internal The application around a file, which is also `Rails.root` to the engines in it. */
  hostOf(path: string): RailsApp | undefined {
    return this.apps.find(({ root, kind }) => kind === "application" && isUnder(path, root));
  }

  /** @internal What `root` and the working folder are to this file. A pack runs in the app around it. */
  railsRootOf(path: string): string {
    return (this.apps.find(({ root, kind }) => kind !== "pack" && isUnder(path, root)) ?? this.appOf(path))?.root ?? "";
  }

  isCollapsed(directory: string): boolean {
    return this.loaders.isCollapsed(directory);
  }

  /** What an autoloader expects of this `.rb` file, if one manages it. */
  autoloaded(path: string): Autoloaded | undefined {
    return path.endsWith(".rb") ? cached(this.filePlaces, path, () => this.placeOfFile(path)) : undefined;
  }

  private placeOfFile(path: string): Autoloaded | undefined {
    if (!this.isNamespaceFile(path)) return this.entry(path, fileNameOf(path).slice(0, -".rb".length));
    const place = this.autoloadedDirectory(directoryOf(path));
    // The namespace of a root is defined elsewhere.
    return place?.name === place?.root.namespace ? undefined : place;
  }

  /** Whether this is Zeitwerk's `nsfile`, which defines the namespace of its folder: `Widget` in `widget/ns.rb`. */
  isNamespaceFile(path: string): boolean {
    const name = this.autoloadedDirectory(directoryOf(path))?.root.namespaceFile;
    return name !== undefined && name === fileNameOf(path) && !this.loaders.isLeftOut(path);
  }

  /** @internal When the autoloader loads a file that it manages. */
  loadingOf(path: string): Loading {
    const root = this.autoloaded(path)?.root;
    return root ? this.loaders.loadingOf(path, root) : "on-demand";
  }

  /** @internal The calls that tell a loader about folders which cannot be worked out. */
  get unreadSettings(): LoaderSettings["unread"] {
    return this.loaders.unread;
  }

  /** The folder from which a file's path spells this name, as `lib` does in `lib/shop/cart.rb` for `Shop::Cart`. */
  conventionalBase(path: string, name: string): string | undefined {
    const parts = path.replace(/\.rb$/, "").split("/");
    const depth = segmentsOf(name).length;
    const isSpelled = path.endsWith(".rb") && looseName(parts.slice(-depth).join("::")) === looseName(name);
    return isSpelled ? parts.slice(0, -depth).join("/") : undefined;
  }

  /** The namespace that an autoloader takes this directory for, if one manages it. */
  autoloadedDirectory(directory: string): Autoloaded | undefined {
    if (this.directoryPlaces.has(directory)) return this.directoryPlaces.get(directory);
    const root = this.loaders.roots.get(directory);
    let place: Autoloaded | undefined;
    if (root) place = this.loaders.isLeftOut(directory) ? undefined : { root, name: root.namespace };
    else if (directory === "") place = undefined;
    else if (this.isCollapsed(directory)) place = this.autoloadedDirectory(directoryOf(directory));
    else place = this.entry(directory, fileNameOf(directory));
    this.directoryPlaces.set(directory, place);
    return place;
  }

  /** The namespaces that directories stand for, outer ones first. */
  directoryNamespaces(): string[] {
    const names = new Set<string>();
    for (const directory of new Set(this.autoloadedFiles.map(({ path }) => directoryOf(path)))) {
      const place = this.autoloadedDirectory(directory);
      for (let name = place?.name ?? ""; name !== "" && name !== place?.root.namespace; name = namespaceOf(name))
        names.add(name);
    }
    return [...names].sort();
  }

  private entry(path: string, baseName: string): Autoloaded | undefined {
    const outer = this.autoloadedDirectory(directoryOf(path));
    if (!outer || !/^\p{L}[\p{L}\p{N}_]*$/u.test(baseName) || this.loaders.isLeftOut(path)) return undefined;
    return {
      root: outer.root,
      name: joinName(outer.name, this.spellings.get(path) ?? this.inflector.constantFor(baseName)),
    };
  }

  private learnRootNamespaces(): void {
    let hasLearnt = false;
    for (const [root, inRoot] of groupBy(this.autoloadedFiles, ({ path }) => this.autoloaded(path)?.root)) {
      if (root?.namespace !== "") continue;
      root.namespace = this.sharedPrefix(inRoot);
      hasLearnt ||= root.namespace !== "";
    }
    if (hasLearnt) this.forgetPlaces();
  }

  private learnSpellings(): void {
    for (const file of this.autoloadedFiles) this.learnSpelling(file);
    if (this.spellings.size > 0) this.forgetPlaces();
  }

  private forgetPlaces(): void {
    this.directoryPlaces.clear();
    this.filePlaces.clear();
  }

  /** The name that a file gives to the constant that its path promises, if it ends like that one. */
  private writtenName(file: SourceFile): string | undefined {
    const promised = looseName(this.autoloaded(file.path)?.name ?? "");
    const key = lastSegment(promised);
    const names = writtenNames(file).filter((name) => looseName(lastSegment(name)) === key);
    return (
      names.find((name) => looseName(name) === promised) ??
      names.find((name) => looseName(name).endsWith(`::${promised}`))
    );
  }

  /** A gem may give a root a namespace, as Avo does for `app/avo`. Then every file there shows it. */
  private sharedPrefix(files: SourceFile[]): string {
    const folder = fileNameOf(this.autoloaded(files[0]?.path ?? "")?.root.path ?? "");
    const prefixes = new Set<string>();
    for (const file of files) {
      const written = this.writtenName(file);
      const depth = segmentsOf(this.autoloaded(file.path)?.name ?? "").length;
      if (written !== undefined) prefixes.add(segmentsOf(written).slice(0, -depth).join("::"));
      if (prefixes.size > 1 || prefixes.has("")) return "";
    }
    const [prefix = ""] = prefixes;
    return looseName(lastSegment(prefix)) === looseName(folder) ? prefix : "";
  }

  private learnSpelling(file: SourceFile): void {
    const place = this.autoloaded(file.path);
    if (!place || writtenNames(file).includes(place.name)) return;
    const written = this.writtenName(file);
    if (!written || looseName(written) !== looseName(place.name)) return;
    const keys = segmentsOf(written).slice(0, this.isNamespaceFile(file.path) ? undefined : -1);
    for (const directory of directoriesAbove(file.path)) {
      if (directory === place.root.path) return;
      const key = this.isCollapsed(directory) ? undefined : keys.pop();
      if (key) this.spellings.set(directory, key);
    }
  }
}
