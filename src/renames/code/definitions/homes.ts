import type { Change } from "../../../changes/change.js";
import { looseName } from "../../../project/autoload/layout.js";
import type { AutoloadRoot } from "../../../project/autoload/roots.js";
import type { PackFolders } from "../../../project/packs/pack-folders.js";
import { directoryOf, fileNameOf, joinPath } from "../../../project/paths.js";
import type { Project } from "../../../project/project.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { isWithin, joinName, lastSegment, namespaceOf, segmentsOf } from "../../../ruby/names.js";
import { indentAt, lineStart } from "../../../ruby/text/lines.js";
import { quoted } from "../../../ruby/text/quoting.js";
import { groupBy } from "../../../support/collections.js";
import { memoized } from "../../../support/memo.js";
import { placeIn } from "../../packs/places.js";
import type { Renaming } from "../../renaming.js";

/** A constant that a file is named after, and the folder from which the file's path spells it. */
export interface Home {
  name: string;
  /** Absent if only the file's own name matches, and not its folders. */
  base?: string;
  root?: AutoloadRoot;
}

/** The calls that start a Zeitwerk loader outside Rails. */
const loaderSetups = memoized((project: Project) =>
  project.files
    .filter(({ text }) => text.includes("Zeitwerk::Loader"))
    .flatMap((file) => [...file.text.matchAll(/^[ \t]*([\w@.]+)\.setup\b/gm)].map((match) => ({ file, match }))),
);

/** Where constants live, and where they will. */
export class Homes {
  /** The pack or engine that gets the new files of a change. */
  readonly packs = new Map<Change, PackFolders>();
  private readonly taught = new Set<string>();
  private staying?: Set<string>;
  private stems?: Map<string, string[]>;

  constructor(private readonly renaming: Renaming) {}

  readonly of = memoized((file: SourceFile) => this.find(file));

  private find(file: SourceFile): Home | undefined {
    const { index, layout } = this.renaming.project;
    const autoloaded = layout.autoloaded(file.path);
    const key = looseName(fileNameOf(file.path).replace(/\.rb$/, ""));
    const definitions = file.path.endsWith(".rb")
      ? file.facts.definitions.filter(({ name, form }) => form !== "autoload" && looseName(name) === key)
      : [];
    const names = definitions.flatMap((definition) => index.constantOf(definition)?.name ?? []);
    if (autoloaded) {
      const name = names.find((each) => looseName(each) === looseName(autoloaded.name)) ?? autoloaded.name;
      return { name, base: autoloaded.root.path, root: autoloaded.root };
    }
    const homes = names
      .sort((a, b) => b.length - a.length)
      .map((name) => ({ name, base: layout.conventionalBase(file.path, name) }));
    return homes.find(({ base }) => base !== undefined) ?? homes[0];
  }

  /** The new path, without an extension, of a file or directory that stands for the constant `name`. */
  newStem(stem: string, name: string, home: Home, change: Change): string {
    const { names, project } = this.renaming;
    const newName = names.newName(name);
    if (newName === name || stem === home.base) return stem;
    const key = lastSegment(newName);
    const baseName = key === lastSegment(name) ? fileNameOf(stem) : this.baseName(key, home, change);
    if (home.base === undefined) return joinPath(directoryOf(stem), baseName);

    const parent = directoryOf(stem);
    const collapsed: string[] = [];
    let outer = parent;
    for (; home.root && outer !== home.base && project.layout.isCollapsed(outer); outer = directoryOf(outer))
      collapsed.unshift(fileNameOf(outer));
    if (namespaceOf(newName) === names.newName(namespaceOf(name))) {
      return joinPath(this.newStem(outer, namespaceOf(name), home, change), ...collapsed, baseName);
    }
    const directory = this.stemFor(namespaceOf(newName), home, change);
    const alike = joinPath(directory, ...collapsed);
    return joinPath(project.layout.isCollapsed(alike) ? alike : directory, baseName);
  }

