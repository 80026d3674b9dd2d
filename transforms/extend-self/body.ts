import {
  field,
  lineEnd,
  lineStart,
  nextLineStart,
  nodesAt,
  statementsOf,
  walk,
  type Constant,
  type Place,
  type Project,
  type SourceFile,
  type Span,
  type SyntaxNode,
} from "../../src/toolkit.js";
import {
  ACCESSOR,
  argumentsOf,
  definedNames,
  DELEGATOR,
  namesIn,
  selfCall,
  source,
  VISIBILITY,
  walkLoadTime,
} from "./syntax.js";

/** One `extend self`, in any spelling. */
export interface Extension extends Span {
  file: SourceFile;
}

/** Why a module is left alone. */
export class Skip extends Error {
  readonly place: Place;

  constructor(
    readonly code: string,
    file: { path: string },
    at: { start: number },
    cause: string,
    readonly remedy: string,
  ) {
    super(cause);
    this.place = { path: file.path, offset: at.start };
  }
}

/** `methods` define or adjust instance methods, and move. `visibility` is a bare `private` or its kin. `other` stays. */
export type Role = "methods" | "visibility" | "singleton" | "other";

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
}

const METHOD_MACRO =
  /^(alias_method|define_method|remove_method|undef_method|ruby2_keywords|public|private|protected)$/;
const HOLDS_STATEMENTS =
  /^(if|unless|elsif|else|then|case|when|begin|if_modifier|unless_modifier|body_statement|block_body|do_block|block)$/;
const BY_HAND = "Rewrite this module by hand, or mark it with `# renest:ignore extend-self`.";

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
    const node = nodes.findLast(
      ({ type, start }) => start === definition.start && /^(module|class|singleton_class|assignment)$/.test(type),
    );
    if (file && node) openings.push({ file, node });
  }
  return openings;
}

export async function readBodies(project: Project, module: Constant, extensions: Extension[]): Promise<Body[]> {
  const [first] = extensions;
  const library = new RegExp(`(^|(^|/)lib/)${module.name.split("::")[0]}\\.rb$`, "i");
  const isThatLibrary =
    module.origin !== "core" &&
    module.origin !== "gem" &&
    project.files.some(({ path }) => library.test(path.replaceAll("_", "")));
  if (first && module.origin !== "project" && !isThatLibrary) {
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
    const isExtension = ({ start }: SyntaxNode): boolean =>
      extensions.some((each) => each.file === file && each.start === start);
    return readBody(file, node, isExtension, names);
  });
}

function readBody(
  file: SourceFile,
  node: SyntaxNode,
  isExtension: (node: SyntaxNode) => boolean,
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
    if (isExtension(child)) {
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

function roleOf(file: SourceFile, node: SyntaxNode, names: Set<string>, locals: Set<string>): Role {
  const macro = selfCall(file, node);
  if (VISIBILITY.test(macro) && argumentsOf(node).length === 0) return "visibility";
  if (node.type === "singleton_class" && field(node, "value")?.type === "self") return "singleton";
  if (definesOnlyMethods(file, node)) {
    checkSelfContained(file, node, locals);
    return "methods";
  }
  walkLoadTime(node, (inner) => {
    const name = selfCall(file, inner);
    const left = inner.type === "assignment" ? field(inner, "left") : undefined;
    if (left?.type === "identifier") locals.add(source(file, left));
    if (/^(::)?(Class|Module|Struct|Data)\.(new|define)\b/.test(inner.type === "call" ? source(file, inner) : ""))
      return false;
    if (name === "module_function")
      throw new Skip(
        "dynamic-methods",
        file,
        inner,
        "the module uses `module_function` as well",
        "Settle on one of the two by hand.",
      );
    const isEvaluated = /^(class|module)_(eval|exec)$/.test(name);
    const wrapsMethod =
      inner.type === "call" &&
      name !== "" &&
      !names.has(name) &&
      !/^(private|public)_(constant|class_method)$|^[mc]attr_/.test(name) &&
      namesIn(file, argumentsOf(inner)).some((each) => names.has(each));
    if (isMethodStatement(file, inner) || isEvaluated || wrapsMethod || name === "sig") {
      throw new Skip(
        "dynamic-methods",
        file,
        inner,
        "instance methods are defined or changed by code that cannot move with them",
        BY_HAND,
      );
    }
    return true;
  });
  return "other";
}

function isMethodStatement(file: SourceFile, node: SyntaxNode): boolean {
  const macro = selfCall(file, node);
  return (
    /^(method|alias|undef)$/.test(node.type) ||
    VISIBILITY.test(macro) ||
    (node.type === "call" && [ACCESSOR, DELEGATOR, METHOD_MACRO].some((pattern) => pattern.test(macro)))
  );
}

/** Whether a statement is a method's definition, or a condition or loop that holds nothing else. */
function definesOnlyMethods(file: SourceFile, statement: SyntaxNode): boolean {
  let count = 0;
  const holds = (node: SyntaxNode): boolean => {
    if (isMethodStatement(file, node))
      return !(VISIBILITY.test(selfCall(file, node)) && argumentsOf(node).length === 0) && ++count > 0;
    const isLoop = node.type === "call" && /^(each\w*|times)$/.test(source(file, field(node, "method")));
    const inner = isLoop
      ? [field(node, "block") ?? node.children[0] ?? node]
      : node.children.filter((child) => !/^(condition|value|pattern|parameters)$/.test(child.field));
    return (isLoop || HOLDS_STATEMENTS.test(node.type)) && inner.every((child) => child !== node && holds(child));
  };
  return holds(statement) && count > 0;
}

/** In `class << self`, the module's local and instance variables are out of reach, and `self` is something else. */
function checkSelfContained(file: SourceFile, statement: SyntaxNode, locals: Set<string>): void {
  const parameters = new Set<string>();
  walk(statement, (node, parents) => {
    if (node.type === "method" || node.type === "alias" || node.type === "undef") return false;
    if (node.type === "block_parameters")
      for (const name of source(file, node).match(/\w+/g) ?? []) parameters.add(name);
    const name = selfCall(file, node);
    const isMethodBody = parents.some(
      (parent, at) => parent.field === "block" && selfCall(file, parents[at - 1] ?? parent) === "define_method",
    );
    const isOwnReceiver =
      node.type === "self" && parents.at(-1) !== undefined && isMethodStatement(file, parents.at(-1) ?? node);
    const usesSelf =
      node.type === "instance_variable" ||
      (node.type === "self" && !isOwnReceiver) ||
      (name !== "" &&
        !parameters.has(name) &&
        !isMethodStatement(file, node) &&
        !/^(_\d|it|__FILE__|__LINE__|lambda|proc)$/.test(name));
    if ((locals.has(name) && !parameters.has(name)) || (usesSelf && !isMethodBody)) {
      throw new Skip(
        "reads-context",
        file,
        node,
        `a method's definition depends on \`${name || source(file, node)}\`, which means something else in another scope`,
        "Put that value in a constant first.",
      );
    }
    return true;
  });
}
