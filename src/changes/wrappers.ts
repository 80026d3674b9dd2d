import type { SkipCode } from "../codes.js";
import { resolveWithout, whyAbsent, type Use } from "../constants/certainty.js";
import { isNamespace, type Constant } from "../constants/constant.js";
import { momentOfSite, resolveOwner } from "../constants/place.js";
import { wrappedFiles } from "../project/loading/requires.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { opensNamespace, TOP_LEVEL, type Definition } from "../ruby/facts/facts.js";
import { docStart, endWithDirectives, onlyCommentsBetween, standsAlone } from "../ruby/text/comments.js";
import { indentAt, lineEnd } from "../ruby/text/lines.js";
import type { Span } from "../ruby/text/spans.js";
import { countUpTo } from "../support/collections.js";
import type { Edit, Shift } from "./change.js";
import { indentUnit } from "./indentation.js";
import { LOAD_ORDER, twoMeanings } from "./meaning/load-order.js";
import { outweighsDoubt } from "./meaning/premises.js";

/** A `module` or `class` line added around code. */
export interface Wrapper {
  keyword: "class" | "module";
  name: string;
}

/** Why something cannot be done, and what would let it be. */
export interface Obstacle<Code extends string = string> {
  /** The constant about which an answer from the user would help. */
  subject?: string;
  code: Code;
  cause: string;
  remedy: string;
}

/** The wrappers that open the very namespace that a compact definition names, outermost first. */
export function wrappersFor(
  project: Project,
  file: SourceFile,
  definition: Definition,
): Wrapper[] | Obstacle<SkipCode> {
  const { index } = project;
  const { owner } = definition;
  if (owner?.is !== "constant") {
    return {
      code: "computed-namespace",
      cause: "its namespace is computed when the code runs",
      remedy: "Name the namespace with a constant.",
    };
  }
  if (definition.rescued) {
    const cause =
      "a `rescue` around it may rely on the NameError for a missing namespace, and the nested form would create the namespace instead";
    return { code: "rescued-definition", cause, remedy: "Test for the namespace with `defined?` instead." };
  }
  if (definition.scope === TOP_LEVEL && wrappedFiles(project).has(file.path)) {
    const cause =
      "`load` runs this file inside a module, where the nested form would create a new namespace instead of reopening the existing one";
    return { code: "computed-namespace", cause, remedy: "Load the file without `load`'s second argument." };
  }
  const scope = index.scope(file, definition.scope);
  const resolution = resolveOwner(index, { file, definition }, owner.path, scope);
  const { steps, doubts } = resolution;
  const use: Use = { path: owner.path, file, scope, moment: momentOfSite({ file, definition }) };
  const why = steps[0] && whyAbsent(index, steps[0], use);
  const second = steps[0] && why ? resolveWithout(index, steps[0], use) : undefined;
  if (why && second?.constant && index.real(second.constant) !== index.real(resolution.constant ?? index.root))
    return { code: LOAD_ORDER, ...twoMeanings(owner.path, resolution, why, second) };
  const namespace = index.constantOf(definition)?.namespace ?? index.root;
  if (
    doubts[0] &&
    isNamespace(index.real(namespace)) &&
    !outweighsDoubt(project, `${owner.path}::${definition.name}`, resolution)
  ) {
    const cause = `${owner.path} may be defined in ${doubts[0].label}, and renest cannot see all of its constants`;
    return {
      code: "unseen-ancestor",
      cause,
      remedy: `Start the name with ::, as in ::${namespace.name}::${definition.name}.`,
    };
  }

  // Unlike a reference, a wrapper looks neither outward nor into ancestors.
  const isDirect =
    steps.length > 0 &&
    steps.every((step, at) => step.namespace === (at === 0 ? scope.constant : index.real(steps[at - 1] ?? step)));
  const path: Constant[] = [];
  let outer: Constant | undefined = namespace;
  for (; outer && outer !== scope.constant && outer !== index.root; outer = outer.namespace) path.unshift(outer);
  const isRooted = !isDirect && outer !== scope.constant;
  if (isRooted && path.length === 0) return [{ keyword: "class", name: "::Object" }];

  const wrappers: Wrapper[] = [];
  for (const constant of isDirect ? steps : path) {
    const keyword = keywordFor(project, constant, file, definition.start);
    if (typeof keyword !== "string") return keyword;
    wrappers.push({ keyword, name: (isRooted && wrappers.length === 0 ? "::" : "") + constant.key });
  }
  return wrappers;
}

