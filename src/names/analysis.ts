import type { ChangeHandle, OwnedRename } from "../changes/name-map.js";
import type { ReviewCode } from "../codes.js";
import type { Grade, Place } from "../notes.js";
import type { SourceFile } from "../project/reading/source-file.js";
import type { Expression } from "../query/expressions/expression.js";
import { callOf } from "../query/expressions/shape.js";
import type { Query } from "../query/query.js";
import { typeColumnsOf } from "../rails/records/polymorphic-columns.js";
import { mayReadNames } from "../ruby/facts/name-hints.js";
import { isMigration, isTestPath } from "../ruby/file-roles.js";
import type { Span } from "../ruby/text/spans.js";
import type { TextValue } from "../ruby/tree/values.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { cached, memoized } from "../support/memo.js";
import type { LiteralEdits } from "./literal-edits.js";
import { programOf, type Program } from "./program.js";
import { constantizedColumns, readsIn, storedReadsIn, type NameRead } from "./reads.js";
import { Callers } from "./receivers/callers.js";
import { Receivers } from "./receivers/receivers.js";
import type { GemUsers } from "./receivers/selves.js";
import { sinksOf } from "./values/follow-string.js";
import type { Sink } from "./values/sink.js";

/** Where the analysis puts what it finds. */
export interface NameOutput {
  /** The columns whose class names a migration rewrites, or would but for `--keep-stored-names`. */
  readonly storedColumns: ReadonlySet<string>;
  /** The renames whose aliases are meant to stay. */
  readonly lastingAliases: ReadonlyMap<OwnedRename, string>;
  edit(change: ChangeHandle, path: string, span: Span, text: string, why: string): void;
  editText(change: ChangeHandle, file: SourceFile, value: TextValue, text: string, why: string): void;
  review(change: ChangeHandle, place: Place, code: ReviewCode, message: string, remedy?: string, grade?: Grade): void;
  dropNotesAt(place: Place): void;
  claim(path: string, span: Span): void;
  isClaimed(path: string, offset: number): boolean;
}

/** What is known of some code whatever is renamed, and so is kept from one round of planning to the next. */
export class Codebase {
  readonly receivers: Receivers;
  /** Absent for a gem, whose callers are in the project and in files that are not read. */
  readonly callers?: Callers;
  private readonly reads = new Map<SourceFile, NameRead[]>();
  private readsOfColumns?: NameRead[];
  private readonly sinks = [new Map<NameRead, Sink[]>(), new Map<NameRead, Sink[]>()] as const;

  constructor(
    readonly program: Program,
    readonly query: Query,
    users?: GemUsers,
  ) {
    this.receivers = new Receivers(program, query, users);
    if (!users) this.callers = new Callers(program, this.receivers);
  }

  /** The files whose code still runs. An old migration ran with the names of its time. */
  filesWith(pattern: RegExp): SourceFile[] {
    return this.program.files.filter(({ path, text }) => pattern.test(text) && !isMigration(path));
  }

  readsIn(file: SourceFile): NameRead[] {
    return cached(this.reads, file, () => {
      const { definitions } = file.facts;
      // A module that only wraps a class has no methods of its own.
      const hasMixin = definitions.some(
        ({ form, statements }, at) => form === "module" && (statements > 1 || definitions[at + 1]?.scope !== at),
      );
      // Tests are half of many projects, and in them only a read that leads to a class, a method or rows is ever listed.
      const matters =
        !isMigration(file.path) &&
        (!isTestPath(file.path) || /constantize|const_get|(type\b|(send|try)[( ]).*\.name/.test(file.text));
      return matters && mayReadNames(file.text, hasMixin) ? readsIn(file, this.receivers) : [];
    });
  }

  storedReads(): NameRead[] {
    if (this.readsOfColumns) return this.readsOfColumns;
    const files = this.program.files.filter(({ path }) => !isMigration(path) && !isTestPath(path));
    const columns = new Set([...typeColumnsOf(this.query), ...constantizedColumns(this.program.project, files)]);
    return (this.readsOfColumns = files.flatMap((file) => storedReadsIn(file, columns)));
  }

  /** Following a string into other methods means parsing their files, so that is done only if `isFar`. */
  sinksOf(read: NameRead, isFar: boolean): Sink[] {
    const form = read.isList ? "list" : read.reads === "model_name" ? "model_name" : "text";
    return cached(this.sinks[isFar ? 1 : 0], read, () =>
      sinksOf(this.program, read.expression, form, isFar ? MAX_HOPS : 0),
    );
  }

  /** Whether an expression gives a class or its name, and so follows a rename by itself. */
  givesName(expression: Expression): boolean {
    const what = this.receivers.heldBy(expression)?.what;
    return (
      callOf(expression)?.name === "constants" ||
      what === "class" ||
      what === "classes" ||
      this.readsIn(expression.file).some((read) => read.expression === expression)
    );
  }
}

/** How many times a string is followed from one method into another. */
const MAX_HOPS = 3;

export const codebaseOf = memoized((query: Query): Codebase => new Codebase(programOf(query.project), query));

/** One run of the analysis, for one set of renames. */
export interface Analysis {
  names: FrozenNames;
  codebase: Codebase;
  out: NameOutput;
  literals: LiteralEdits;
}
