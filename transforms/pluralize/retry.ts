import { definedAt, type Change, type Place, type Project, type Rename } from "../../src/toolkit.js";

/**
 * Lets a namespace move without the members that cannot. Each of those is then tried alone, so that it is skipped
 * with its own cause. A namespace that the user asked for by name moves whole or not at all.
 */
export function withRetry(project: Project, change: Change): Change {
  const renames = change.renames ?? [];
  const outermost = (name: string): Rename | undefined =>
    renames.find(({ from, to }) => [from, to].some((each) => `${name}::`.startsWith(`${each}::`)));
  const retry = (_: Place | undefined, faults: readonly Place[] = []): Change[] => {
    const blamed = faults.map((fault) => namesAt(project, fault).flatMap((name) => outermost(name) ?? [])[0]);
    const members = new Set(blamed.flatMap((member) => member ?? []));
    const groupOf = ({ from }: Rename): Rename | undefined =>
      [...members].find(
        (member) => from.startsWith(member.from) && /^(::|(Test|Spec|Preview)?$)/.test(from.slice(member.from.length)),
      );
    const rest = renames.filter((rename) => !groupOf(rename));
    if (members.size === 0 || rest.length === 0) return [];
    const alone = [...members].map((member): Change => {
      const constant = project.index.get(member.from);
      return {
        title: `Move ${member.from} to ${member.to}`,
        place: constant && definedAt(project, constant),
        renames: renames.filter((rename) => groupOf(rename) === member),
      };
    });
    return [withRetry(project, { ...change, renames: rest }), ...alone];
  };
  return change.demanded ? change : { ...change, retry };
}

/** The constants that a fault may be about: the one named at its place, and then those that its file defines. */
function namesAt(project: Project, { path, offset }: Place): string[] {
  const file = project.file(path);
  if (!file) return [];
  const reference = file.facts.references.find(({ start, end }) => start <= offset && offset < end);
  const defined = file.facts.definitions.flatMap((definition) => project.index.constantOf(definition)?.name ?? []);
  return [...(reference ? [project.index.resolve(file, reference).target] : []), ...defined];
}
