import type { Constant } from "../constants/constant.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { usersOf } from "../project/sites.js";
import { callsIn, expressionAt, type Expression } from "../query/expressions/expression.js";
import { assignedValue, definitionsIn, type Body } from "../query/expressions/methods.js";
import { callOf, shapeOf } from "../query/expressions/shape.js";
import { definedMethods } from "../ruby/facts/name-hints.js";
import { isTestPath } from "../ruby/file-roles.js";
import { escapeRegExp } from "../ruby/regexps.js";
import { LineIndex } from "../ruby/text/lines.js";
import type { Span } from "../ruby/text/spans.js";
import { countUpTo, pushTo } from "../support/collections.js";
import { cached, memoized } from "../support/memo.js";

/** A method with a name that more files than this mention is too common to tell its calls from its namesakes'. */
const MAX_MENTIONS = 40;
export const MAX_DEFINITIONS = 3;

/** The ways from one file to another: from a method to its calls, from a constant to its value, and back. */
export class Program {
  private definers?: Map<string, SourceFile[]>;
  private readonly calls = new Map<string, Expression[] | undefined>();

  /** `files` are the project's, or some of a gem's. The index knows only the project's constants. */
  constructor(
    readonly project: Project,
    readonly files: readonly SourceFile[],
  ) {}

  /** The files outside the tests that have a `def` of this name. */
  filesDefining(method: string): readonly SourceFile[] {
    if (!this.definers) {
      this.definers = new Map();
      for (const file of this.files.filter(({ path }) => !isTestPath(path)))
        for (const name of definedMethods(file.text)) pushTo(this.definers, name, file);
    }
    return this.definers.get(method) ?? [];
  }

  /** The methods that a call may reach. None, if the name has too many to tell. */
  targetsOf(call: Expression): Body[] {
    const { name = "", receiver } = callOf(call) ?? {};
    const files = this.filesDefining(name);
    const isOnSelf = !receiver || shapeOf(receiver).is === "self";
    const nearby = isOnSelf && files.includes(call.file) ? [call.file] : files;
    // A short name on another object is as likely to be Ruby's or a gem's.
    if (nearby.length > MAX_DEFINITIONS || (!isOnSelf && !name.includes("_") && shapeOf(receiver).is !== "constant"))
      return [];
    return nearby.flatMap((file) => definitionsIn(file, name));
  }

  /** Every call of a method outside the tests. Nothing, if there are too many to follow. */
  callsOf(method: string): Expression[] | undefined {
    return cached(this.calls, method, () => {
      const word = new RegExp(String.raw`\b${escapeRegExp(method)}(?!\w)`);
      const files = this.files.filter(
        ({ text, path }) => text.includes(method) && word.test(text) && !isTestPath(path),
      );
      return files.length > MAX_MENTIONS ? undefined : files.flatMap((file) => callsIn(file, method));
    });
  }

  constantAt({ file, start }: Expression): Constant | undefined {
    const { references } = file.facts;
    const reference = references[countUpTo(references, start, (each) => each.start) - 1];
    const constant = reference?.start === start ? this.project.index.resolve(file, reference).constant : undefined;
    return constant && this.project.index.real(constant);
  }

  /** What is assigned to a constant. */
  valuesOf(constant: Constant): Expression[] {
    return constant.definitions.flatMap(({ file: { path }, definition }) => {
      const file = definition.form === "assignment" ? this.project.file(path) : undefined;
      return (file && assignedValue(file, definition)) ?? [];
    });
  }

  /** The constant that an assignment defines. */
  definedBy(file: SourceFile, { start }: Span): Constant | undefined {
    const definition = file.facts.definitions.find((each) => each.start === start);
    return definition && this.project.index.constantOf(definition);
  }

  referencesTo(constant: Constant): Expression[] {
    const { index } = this.project;
    return usersOf(this.project, constant).flatMap((file) =>
      file.facts.references.flatMap((reference) =>
        index.resolve(file, reference).constant === constant ? (expressionAt(file, reference) ?? []) : [],
      ),
    );
  }
}

export const programOf = memoized((project: Project): Program => new Program(project, project.files));

/** `path:line`, also for a file of a gem. */
export function lineOf({ path, text }: SourceFile, offset: number): string {
  return `${path}:${new LineIndex(text).position(offset).line}`;
}