/** The keyword that reopens a constant from this place in a file. */
export function keywordFor(
  project: Project,
  constant: Constant,
  file: SourceFile,
  offset: number,
): Wrapper["keyword"] | Obstacle<SkipCode> {
  const real = project.index.real(constant);
  const { name } = constant;
  const opened =
    isNamespace(real) && !project.layout.apps.some((app) => app.classic)
      ? undefined
      : real.definitions.find(
          (site) => site.file === file && opensNamespace(site.definition) && site.definition.start < offset,
        );
  const kind = opened?.definition.creates ?? real.kind;
  if (name.includes("<")) {
    return {
      code: "computed-namespace",
      cause: "its namespace has no name that could follow `class` or `module`",
      remedy: "Move the namespace to a named class or module.",
    };
  }
  if (constant.kind === "alias" && constant.rivalBases) {
    return {
      code: "computed-namespace",
      cause: `${name} is assigned different classes or modules in different places`,
      remedy: "Write the real name of the class or module instead.",
    };
  }
  if (kind === "conflict") {
    const places = (["class", "module"] as const).map((form) => {
      const site = real.definitions.find(({ definition }) => definition.creates === form);
      return `a ${form} ${site && !site.file.gem ? `at ${project.locate({ path: site.file.path, offset: site.definition.start })}` : "in Ruby or a gem"}`;
    });
    return {
      code: "kind-conflict",
      cause: `${name} is ${places.join(" and ")}`,
      remedy: `Give the two different names, or pass --assume ${name}=class or --assume ${name}=module.`,
    };
  }
  if (kind !== "class" && kind !== "module") {
    const cause =
      real.definitions.length > 0
        ? `${name} gets its value at run time, so it may be a class or a module`
        : real.origin === "stdlib" && real.hasDirectory
          ? `${name} is a class if Ruby's standard library of that name is loaded, and otherwise a module that the autoloader creates for its folder`
          : `renest cannot tell whether ${name} is a class or a module`;
    return {
      code: "unknown-namespace",
      subject: name,
      cause,
      remedy: `Pass --assume ${name}=class or --assume ${name}=module, or install the gem that defines it.`,
    };
  }
  const isClassic = !opened && project.layout.apps.some((app) => app.classic);
  const home =
    isClassic &&
    constant.definitions.find((site) => site.file !== file && project.layout.autoloaded(site.file.path)?.name === name);
  if (home && project.layout.autoloaded(home.file.path)?.root.classic) {
    const cause = `with Rails' classic autoloader, the nested form would define an empty ${name} instead of loading ${home.file.path}`;
    return {
      code: "classic-autoloader",
      cause,
      remedy: "Switch to Zeitwerk (config.autoloader = :zeitwerk), then run renest again.",
    };
  }
  return kind;
}

/** Whether the body of a heredoc follows the line on which a span ends. No line can be put between the two. */
function precedesHeredoc({ text, facts }: SourceFile, { end }: Span): boolean {
  const next = facts.literalLines[countUpTo(facts.literalLines, end - 1, ({ start }) => start)];
  return next !== undefined && next.start <= lineEnd(text, end) + 1 && !text.startsWith("=begin", next.start + 1);
}

/** Whether a definition is a statement on lines of its own, so that wrappers can have lines of their own too. */
export function isBlock(file: SourceFile, definition: Definition): boolean {
  return (
    definition.position !== "expression" && standsAlone(file.text, definition) && !precedesHeredoc(file, definition)
  );
}

/** Whether two definitions follow one another with only comments between, so that they can share wrappers. */
export function areNeighbours(file: SourceFile, first: Definition, second: Definition): boolean {
  if (first.scope !== second.scope || first.end > second.start || !isBlock(file, first) || !isBlock(file, second))
    return false;
  return (
    onlyCommentsBetween(file.text, first.end, second.start) &&
    (first.scope !== TOP_LEVEL || !/^#\s*shareable/m.test(file.text.slice(first.end, second.start)))
  );
}

export function openingLines(wrappers: readonly Wrapper[], indent: string, unit: string, from: number = 0): string {
  return wrappers
    .map(({ keyword, name }, depth) => (depth < from ? "" : `${indent}${unit.repeat(depth)}${keyword} ${name}\n`))
    .join("");
}

/** Each line starts with its line end, so that the text can follow a last line that has none. */
export function closingLines(count: number, indent: string, unit: string, from: number = 0): string {
  return Array.from({ length: count - from }, (_, at) => `\n${indent}${unit.repeat(count - 1 - at)}end`).join("");
}

export function sharedDepth(first: readonly Wrapper[], second: readonly Wrapper[]): number {
  const differing = first.findIndex(({ name }, depth) => second[depth]?.name !== name);
  return differing < 0 ? first.length : differing;
}

/** Puts wrappers around a run of neighbours, which share the outer wrappers that they have in common. */
export function wrap(
  file: SourceFile,
  run: readonly { definition: Definition; wrappers: Wrapper[] }[],
): { edits: Edit[]; shifts: Shift[] } {
  const { path, text } = file;
  const unit = indentUnit(file);
  const indent = indentAt(text, run[0]?.definition.start ?? 0);
  const edits: Edit[] = [];
  const shifts: Shift[] = [];
  const insert = (offset: number, inserted: string): unknown =>
    inserted && edits.push({ path, start: offset, end: offset, text: inserted });

  run.forEach(({ definition, wrappers }, at) => {
    const { start, end } = definition;
    if (!isBlock(file, definition)) {
      const isOneLine = end <= lineEnd(text, start);
      const isSpread = !isOneLine && !precedesHeredoc(file, definition);
      const opening = isSpread
        ? `${openingLines(wrappers, indent, unit)}${indent}${unit.repeat(wrappers.length)}`.trimStart()
        : wrappers.map(({ keyword, name }) => `${keyword} ${name}; `).join("");
      insert(start, opening);
      insert(end, isSpread ? closingLines(wrappers.length, indent, unit) : "; end".repeat(wrappers.length));
      if (isSpread) shifts.push({ path, start: start + 1, end, levels: wrappers.length });
      return;
    }
    const [previous, next] = [run[at - 1], run[at + 1]];
    const first = docStart(file, start);
    const last = endWithDirectives(file, definition);
    const alreadyOpen = sharedDepth(wrappers, previous?.wrappers ?? []);
    insert(first, openingLines(wrappers, indent, unit, alreadyOpen));
    insert(last, closingLines(wrappers.length, indent, unit, sharedDepth(wrappers, next?.wrappers ?? [])));
    // Comments between two neighbours lie inside the wrappers that they share.
    if (previous)
      shifts.push({ path, start: endWithDirectives(file, previous.definition), end: first, levels: alreadyOpen });
    shifts.push({ path, start: first, end: last, levels: wrappers.length });
  });
  return { edits, shifts };
}
