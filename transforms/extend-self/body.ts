import {
  field,
  lineEnd,
  lineStart,
  nextLineStart,
  nodesAt,
  statementsOf,
  walk,
  type Constant,
  type Project,
  type SourceFile,
  type Span,
  type SyntaxNode,
} from "../../src/toolkit.js";
import { roleOf, type Role } from "./roles.js";
import { BY_HAND, Skip } from "./skip.js";
import { definedNames, selfCall } from "./syntax.js";

/** One `extend self`, in any spelling. */
export interface Extension extends Span {
  file: SourceFile;
}

export interface Statement {
  node: SyntaxNode;
  role: Role;
  /** The visibility that a `def` here gets. */
  visibility: string;
  /** Its lines, with the comments above it and its heredocs. */
  lines: Span;
  /** Where the blank lines above those start. */
  gapStart: number;
}

/** One opening of the module. */
export interface Body {
  file: SourceFile;
  node: SyntaxNode;
  /** Without the `extend self`. */
  statements: Statement[];
  /** Whether each statement has its lines to itself. */
  isSpread: boolean;
  /** The line that gives `sig` to a `class << self`. */
  sigLine?: string;
}

/** The syntax of each opening of a class or module. */
export async function openingsOf(
  project: Project,
  constant: Constant,
): Promise<{ file: SourceFile; node: SyntaxNode }[]> {
  const openings = [];
  for (const { file: indexed, definition } of constant.definitions) {
    const file = project.file(indexed.path);
    const nodes =
      file && definition.form !== "autoload" ? nodesAt((await project.tree(file)).root, definition.start) : [];
    const starting = nodes.filter(({ start }) => start === definition.start);
    // A concern's `class_methods` makes a module of its block.
    const node =
      definition.form === "generated"
        ? starting.map((call) => field(call, "block")).find(Boolean)
        : starting.findLast(({ type }) => /^(module|class|singleton_class|assignment)$/.test(type));
    if (file && node) openings.push({ file, node });
  }
  return openings;
}

/**
 * Reads each opening of the module. `removed` are the statements that will be taken out, the first an `extend self`.
 */
export async function readBodies(
  project: Project,
  module: Constant,
  removed: Extension[],
  sigLine?: string,
): Promise<Body[]> {
  const [first] = removed;
  const library = new RegExp(`(^|(^|/)lib/)${module.name.split("::")[0]}\\.rb$`, "i");
  const isThatLibrary = (): boolean =>
    module.origin !== "core" &&
    module.origin !== "gem" &&
    project.files.some(({ path }) => library.test(path.replaceAll("_", "")));
  if (first && module.origin !== "project" && !isThatLibrary()) {
    throw new Skip(
      "foreign-constant",
      first.file,
      first,
      "the module belongs to Ruby or a gem, whose methods cannot be moved",
      BY_HAND,
    );
  }
  const openings = await openingsOf(project, module);
  const names = new Set(openings.flatMap(({ file, node }) => definedNames(file, statementsOf(node))));
  return openings.map(({ file, node }) => {
    if (node.type !== "module")
      throw new Skip(
        "dynamic-methods",
        file,
        node,
        "the module is made by an assignment",
        "Define it with the `module` keyword first.",
      );
    const isRemoved = ({ start }: SyntaxNode): boolean =>
      removed.some((each) => each.file === file && each.start === start);
    return { ...readBody(file, node, isRemoved, names), sigLine };
  });
}

function readBody(
  file: SourceFile,
  node: SyntaxNode,
  isRemoved: (node: SyntaxNode) => boolean,
  names: Set<string>,
): Body {
  const { text } = file;
  const locals = new Set<string>();
  const statements: Statement[] = [];
  let visibility = "public";
  let previousEnd = field(node, "name")?.end ?? node.start;
  let isSpread = true;
  let removedFrom: number | undefined;
  for (const child of statementsOf(node)) {
    const gapStart = nextLineStart(text, previousEnd);
    const sharesLine = child.start < gapStart;
    previousEnd = child.end;
    walk(child, ({ end }) => (previousEnd = Math.max(previousEnd, end)));
    if (isRemoved(child)) {
      removedFrom = nextLineStart(text, previousEnd);
      continue;
    }
    const role = roleOf(file, child, names, locals);
    if (role === "visibility") visibility = selfCall(file, child);
    const start = Math.min(
      lineStart(text, gapStart + text.slice(gapStart, child.start + 1).search(/\S/)),
      lineStart(text, child.start),
    );
    // The blank line after an `extend self` goes with it.
    statements.push({
      node: child,
      role,
      visibility,
      lines: { start, end: nextLineStart(text, previousEnd) },
      gapStart: removedFrom === gapStart ? start : gapStart,
    });
    isSpread &&= !sharesLine && /^[\s;]*(#.*)?$/.test(text.slice(child.end, lineEnd(text, child.end)));
  }
  return { file, node, statements, isSpread };
}
