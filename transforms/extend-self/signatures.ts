import { field, statementsOf, walk, type Project, type SourceFile, type SyntaxNode } from "../../src/toolkit.js";
import type { Located, Mixed } from "./mixins.js";
import { BY_HAND, Skip } from "./skip.js";
import { argumentsOf, selfCall, source, walkLoadTime } from "./syntax.js";

const SIG_MODULE = /^(::)?T::Sig$/;
const GAP = String.raw`(?:[\s;(]|#[^\n]*\n|(?:private|public|protected)(?:_class_method)?\b)*`;
const NEXT_DEFINITION = new RegExp(
  String.raw`${GAP}(?:(?<singleton>def\s+\w+\.|define_singleton_method\b|singleton_class\.)|def\b|attr(?:_\w+)?\b|define_method\b)`,
  "y",
);

/** Whether this is a `sig` of Sorbet's that is checked at run time. */
export function isRuntimeSignature(file: SourceFile, node: SyntaxNode): boolean {
  return node.type === "call" && selfCall(file, node) === "sig" && field(node, "block") !== undefined;
}

export function isSignature(file: SourceFile, node: SyntaxNode): boolean {
  const isStatic =
    /^(::)?T::Sig::WithoutRuntime$/.test(source(file, field(node, "receiver"))) &&
    source(file, field(node, "method")) === "sig";
  return isStatic || isRuntimeSignature(file, node);
}

/** The kind of method that a `sig` stands above. Nothing for other code, or if no definition follows at once. */
export function signedKind(file: SourceFile, node: SyntaxNode): "instance" | "singleton" | undefined {
  if (!isSignature(file, node)) return undefined;
  NEXT_DEFINITION.lastIndex = node.end;
  const match = NEXT_DEFINITION.exec(file.text);
  return match ? (match.groups?.singleton ? "singleton" : "instance") : undefined;
}

export function extendsSig(file: SourceFile, node: SyntaxNode): boolean {
  const [first, ...rest] = argumentsOf(node);
  return selfCall(file, node) === "extend" && rest.length === 0 && SIG_MODULE.test(source(file, first));
}

/** How `sig` gets into `class << self`. */
export interface SignatureSupport {
  /** The line that the block needs. There is none where every class and module has `sig`. */
  line?: string;
  /** Each `extend T::Sig` that the module has no more use for. */
  unused: Located[];
}

export function signatureSupport(project: Project, openings: Located[], mixed: Mixed[]): SignatureSupport {
  const moving: Located[] = [];
  let isStillNeeded = false;
  for (const { file, node: opening } of openings) {
    walk(opening, (node, parents) => {
      if (node !== opening && /^(class|module)$/.test(node.type)) return false;
      if (!isRuntimeSignature(file, node)) return true;
      const holder = parents.findLast(({ type }) => /^(method|singleton_method|singleton_class)$/.test(type));
      if (!holder && signedKind(file, node) === "instance") moving.push({ file, node });
      else isStillNeeded ||= holder?.type !== "singleton_class";
      return false;
    });
  }
  const [first] = moving;
  if (!first) return { unused: [] };
  const ancestorsOf = ({ module, name }: Mixed): string[] =>
    module ? project.index.ancestors(module).map((each) => each.name) : [name];
  const direct = mixed.find(({ name }) => SIG_MODULE.test(name));
  if (direct || mixed.flatMap(ancestorsOf).some((name) => SIG_MODULE.test(name))) {
    const extensions = openings.flatMap(({ file, node }) =>
      statementsOf(node).flatMap((each) => (extendsSig(file, each) ? { file, node: each } : [])),
    );
    return { line: `extend ${direct?.name ?? "T::Sig"}`, unused: isStillNeeded ? [] : extensions };
  }
  const isEverywhere = (): boolean =>
    project.files.some(({ facts }) => facts.mixins.some(({ how, path }) => how === "include" && SIG_MODULE.test(path)));
  if (mixed.length === 0 || isEverywhere()) return { unused: [] };
  const cause = "`sig` does not seem to come from T::Sig, so it may not work in `class << self`";
  throw new Skip("dynamic-methods", first.file, first.node, cause, BY_HAND);
}

export function hasRuntimeSignature(file: SourceFile, statement: SyntaxNode): boolean {
  let found = false;
  walkLoadTime(statement, (node) => !(found ||= isRuntimeSignature(file, node)));
  return found;
}
