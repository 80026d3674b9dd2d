import { nestingOf, type Constant } from "../constants/constant.js";
import type { Resolution } from "../constants/lookup.js";
import { RenestError } from "../errors.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { mainSite, placeOf } from "../project/sites.js";
import { ReferenceFlag, type Reference } from "../ruby/facts/facts.js";
import { withoutRoot } from "../ruby/names.js";
import { LineIndex, nextLineStart } from "../ruby/text/lines.js";
import { scopeIfNested } from "./nested-scope.js";

/** What a lookup comes to. */
export interface Outcome {
  /** The constant's full name, or `null` if nothing visible defines it. */
  name: string | null;
  /** `path:line`, or words such as "Ruby's core". */
  definedIn: string | null;
}

/** How Ruby looks up one reference. */
export interface Explanation {
  path: string;
  line: number;
  column: number;
  reference: string;
  /** As `Module.nesting`, innermost first. */
  nesting: string[];
  /** The places searched for the first segment, in order, up to the one that has it. */
  searched: { name: string; stage: "lexical" | "ancestor" | "top-level"; visible: boolean; builtin: boolean }[];
  found: Outcome;
  /** What it would find if the compact definitions around it were nested. `null` if there are none. */
  ifNested: Outcome | null;
  /** What it would find without its first qualifier: `Date` for `::Date`, or `B::C` for `A::B::C`. */
  ifBare: (Outcome & { reference: string }) | null;
}

const ORIGINS: Record<string, string | undefined> = {
  core: "Ruby's core",
  stdlib: "Ruby's standard library",
  rails: "Rails",
  directory: "a folder that the autoloader turns into a module",
  assumed: "assumed with --assume or in .renest.yml",
};

/** Explains each reference on a line, or the one at a column. Both count from 1. */
export function explain(project: Project, path: string, line: number, column?: number): Explanation[] {
  const file = project.file(path);
  if (!file)
    throw new RenestError(
      `${path} is not a Ruby file or template of the project. Check the path, and that it is not ignored.`,
    );
  if (file.problem)
    throw new RenestError(
      `Cannot read ${project.locate({ path, offset: file.problem.offset })}: ${file.problem.message}. ${file.problem.remedy}`,
    );
  const start = new LineIndex(file.text).offset(line);
  if (start === undefined || start >= file.text.length)
    throw new RenestError(`${path} has no line ${line}. Check the number.`);
  const [from, to] =
    column === undefined
      ? [start, nextLineStart(file.text, start)]
      : [start + column - 1, Math.min(start + column, nextLineStart(file.text, start))];
  return file.facts.references
    .filter((reference) => reference.start < to && reference.end > from)
    .map((reference) => explainReference(project, file, reference));
}

function explainReference(project: Project, file: SourceFile, reference: Reference): Explanation {
  const { index } = project;
  const { path, flags, start } = reference;
  const scope = index.scope(file, reference.scope);
  const resolution = index.resolve(file, reference);
  const isLexical = !(flags & (ReferenceFlag.viaSelf | ReferenceFlag.viaExpression));
  const order = isLexical && !path.startsWith("::") ? index.lookup.searchOrder(scope) : [];
  const own = scope.constant.attached ?? scope.constant;
  if (flags & ReferenceFlag.viaSelf)
    order.push(...index.ancestors(own).map((constant) => ({ constant, stage: "ancestor" as const })));
  if (isLexical && path.startsWith("::")) order.push({ constant: index.root, stage: "ancestor" });
  const holder = order.findIndex(
    ({ constant }) => constant === resolution.steps[0]?.namespace && resolution.steps[0].origin !== "unseen",
  );

  const nested = scopeIfNested(index, file, reference);
  const moment = index.momentOf(file, reference);
  const bare = path.startsWith("::") ? withoutRoot(path) : path.slice(path.indexOf("::") + 2);
  const unqualified = isLexical && path.includes("::") ? index.resolvePath(bare, scope) : undefined;
  return {
    path: file.path,
    ...project.position({ path: file.path, offset: start }),
    reference: flags & ReferenceFlag.viaSelf ? `self::${path}` : isLexical ? path : `(computed)::${path}`,
    nesting: nestingOf(scope).map(({ label }) => label),
    searched: order.slice(0, holder < 0 ? undefined : holder + 1).map(({ constant, stage }) => ({
      name: constant.label,
      stage: constant === index.root ? "top-level" : stage,
      visible: !resolution.doubts.includes(constant),
      builtin: constant !== index.root && /^(core|stdlib|rails)$/.test(constant.origin),
    })),
    found: outcomeOf(project, resolution),
    ifNested:
      isLexical && nestingOf(nested).length !== nestingOf(scope).length
        ? outcomeOf(project, index.lookup.resolve(path, nested, moment && { ...moment, defining: undefined }))
        : null,
    ifBare:
      unqualified && (unqualified.constant ?? path.startsWith("::"))
        ? { reference: bare, ...outcomeOf(project, unqualified) }
        : null,
  };
}

function outcomeOf(project: Project, { constant }: Resolution): Outcome {
  return constant && constant.origin !== "unseen"
    ? { name: constant.label, definedIn: whereDefined(project, constant) }
    : { name: null, definedIn: null };
}

function whereDefined(project: Project, constant: Constant): string | null {
  const site = constant.origin === "project" ? mainSite(project, constant) : undefined;
  const gem = constant.definitions.find(({ file }) => file.gem)?.file.gem;
  return site ? project.locate(placeOf(site)) : (ORIGINS[constant.origin] ?? (gem ? `the gem ${gem}` : null));
}
