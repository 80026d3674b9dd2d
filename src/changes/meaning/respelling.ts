import type { Constant } from "../../constants/constant.js";
import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { ReferenceFlag, referencesIn, type Reference } from "../../ruby/facts/facts.js";
import { joinName, lastSegment, namespaceOf, segmentsOf } from "../../ruby/names.js";
import { countUpTo, groupBy } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import type { Change, Edit } from "../change.js";
import type { NameMap } from "../name-map.js";
import { inTextOrder } from "../splice.js";

/** A new spelling for a reference, and the change that makes it necessary. */
export interface Respelling {
  file: SourceFile;
  reference: Reference;
  change: Change;
  edit: Edit;
}

export function respellingEdit(file: SourceFile, reference: Reference, spelling: string, why?: string): Edit {
  const { start, end, path, flags } = reference;
  // The key of `{ Name: }` is data, and stays.
  if (flags & ReferenceFlag.shorthand)
    return { path: file.path, start, end: end + 1, text: `${path}: ${spelling}`, why };
  // `def A::B.name` is not Ruby.
  if (spelling.includes("::") && /\bdef[ \t]+$/.test(file.text.slice(Math.max(0, start - 12), start)))
    return { path: file.path, start, end, text: `(${spelling})`, why };
  // A leading `::` needs a blank after `:` or `?`, or `key:Name` would become `key:::Name`.
  const needsBlank = spelling.startsWith("::") && /[:?]/.test(file.text[start - 1] ?? "");
  return { path: file.path, start, end, text: (needsBlank ? " " : "") + spelling, why };
}

/** The references through which others resolve: namespaces, superclasses, mixins and aliases. */
export const structuralReferences = memoized(({ facts }: SourceFile): Reference[] => {
  const bases = facts.definitions
    .filter(({ base }) => base !== undefined)
    .map(({ start, headerEnd }) => ({ start, end: headerEnd }));
  const chosen = new Set(facts.references.filter(({ flags }) => flags & ReferenceFlag.namespace));
  for (const span of [...facts.mixins, ...bases])
    for (const reference of referencesIn(facts, span)) chosen.add(reference);
  return [...chosen];
});

/** The path with each segment under its new name, in the manner in which its author wrote it. */
export function renamedPath(path: string, steps: readonly Pick<Constant, "name">[], names: NameMap): string {
  const root = path.startsWith("::") ? "::" : "";
  let spelled = "";
  segmentsOf(path).forEach((key, at) => {
    const step = steps[at];
    const newName = step && names.newName(step.name);
    const staysInside =
      !step || (at === 0 && !root) || namespaceOf(newName ?? "") === names.newName(namespaceOf(step.name));
    spelled = staysInside ? joinName(spelled, newName && step.name ? lastSegment(newName) : key) : (newName ?? key);
  });
  return root + spelled;
}

/** A first spelling for each reference to a renamed constant. The comparison then corrects those that are wrong. */
export function followRenames(project: Project, changes: readonly Change[], names: NameMap): Respelling[] {
  if (names.isEmpty) return [];
  const replacing = changes.flatMap(({ edits = [] }) => edits.filter(({ start, end }) => end > start));
  const edited = groupBy(inTextOrder(replacing), ({ path }) => path);
  const respellings: Respelling[] = [];
  for (const file of project.files) {
    const edits = edited.get(file.path) ?? [];
    for (const reference of project.isWritable(file.path) ? file.facts.references : []) {
      const { steps } = project.index.resolve(file, reference);
      const rename = steps.findLast(({ name }) => names.renameOf(name));
      const change = rename && names.renameOf(rename.name)?.change;
      const spelling = change ? renamedPath(reference.path, steps, names) : reference.path;
      if (!change || spelling === reference.path) continue;
      const isEdited =
        (edits[countUpTo(edits, reference.end - 1, ({ start }) => start) - 1]?.end ?? 0) > reference.start;
      if (!isEdited) respellings.push({ file, reference, change, edit: respellingEdit(file, reference, spelling) });
    }
  }
  return respellings;
}
