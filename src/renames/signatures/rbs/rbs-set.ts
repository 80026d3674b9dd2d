import type { Project } from "../../../project/project.js";
import { memoized } from "../../../support/memo.js";
import { signatureFiles } from "../files.js";
import type { World } from "../lookup.js";
import { isType, type Outline, type Use } from "../outline.js";
import { oldSteps, type SignatureSet } from "../signature-set.js";
import { readRbs } from "./read-rbs.js";

/** The `.rbs` files of a project. */
export const rbsSet = memoized((project: Project): SignatureSet => {
  const outlines: Outline[] = [];
  const generated: Outline[] = [];
  const unread: SignatureSet["unread"] = [];
  for (const { file, origin } of signatureFiles(project)) {
    if (!file.path.endsWith(".rbs") || origin.is === "foreign") continue;
    const read = readRbs(file);
    if ("declarations" in read) (origin.is === "written" ? outlines : generated).push(read);
    else if (origin.is === "written") unread.push({ ...file, problem: read });
  }
  return { language: "rbs", outlines, generated, unread, world: worldOf(project, [...outlines, ...generated]) };
});

/** As `RBS::Resolver::TypeNameResolver`. Unlike Ruby, that never looks into a superclass or a mixin. */
function worldOf({ index }: Project, outlines: readonly Outline[]): World {
  const declared = new Set<string>();
  const aliases = new Map<string, [Outline, Use]>();
  for (const outline of outlines)
    for (const { name, aliased } of outline.declarations.filter(isType)) {
      declared.add(name);
      if (aliased) aliases.set(name, [outline, aliased]);
    }
  const following = new Set<string>();
  const world: World = {
    has: (name) => declared.has(name) || /^(core|stdlib|rails|gem)$/.test(index.root.member(name)?.origin ?? ""),
    hasInCode: (name) => index.get(name) !== undefined,
    ancestors: () => [],
    real(name) {
      const alias = aliases.get(name);
      if (!alias || following.has(name)) return name;
      following.add(name);
      const real = world.real(oldSteps(world, ...alias).at(-1) ?? name);
      following.delete(name);
      return real;
    },
  };
  return world;
}
