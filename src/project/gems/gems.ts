import { join, posix } from "node:path";
import type { ConstantIndex } from "../../constants/constant-index.js";
import { isBuiltin, type Constant, type IndexedFile } from "../../constants/constant.js";
import { isCompact } from "../../ruby/facts/facts.js";
import { lastSegment, segmentsOf } from "../../ruby/names.js";
import { cached } from "../../support/memo.js";
import { looseName } from "../autoload/layout.js";
import { isUnder } from "../paths.js";
import type { FactCache } from "../reading/cache.js";
import type { Readers } from "../reading/readers.js";
import type { GemContents } from "./contents.js";
import { locateGems } from "./locations.js";
import type { LockedGem } from "./lockfile.js";
import { filesOfGem, type GemFile } from "./sources.js";
import { surveyOf, type SurveyedFile } from "./survey.js";

const RAILS_PART = /^(rails|railties|actionpack|actionview)$/;

const MODEL_FILE = /(^|\/)app\/models\//;

const IS_RAILS =
  /^(rails|railties|globalid|acti(on|ve)(cable|mailbox|mailer|pack|text|view|job|model|record|storage|support))$/;

export interface SurveyedGem {
  name: string;
  /** Its name and version. */
  title: string;
  files: SurveyedFile[];
  read(path: string): string;
}

const liesInProject = ({ source, remote }: LockedGem): boolean =>
  source === "PATH" && !/^(\.\.(\/|$)|\/|~|[a-z]:)/i.test(remote);

/** The gems of `Gemfile.lock`. A gem is read only when the index has a question that it may answer. */
export class Gems {
  readonly files: IndexedFile[] = [];
  private located?: Map<string, GemContents>;
  private readable?: Map<string, GemContents>;
  private readonly loaded = new Set<string>();
  private surveys?: SurveyedGem[];
  private libNames?: Map<string, string[]>;
  private readonly listings = new Map<GemContents, GemFile[]>();
  private readonly asked = new Set<string>();
  private readonly byLooseName: Map<string, LockedGem>;

  constructor(
    private readonly root: string | undefined,
    readonly locked: readonly LockedGem[],
    private readonly openSurveyCache: () => FactCache | undefined,
  ) {
    this.byLooseName = new Map(locked.filter((gem) => !liesInProject(gem)).map((gem) => [looseName(gem.name), gem]));
  }

  /** For a top-level name like that of a locked gem that is not installed: what can be said of its kind. */
  unseenKind(key: string): "module" | "unknown" | undefined {
    const gem = this.byLooseName.get(looseName(key));
    if (!gem || this.outerGems().has(gem.name)) return undefined;
    // A Rails plugin keeps its controllers and components in a module of its name.
    return gem.dependencies.some((name) => RAILS_PART.test(name)) ? "module" : "unknown";
  }

  /** Reads the gems that may answer the index's open questions. Returns whether there were any. */
  async answer(index: ConstantIndex, files: readonly IndexedFile[], readers: Readers): Promise<boolean> {
    const unread = this.unreadInnerGems(files);
    if (this.byLooseName.size + unread.length === 0) return false;
    const questions = [...openQuestions(index, files)].filter(([name]) => !this.asked.has(name));
    if (questions.length === 0) return false;
    const found = (this.readable ??= new Map([...this.outerGems(), ...this.locate(unread)]));
    const wanted = new Set<string>();
    const unanswered: string[] = [];
    for (const [name, isUnseen] of questions) {
      const named = this.gemsNamed(segmentsOf(name)[0] ?? "", found).filter((gem) => !this.loaded.has(gem));
      for (const gem of named) wanted.add(gem);
      // A name that is still open after its namesake gem was read is searched for in all gems on the next call.
      if (named.length > 0) continue;
      this.asked.add(name);
      if (isUnseen) unanswered.push(lastSegment(name));
    }
    const filesOf = (gem: string): (GemFile & { gem: string })[] =>
      this.filesOf(found.get(gem), readers).map((file) => ({ ...file, gem }));
    const othersWith = (list: "opens" | "defines", keys: string[]): (GemFile & { gem: string })[] => {
      const sought = new Set(keys);
      const gems = sought.size > 0 ? [...found.keys()].filter((gem) => !this.loaded.has(gem)) : [];
      return gems.flatMap(filesOf).filter((file) => file[list].some((key) => sought.has(key)));
    };
    for (const { gem } of othersWith("defines", unanswered)) wanted.add(gem);
    for (const gem of wanted) this.loaded.add(gem);

    // Any gem may add constants to a namespace, and a wrapper would bring them into view.
    const namespaces = questions.filter(([name]) => index.get(name)).map(([name]) => segmentsOf(name)[0] ?? "");
    const known = new Set(this.files.map(({ path }) => path));
    const sources = [...[...wanted].sort().flatMap(filesOf), ...othersWith("opens", namespaces)].filter(
      ({ path }) => !known.has(path),
    );
    const readings = await readers.read(
      sources.map(({ path, gem }) => ({
        path,
        text: found.get(gem)?.read(path) ?? "",
        language: "ruby",
        purpose: "survey",
      })),
      "Reading gems",
    );
    sources.forEach(
      ({ path, gem, isAutoloaded }, at) =>
        readings[at] && this.files.push({ path, gem, isAutoloaded, facts: readings[at].facts }),
    );
    return wanted.size + sources.length > 0;
  }

