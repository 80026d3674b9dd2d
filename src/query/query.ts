import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { treeOf } from "../project/reading/trees.js";
import type { SyntaxTree } from "../ruby/tree/syntax.js";
import { option, type CallValue, type Value } from "../ruby/tree/values.js";
import { cached, memoized } from "../support/memo.js";
import type { CallSite } from "./call-site.js";
import { FileQuery } from "./file-query.js";
import type { Literal } from "./literal.js";

/** Finds calls and literals in a project's code. A file is parsed only if its text may hold what is sought. */
export class Query {
  private readonly byTree = new WeakMap<SyntaxTree, FileQuery>();

  private constructor(readonly project: Project) {}

  static readonly of: (project: Project) => Query = memoized((project: Project) => new Query(project));

  /** The questions about one file. Nothing, if it could not be read. */
  in(file: SourceFile): FileQuery | undefined {
    const tree = treeOf(file);
    return tree && cached(this.byTree, tree, () => new FileQuery(file, tree));
  }

  /** Every call of the methods with these names, in all files or in those that `isChosen` accepts. */
  calls(names: string | readonly string[], isChosen: (file: SourceFile) => boolean = () => true): CallSite[] {
    const list = [names].flat();
    return this.project.files
      .filter((file) => list.some((name) => file.text.includes(name)) && isChosen(file))
      .flatMap((file) => this.in(file)?.calls(list) ?? []);
  }

  /** Every string and symbol in the files that `isChosen` accepts. Parsing takes time, so test the file's text. */
  literals(isChosen: (file: SourceFile) => boolean): Literal[] {
    return this.project.files.filter(isChosen).flatMap((file) => this.in(file)?.literals() ?? []);
  }

  /** As `CallSite.option`, for a call that comes from a file's facts. */
  option(file: SourceFile, call: CallValue, key: string): Value | undefined {
    const own = option(call, key);
    if (own || !sharesOptions(file)) return own;
    const sites = this.in(file)?.callsAt(call.start) ?? [];
    return sites.find(({ start, name }) => start === call.start && name === call.name)?.option(key);
  }
}

const sharesOptions = memoized(({ text }: SourceFile): boolean => text.includes("with_options"));
