import type { NameMap } from "../../changes/name-map.js";
import { joinName, lastSegment, namespaceOf, segmentsOf, withoutRoot } from "../../ruby/names.js";
import { namesDownTo, type Import } from "./outline.js";

/** What the signatures of one language can name. All names are full ones. */
export interface World {
  /** Whether the type checker knows the name. */
  has(name: string): boolean;
  /** Whether only the Ruby code defines it. A name that reaches nothing else is taken to mean that. */
  hasInCode(name: string): boolean;
  /** The class or module behind an alias. */
  real(name: string): string;
  /** Where else a member of this class or module is looked for. */
  ancestors(name: string): string[];
}

/** Where a name is written. */
export interface Position {
  /** Innermost first. */
  nesting: readonly string[];
  imports: readonly Pick<Import, "path" | "as" | "isWildcard">[];
}

/** The full name that each segment of a path reaches. What is declared nowhere is taken to be a library's. */
export function stepsOf(world: World, path: string, position: Position): string[] {
  const [head = "", ...rest] = segmentsOf(path);
  let step = path.startsWith("::") ? head : findHead(world, head, position);
  return [
    step,
    ...rest.map((key) => {
      const owner = world.real(step);
      const holders = [owner, ...world.ancestors(owner)];
      return (step =
        holders.map((each) => joinName(each, key)).find((name) => world.has(name)) ?? joinName(owner, key));
    }),
  ];
}

function findHead(world: World, key: string, { nesting, imports }: Position): string {
  for (const { path, as, isWildcard } of [...imports].reverse()) {
    const name = isWildcard ? joinName(withoutRoot(path), key) : withoutRoot(path);
    if (isWildcard ? world.has(name) : (as ?? lastSegment(name)) === key) return name;
  }
  const inherited = nesting[0] === undefined ? [] : world.ancestors(nesting[0]);
  const candidates = [...nesting, ...inherited, ""].map((holder) => joinName(holder, key));
  return candidates.find((name) => world.has(name)) ?? candidates.find((name) => world.hasInCode(name)) ?? key;
}

/** The same world once the constants have their new names, with the namespaces that those need. */
export function afterRenames(world: World, names: NameMap): World {
  const added = new Set(names.renames.flatMap(({ to }) => namesDownTo(namespaceOf(to))));
  const formerly = (name: string): string[] => [names.oldName(name) ?? [], names.renameOf(name) ? [] : name].flat();
  const oldName = (name: string): string | undefined => formerly(name).find((each) => world.has(each));
  return {
    has: (name) => added.has(name) || oldName(name) !== undefined,
    hasInCode: (name) => formerly(name).some((each) => world.hasInCode(each)),
    real(name) {
      const old = oldName(name);
      return old === undefined ? name : names.newName(world.real(old));
    },
    ancestors(name) {
      const old = oldName(name);
      return old === undefined ? [] : world.ancestors(old).map((each) => names.newName(each));
    },
  };
}
