import type { ConstantIndex } from "../../constants/constant-index.js";
import { readSources } from "../../project/open.js";
import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { opensNamespace, ReferenceFlag } from "../../ruby/facts/facts.js";
import { memoized } from "../../support/memo.js";
import { signatureFiles } from "./files.js";
import type { World } from "./lookup.js";
import type { Declaration, Outline } from "./outline.js";
import type { SignatureSet } from "./signature-set.js";

const NOT_LOOKED_UP = ReferenceFlag.namespace | ReferenceFlag.viaSelf | ReferenceFlag.viaExpression;

/**
 * The `.rbi` files that people write. They are Ruby that never runs, so they get an index of their own, and have no say
 * in what the code means or when it loads.
 */
export const rbiSet = memoized(async (project: Project): Promise<SignatureSet> => {
  const texts = signatureFiles(project)
    .filter(({ file, origin }) => file.path.endsWith(".rbi") && origin.is === "written")
    .map(({ file }) => ({ file, language: "ruby" as const }));
  const read = texts.length > 0 ? await readSources(texts, "survey", project.surroundings.readers, "Reading") : [];
  const files = read.flatMap(({ source }) => (source.problem ? [] : source));
  const { index } = files.length > 0 ? project.revise(files.map((file) => ({ file }))) : project;
  return {
    language: "rbi",
    outlines: files.map((file) => outlineOf(index, file)),
    generated: [],
    unread: read.flatMap(({ source }) => (source.problem ? { ...source, problem: source.problem } : [])),
    world: worldOf(index),
  };
});

function outlineOf(index: ConstantIndex, file: SourceFile): Outline {
  const { definitions, references, literalLines } = file.facts;
  const declarations: Declaration[] = [];
  /** By the number of a scope. That of `class << self` counts as the one around it. */
  const scopes: (Declaration | undefined)[] = [];
  for (const definition of definitions) {
    const { form, start, end, pathStart, nameStart, headerEnd, base, statements } = definition;
    const parent = scopes[definition.scope];
    const name = index.constantOf(definition)?.name;
    if (name === undefined || name.includes("<") || !(opensNamespace(definition) || form === "assignment")) {
      scopes.push(parent);
      continue;
    }
    const pathEnd = nameStart + definition.name.length;
    const inner = definitions.filter((each) => each.scope === scopes.length && each.form !== "singleton");
    const declaration: Declaration = {
      kind: form === "class" || form === "module" ? form : "other",
      written: { start: pathStart, end: pathEnd, path: file.text.slice(pathStart, pathEnd) },
      name,
      parent,
      children: [],
      start,
      end,
      headerEnd,
      isBare: opensNamespace(definition) && base === undefined && statements === inner.length,
      isGeneric: false,
    };
    parent?.children.push(declaration);
    declarations.push(declaration);
    scopes.push(declaration);
  }
  const uses = references
    .filter(({ flags }) => !(flags & NOT_LOOKED_UP))
    .map(({ start, end, path, scope: at }) => {
      const scope = scopes[at];
      const heads = (scope?.children ?? declarations).find((each) => each.start <= start && start < each.end);
      return { start, end, path, scope, heads, variables: [] };
    });
  return { file, declarations, uses, imports: [], otherWords: [], literals: literalLines };
}

function worldOf(index: ConstantIndex): World {
  return {
    has: (name) => index.get(name) !== undefined,
    hasInCode: () => false,
    real(name) {
      const constant = index.get(name);
      return constant ? index.real(constant).name : name;
    },
    ancestors(name) {
      const constant = index.get(name);
      return constant ? index.ancestors(constant).flatMap((each) => each.name || []) : [];
    },
  };
}