  /** Where a constant of this new name belongs, near `home`. */
  stemFor(newName: string, home: Home, change: Change): string {
    const { names, project } = this.renaming;
    const holds = (root: AutoloadRoot): boolean => isWithin(newName, names.newName(root.namespace));
    const root =
      home.root &&
      (holds(home.root)
        ? home.root
        : project.layout.roots.filter(holds).find(({ path }) => /(^|\/)(lib|models)$/.test(path)));
    if (home.root && !root) {
      const cause = `no autoloaded folder can hold ${newName || "a top-level constant"}, because ${home.root.path} is only for constants inside ${home.root.namespace}`;
      this.renaming.fail(change, undefined, {
        code: "no-autoload-root",
        cause,
        remedy: "Add a folder for it to the autoload paths first, or choose a name inside that namespace.",
      });
    }
    const keys = segmentsOf(newName).slice(segmentsOf(root?.namespace ?? "").length);
    let name = names.newName(root?.namespace ?? "");
    return keys.reduce(
      (directory, key) =>
        this.existingStem(directory, (name = joinName(name, key))) ??
        joinPath(directory, this.baseName(key, home, change)),
      root?.path ?? home.base ?? "",
    );
  }

  /** The path of a new file for a constant that leaves `file`. */
  newFileFor(newName: string, file: SourceFile, home: Home, change: Change): string {
    const path = `${this.stemFor(newName, home, change)}.rb`;
    const pack = this.packs.get(change);
    const place = pack && placeIn(this.renaming.project, pack, file.path, path);
    return typeof place === "string" ? place : path;
  }

  /** The folder or file that a namespace already has, however it is spelled: `lib/shopkit` for `ShopKit`. */
  private existingStem(directory: string, newName: string): string | undefined {
    const { project, names } = this.renaming;
    if (names.renameOf(newName) ?? !project.index.get(newName)) return undefined;
    this.stems ??= groupBy(
      [...project.layout.directories, ...project.files.map(({ path }) => path.replace(/\.rb$/, ""))],
      (stem) => `${directoryOf(stem)}/${looseName(fileNameOf(stem))}`,
    );
    return this.stems.get(`${directory}/${looseName(lastSegment(newName))}`)?.[0];
  }

  private baseName(key: string, { root }: Home, change: Change): string {
    const { inflector } = this.renaming.project.layout;
    const loadable = root && inflector.loadableNameFor(key);
    if (root && !loadable && !this.taught.has(key)) this.teach(key, root, change);
    return loadable ?? inflector.baseNameFor(key);
  }

  /** The names of the autoloaded files and directories that no rename touches. */
  private stayingBaseNames(): Set<string> {
    const { project, names } = this.renaming;
    return (this.staying ??= new Set(
      project.files.flatMap(({ path }) => {
        const autoloaded = project.layout.autoloaded(path);
        return autoloaded && !names.renameOf(autoloaded.name) ? path.replace(/\.rb$/, "").split("/") : [];
      }),
    ));
  }

  /** Tells the autoloader that `sms_gateway.rb` defines `SMSGateway`. */
  private teach(key: string, root: AutoloadRoot, change: Change): void {
    const { renaming } = this;
    const { project } = renaming;
    const baseName = project.layout.inflector.baseNameFor(key);
    const rule = (file: SourceFile | undefined): string =>
      `inflector.inflect(${quoted(file, baseName)} => ${quoted(file, key)})`;
    const app = project.layout.appOf(root.path);
    const setups = app ? [] : loaderSetups(project);
    const isShared = this.stayingBaseNames().has(baseName);
    const [setup] = setups;
    this.taught.add(key);
    if (app && !app.classic && !isShared) {
      const path = joinPath(project.layout.railsRootOf(root.path), `config/initializers/${baseName}_inflection.rb`);
      renaming
        .grow(change)
        .newFiles.push({ path, text: `Rails.autoloaders.each { |loader| loader.${rule(undefined)} }\n` });
    } else if (setup && setups.length === 1 && !isShared) {
      const { file, match } = setup;
      const at = lineStart(file.text, match.index);
      renaming.edit(change, file.path, { start: at, end: at }, `${indentAt(file.text, at)}${match[1]}.${rule(file)}\n`);
    } else {
      const cause = `the autoloader would expect ${project.layout.inflector.constantFor(baseName)} from ${baseName}.rb, not ${key}`;
      renaming.fail(change, undefined, {
        code: "needs-inflection",
        cause,
        remedy: `Add an inflection for ${key}, or use the name that it expects.`,
      });
    }
  }
}