  /** The installed gems that may read the names of classes. Rails is left out, since there are rules for it. */
  surveyed(): SurveyedGem[] {
    if (this.surveys) return this.surveys;
    const installed = [...this.outerGems()].filter(([name]) => !IS_RAILS.test(name));
    const cache = installed.length > 0 ? this.openSurveyCache() : undefined;
    this.surveys = installed.map(([name, contents]) => ({
      name,
      title: `${name} ${this.locked.find((gem) => gem.name === name)?.version}`,
      files: surveyOf(contents, cache),
      read: (path) => contents.read(join(contents.location, path)) ?? "",
    }));
    cache?.save();
    return this.surveys;
  }

  private filesOf(gem: GemContents | undefined, { cache }: Readers): GemFile[] {
    return gem ? cached(this.listings, gem, () => filesOfGem(gem, cache)) : [];
  }

  private locate(gems: readonly LockedGem[]): Map<string, GemContents> {
    return this.root === undefined || gems.length === 0 ? new Map<string, GemContents>() : locateGems(this.root, gems);
  }

  private outerGems(): Map<string, GemContents> {
    return (this.located ??= this.locate(this.locked.filter((gem) => !liesInProject(gem))));
  }

  /** A gem in the project's folder is the project's own code, unless it lies where that is not read, as in a cache. */
  private unreadInnerGems(files: readonly IndexedFile[]): LockedGem[] {
    return this.locked.filter(liesInProject).filter(({ remote }) => {
      const folder = posix.join("/", remote, ".").replace(/^\/|\/$/g, "");
      return !files.some(({ path }) => isUnder(path, folder));
    });
  }

  private gemsNamed(key: string, found: ReadonlyMap<string, GemContents>): string[] {
    this.libNames ??= new Map(
      [...found].map(([gem, contents]) => [
        gem,
        [gem, ...contents.requirePaths.flatMap((path) => contents.entriesOf(path))].map((name) =>
          looseName(name.replace(/\.rb$/, "")),
        ),
      ]),
    );
    return [...this.libNames].filter(([, names]) => names.includes(looseName(key))).map(([gem]) => gem);
  }
}

/**
 * The names that decide how a compact definition may be rewritten: its namespaces, and the unseen
 * ancestors of the classes in its file. Also those of models, since a gem's class may give them a table.
 * Each comes with whether it is wholly unknown.
 */
function openQuestions(index: ConstantIndex, files: readonly IndexedFile[]): Map<string, boolean> {
  const questions = new Map<string, boolean>();
  const searched = new Set<Constant>();
  const askAncestors = (constant: Constant): void => {
    for (const each of index.hierarchy.lineage(constant)) {
      if (searched.has(each) || isBuiltin(each)) return;
      searched.add(each);
      for (const ancestor of index.hierarchy.chain(each))
        if (ancestor.origin === "unseen") questions.set(ancestor.name, true);
    }
  };
  for (const { facts, path } of files) {
    if (!facts.definitions.some(isCompact) && !MODEL_FILE.test(path)) continue;
    for (const definition of facts.definitions) {
      const constant = index.constantOf(definition);
      if (!constant || definition.form === "assignment") continue;
      askAncestors(constant);
      for (
        let outer = isCompact(definition) ? constant.namespace : undefined;
        outer && outer !== index.root;
        outer = outer.namespace
      ) {
        if (outer.origin !== "core") questions.set(outer.name, outer.origin === "unseen");
      }
    }
  }
  return questions;
}
