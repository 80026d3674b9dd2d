import { definedAt, type Constant, type ModelNamespace, type Note, type Project } from "../../src/toolkit.js";

/** The member that a test or preview is named after, or else the member itself. */
function subjectOf(member: Constant): Constant {
  return member.namespace?.member(member.key.replace(/(?<=.)(Test|Spec|Preview)$/, "")) ?? member;
}

export function memberFilter({
  only = [],
  except = [],
}: Partial<Record<"only" | "except", readonly string[]>>): (member: Constant) => boolean {
  const setOf = (names: readonly string[]): Set<string> => new Set(names.map((name) => name.replace(/^::/, "")));
  const [included, excluded] = [setOf(only), setOf(except)];
  return (member) => {
    // A controller's helper goes or stays with it.
    const controller = member.namespace?.member(member.key.replace(/Helper$/, "Controller")) ?? member;
    const names = [member, subjectOf(member), controller].flatMap(({ key, name }) => [key, name]);
    return (only.length === 0 || names.some((name) => included.has(name))) && !names.some((name) => excluded.has(name));
  };
}

/** Divides the chosen members into those that move and those that a lookup holds in place. */
export function sortMembers(
  { members, lookupOf }: ModelNamespace,
  isChosen: (member: Constant) => boolean,
): { moving: Constant[]; held: Constant[] } {
  const chosen = members.filter(isChosen);
  return {
    moving: chosen.filter((member) => !lookupOf(member) && !lookupOf(subjectOf(member))),
    held: chosen.filter((member) => lookupOf(member)),
  };
}

/** One note for a namespace keeps the list short. */
export function heldNotes(project: Project, { namespace, lookupOf }: ModelNamespace, held: Constant[]): Note[] {
  const [first] = held;
  const lookup = first && lookupOf(first);
  if (!first || !lookup || lookupOf(namespace)) return [];
  const names =
    held
      .slice(0, 6)
      .map(({ key }) => key)
      .join(", ") + (held.length > 6 ? " and more" : "");
  const message = `Left in ${namespace.name}: ${names}. Code looks for these inside ${namespace.name} at run time, for example at ${project.locate(lookup)}.`;
  const remedy =
    "Write the class's full name in that code, or pass --except to leave the class there without this note.";
  return [project.report(definedAt(project, first), "found-through-class", message, remedy)];
}

/** The members that can be left out one by one. A test or a helper goes with its subject. */
export function choices(moving: readonly Constant[]): string[] {
  const follows = (member: Constant): boolean =>
    moving.some((other) => other !== member && !memberFilter({ except: [other.name] })(member));
  return moving
    .filter((member) => !/(Test|Spec|Preview|Helper)$/.test(member.key) || !follows(member))
    .map(({ name }) => name);
}
