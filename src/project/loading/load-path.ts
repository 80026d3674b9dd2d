import { posix } from "node:path";
import { field, nodesAt } from "../../ruby/tree/navigate.js";
import { groupBy } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import { inProject } from "../autoload/path-expression.js";
import { directoriesAbove, fileNameOf, isUnder } from "../paths.js";
import type { Project } from "../project.js";
import type { SourceFile } from "../reading/source-file.js";
import { Code } from "./code.js";
import { customaryLoadPath } from "./requires.js";
import { isKnown, normalized, spell, startingFrom, stringsOf } from "./traced.js";
import { Tracer } from "./tracer.js";

const ADDS_FOLDER = /\$(?::|LOAD_PATH)\s*(?:<<|\.(?:unshift|push|prepend|append)\b)/g;

/** The folders in which `require` looks: the customary ones, and those that the code adds to `$LOAD_PATH`. */
export class LoadPath {
  readonly folders: ReadonlySet<string>;
  private readonly byFileName: Map<string, string[]>;

  private constructor(project: Project) {
    const tracer = new Tracer(project);
    const added = project.files.flatMap((file) => foldersAddedBy(file, tracer));
    this.folders = new Set([...customaryLoadPath(project), ...added]);
    this.byFileName = groupBy(project.paths, fileNameOf);
  }

  static readonly of = memoized((project: Project) => new LoadPath(project));

  /** The file that `require written` loads, and the folder that it is found in. The one nearest to `from` wins. */
  find(written: string, from: string): { path: string; folder: string } | undefined {
    const plain = posix.normalize(written);
    const found = [`${plain}.rb`, plain].flatMap((name) =>
      (this.byFileName.get(fileNameOf(name)) ?? []).flatMap((path) => {
        const folder = path.slice(0, Math.max(0, path.length - name.length - 1));
        return `/${path}`.endsWith(`/${name}`) && this.folders.has(folder) ? { path, folder } : [];
      }),
    );
    // Rails puts `lib` ahead of the folders below `app`.
    const distance = ({ folder }: { folder: string }): number =>
      folder === ""
        ? Infinity
        : directoriesAbove(from).findIndex((above) => isUnder(folder, above)) +
          (fileNameOf(folder) === "lib" ? 0 : 0.5);
    return found.length > 1 ? found.reduce((best, each) => (distance(each) < distance(best) ? each : best)) : found[0];
  }

  /** The innermost folder of the load path that holds this path. */
  folderOf(path: string): string {
    return directoriesAbove(path).find((folder) => this.folders.has(folder)) ?? "";
  }
}

function foldersAddedBy(file: SourceFile, tracer: Tracer): string[] {
  const matches = file.text.includes("$") ? [...file.text.matchAll(ADDS_FOLDER)] : [];
  const code = matches.length > 0 ? Code.of(file) : undefined;
  if (!code) return [];
  return matches.flatMap(({ index }) => {
    const call = nodesAt(code.root, index).at(-2);
    const given = !call ? [] : call.type === "binary" ? [field(call, "right")] : code.argumentsOf(call);
    return given
      .flatMap((node) => tracer.eachTurn((turn) => tracer.trace(code, node, turn)))
      .flatMap(({ result }) => stringsOf(startingFrom(tracer.workingFolder(code), result)))
      .flatMap((pieces) => (isKnown(pieces) ? (inProject(normalized(spell(pieces))) ?? []) : []));
  });
}
