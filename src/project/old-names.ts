import { nestingOf } from "../constants/constant.js";
import { misspeltName } from "../constants/nearest.js";
import type { Note } from "../notes.js";
import { ReferenceFlag, type Reference } from "../ruby/facts/facts.js";
import { isWithin, joinName, lastSegment, namespaceOf, segmentsOf } from "../ruby/names.js";
import { counted } from "../support/wording.js";
import type { Project } from "./project.js";
import type { SourceFile } from "./reading/source-file.js";

/** What the project shows of a rename whose new name is defined, and whose old name is not. */
export interface PastRename {
  /** A constant whose name may have been mistyped as the old one. */
  misspelt?: string;
  /** The references that still have the old name. */
  review: Note[];
  /** What to say if the rename is taken to be done. */
  messages: string[];
}

/** Takes full names. `current` is the name that the constant has by now, if it has been renamed again. */
export function pastRename(project: Project, from: string, to: string, current: string = to): PastRename {
  const isGone = !project.index.get(from)?.definitions.length;
  const review = isGone ? staleReferences(project, from, current) : [];
  const others = project.index.all().flatMap(({ name }) => (isGone && !isWithin(name, current) ? name : []));
  // A module Orders is what many apps have beside a model Order, so it is no sign of a typo.
  const plural = project.index.get(joinName(namespaceOf(from), project.layout.inflector.pluralize(lastSegment(from))));
  const pluralNamespace = plural?.kind === "module" ? plural.name : undefined;
  const longer = lastSegment(from) === lastSegment(to) ? [] : others.filter((name) => name.endsWith(`::${from}`));
  const suspects = others.filter((name) => name !== pluralNamespace);
  const misspelt = misspeltName(from, suspects) ?? longer.find((name) => namespaceOf(name) === namespaceOf(to));
  const similar = misspelt ?? longer[0] ?? others.find((name) => name === pluralNamespace);
  const left = counted(review.length, "reference still has", "references still have");
  const messages = [
    `${from} is already renamed to ${to}${review.length > 0 ? `, but ${left} the old name` : ""}.`,
    ...(similar ? [`${similar} has a similar name, and is left as it is.`] : []),
  ];
  return { misspelt, review, messages };
}

function staleReferences(project: Project, from: string, to: string): Note[] {
  const key = lastSegment(from);
  return project.files.flatMap((file) =>
    file.facts.references.flatMap((reference) => {
      const names = reference.path.includes(key) ? missingNames(project, file, reference) : [];
      const name = names.find((each) => isWithin(each, from));
      if (name === undefined) return [];
      return project.report(
        { path: file.path, offset: reference.start },
        "stale-reference",
        `Ruby will not find ${reference.path}, because ${from} is not defined.`,
        `Write ${to}${name.slice(from.length)} there.`,
      );
    }),
  );
}

/** The full names that a reference would reach if they were defined. None, if it reaches a constant as it is. */
function missingNames({ index }: Project, file: SourceFile, reference: Reference): string[] {
  if (reference.flags & ReferenceFlag.viaExpression) return [];
  const segments = segmentsOf(reference.path);
  const { steps } = index.resolve(file, reference);
  const firstUnseen = steps.findIndex(({ origin }) => origin === "unseen");
  const known = firstUnseen < 0 ? steps : steps.slice(0, firstUnseen);
  if (known.length === segments.length) return [];
  const scope = index.scope(file, reference.scope);
  const owner = known.at(-1);
  const searched = owner
    ? index.ancestors(index.real(owner)).filter((each) => each !== index.root)
    : reference.path.startsWith("::")
      ? [index.root]
      : [...nestingOf(scope), ...index.ancestors(scope.constant.attached ?? scope.constant), index.root];
  return searched.map(({ name }) => joinName(name, segments.slice(known.length).join("::")));
}
