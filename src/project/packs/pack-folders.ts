import { posix } from "node:path";
import { isTestPath } from "../../ruby/file-roles.js";
import { flatten, option, textOf } from "../../ruby/tree/values.js";
import { gemVersion } from "../autoload/apps.js";
import { evaluatePaths } from "../autoload/path-expression.js";
import { listChange } from "../autoload/path-lists.js";
import { below, directoriesAbove, fileNameOf, isUnder, joinPath } from "../paths.js";
import type { Project } from "../project.js";
import type { SourceFile } from "../reading/source-file.js";
import { folderMatcher, listOf, MANIFEST, settingsIn } from "./packs.js";

/** The folders that Rails makes roots in an app. */
const USUAL_ROOT = /^app\/(?!(?:assets|javascript|views)(?:\/|$))[^/]+(?:\/concerns)?$/;
const ADDS_VIEWS = /^[^#\n]*?(?:(?:pre|ap)pend_view_path|\bview_paths\b|paths\[["']app\/views["']\])(.*)/gm;
const ADDS_HELPERS = /^[^#\n]*?(?:\bhelpers_paths?\b|paths\[["']app\/helpers["']\])(.*)/gm;
const ADDS_CODE = /^[^#\n]*?paths\[["']app(?:\/(?!views)\w+)?["']\](.*)/gm;

/** The folders that the project's settings add to one of Rails' lists. */
interface Added {
  globs: string[];
  /** Whether a setting that cannot be worked out may be about this pack. */
  isOpen: boolean;
}

/**
 * Which folders of one pack or engine Rails reads. The layout takes any `app/models` for autoloaded, since code that
 * lies there must be. For a folder that code is about to enter, that has to be shown.
 */
export class PackFolders {
  /** Whether the folders are read as an app's are, without being named one by one. */
  private readonly isWhole: boolean;
  private readonly isEngine: boolean;
  private readonly setUps: SourceFile[];
  private readonly code: Added;

  constructor(
    private readonly project: Project,
    readonly root: string,
  ) {
    const kind = project.layout.apps.find((app) => app.root === root)?.kind;
    this.setUps = project.files.filter(({ path, text }) => /_path|paths|push_dir/.test(text) && !isTestPath(path));
    this.isEngine = kind === "engine" && this.isBundled();
    this.isWhole = kind === "application" || this.isEngine || this.isTakenByPacksRails();
    this.code = this.addedRoots();
  }

  /** Whether a folder, given from the pack's root, is or would be a root of the autoloader. */
  autoloads(folder: string): boolean {
    const path = joinPath(this.root, folder);
    if (this.project.layout.directories.has(path) && !this.project.layout.autoloadedDirectory(path)) return false;
    return (this.isWhole && USUAL_ROOT.test(folder)) || this.covers(this.code, path);
  }

  /** Whether a `require` finds what lies in its `lib`. */
  get hasLoadPath(): boolean {
    return this.isWhole;
  }

  get hasViewPath(): boolean {
    return this.isWhole || this.covers(this.addedBy(ADDS_VIEWS), joinPath(this.root, "app/views"));
  }

  /** Whether all the views of the app get the helpers in it. An isolated engine keeps its own to itself. */
  get sharesHelpers(): boolean {
    if (!this.isWhole) return this.covers(this.addedBy(ADDS_HELPERS), joinPath(this.root, "app/helpers"));
    const isolates = ({ path, facts }: SourceFile): boolean =>
      isUnder(path, joinPath(this.root, "lib")) && facts.calls.some(({ name }) => name === "isolate_namespace");
    return !this.isEngine || !this.project.files.some(isolates);
  }

  private covers({ globs, isOpen }: Added, path: string): boolean {
    return folderMatcher(globs)(path) || (isOpen && this.project.layout.directories.has(path));
  }

  /** An engine counts only if the app beside it loads it. */
  private isBundled(): boolean {
    const { project, root } = this;
    const hosts = project.layout.apps.filter((app) => app.kind === "application" && !isTestPath(`${app.root}/`));
    if (root === "" || hosts.length === 0) return true;
    const gems = project.paths.flatMap((path) => (isUnder(path, root) && /([^/]+)\.gemspec$/.exec(path)?.[1]) || []);
    const names = [fileNameOf(root), ...gems];
    const globs = directoriesAbove(root).flatMap((folder) => (folder ? `${folder}/*` : []));
    return project.paths.some((path) => {
      if (isUnder(path, root) || !/(^|\/)(Gemfile[^/]*|gems\.(rb|locked)|config\/.*\.rb)$/.test(path)) return false;
      const code = (project.textFile(path)?.text ?? "").replace(/^\s*#.*/gm, "");
      const loading = path.endsWith(".rb") ? (code.match(/\b(require|gem\b).*/g) ?? []).join("\n") : code;
      return loading.split(/[^\w-]+/).some((word) => names.includes(word)) || globs.some((glob) => code.includes(glob));
    });
  }

  /** Mirrors packs-rails: lib/packs/rails/integrations/rails.rb, inject_paths. */
  private isTakenByPacksRails(): boolean {
    const { project, root } = this;
    if (gemVersion(["packs-rails", "stimpack"], project.files, project.surroundings.gems.locked) === undefined)
      return false;
    const isGem = project.files.some(
      ({ path }) => path === joinPath(root, fileNameOf(path)) && path.endsWith(".gemspec"),
    );
    const globs = listOf(settingsIn(project, "packs.yml").pack_paths, ["packs/*", "packs/*/*"]);
    return !isGem && project.has(joinPath(root, MANIFEST)) && folderMatcher(globs)(root);
  }

  private addedRoots(): Added {
    const { layout, surroundings } = this.project;
    const added = this.addedBy(ADDS_CODE);
    // What is added to `paths["app"]` gets that entry's glob.
    added.globs = added.globs.map((glob) => (/(^|\/)app$/.test(glob) ? `${glob}/{*,*/concerns}` : glob));
    for (const entry of surroundings.config["autoload-roots"] ?? [])
      added.globs.push(typeof entry === "string" ? entry : entry.path);
    for (const file of this.setUps) {
      const context = { file: file.path, appRoot: layout.railsRootOf(file.path) };
      for (const call of file.facts.calls) {
        if (call.name.startsWith("autoload_lib")) added.globs.push(joinPath(context.appRoot, "lib"));
        if (!/^push_dir$|(load|once)_paths=$/.test(call.name) || listChange(file, call).operator === "-=") continue;
        const glob = textOf(option(call, "glob")) ?? "";
        for (const value of flatten(call.args).filter(({ kind }) => kind !== "hash")) {
          const paths = evaluatePaths(value, context);
          added.globs.push(...paths.map((path) => joinPath(path, glob)));
          added.isOpen ||= paths.length === 0 && this.mayMean(file);
        }
      }
    }
    // A root that the layout knows of outside `app` has been named, as by `autoload_lib`.
    for (const { path } of layout.roots)
      if (isUnder(path, this.root) && below(path, this.root) === "lib") added.globs.push(path);
    return added;
  }

  /** These lists are not among the facts, so their statements are read as text. */
  private addedBy(statement: RegExp): Added {
    const added: Added = { globs: [], isOpen: false };
    for (const file of this.setUps) {
      for (const [, rest = ""] of file.text.matchAll(statement)) {
        const parts = [...rest.matchAll(/"([^"]*)"|'([^']*)'/g)].map(([, double, single]) =>
          (double ?? single ?? "").replace(/^#\{[\w:.]*root\}\//, ""),
        );
        const appRoot = this.project.layout.railsRootOf(file.path);
        for (const part of [...parts, parts.join("/")]) added.globs.push(posix.join(appRoot, part));
        added.isOpen ||=
          (parts.length === 0 || /#\{(?![\w:.]*root\})|\b[a-z_]+(?<!root)\.join/.test(rest)) && this.mayMean(file);
      }
    }
    return added;
  }

  private mayMean({ text }: SourceFile): boolean {
    return text.includes(MANIFEST) || text.includes(this.root.split("/")[0] ?? "");
  }
}
