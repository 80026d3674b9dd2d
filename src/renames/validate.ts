import type { Failure, Refusal } from "../changes/change.js";
import type { OwnedRename } from "../changes/name-map.js";
import { isBuiltin, type Constant } from "../constants/constant.js";
import type { Place } from "../notes.js";
import { looseName } from "../project/autoload/layout.js";
import type { Project } from "../project/project.js";
import { definedAt } from "../project/sites.js";
import { namespaceOf } from "../ruby/names.js";
import { textOf } from "../ruby/tree/values.js";
import type { FrozenNames } from "../rules/frozen-names.js";

/** Refuses renames of what is not the project's own, and onto names that are taken. */
export function validateRenames(names: FrozenNames, renames: readonly OwnedRename[]): Failure[] {
  const targets = new Set<string>();
  return renames.flatMap((rename) => {
    const fault = faultOf(names, rename, targets);
    targets.add(rename.to);
    return fault ? { change: rename.change, ...fault, place: fault.place } : [];
  });
}

function faultOf(
  names: FrozenNames,
  { from, to }: OwnedRename,
  targets: Set<string>,
): (Refusal & { place?: Place }) | undefined {
  const { project } = names;
  const constant = project.index.get(from);
  if (!constant || !definedAt(project, constant)) {
    return {
      code: "unknown-constant",
      cause: `the project does not define ${from}`,
      remedy: "Give the full name of one of its own constants.",
    };
  }
  if (isForeign(project, constant)) {
    const cause = `${from} belongs to ${constant.origin === "core" || constant.origin === "stdlib" ? "Ruby" : "a gem"}, and the project only adds to it`;
    return { code: "foreign-constant", cause };
  }
  const holder = project.index.get(to);
  // A folder makes a module only for want of a file that defines the name, and this constant's file is that one.
  const isPromised = constant.definitions.some(({ file }) => project.layout.autoloaded(file.path)?.name === to);
  const isFree = holder?.origin === "unseen" || (holder?.origin === "directory" && isPromised);
  const rival = holder && !names.renameOf(to) && !isFree ? holder : undefined;
  if (rival || targets.has(to)) {
    const place = rival && !isBuiltin(rival) ? definedAt(project, rival) : undefined;
    const owner = place ? `at ${project.locate(place)}` : rival ? "by Ruby, Rails or a gem" : "by another rename";
    return {
      code: "name-taken",
      cause: `${to} is already taken, ${owner}`,
      place,
    };
  }
  for (let name = namespaceOf(to); name !== ""; name = namespaceOf(name)) {
    const namespace = names.future(name);
    if (namespace?.kind !== "value" && namespace?.kind !== "alias") continue;
    const cause = `${name} is ${namespace.kind === "value" ? "a value, not a class or module" : `only another name for ${project.index.real(namespace).label}`}`;
    return {
      code: "not-a-namespace",
      cause,
      place: definedAt(project, namespace),
    };
  }
  return undefined;
}

/** A project may well have a `Vector` of its own, so long as it does not load the library of that name. */
function isForeign(project: Project, constant: Constant): boolean {
  if (constant.origin === "core" || constant.origin === "gem" || constant.hasUnseenMembers) return true;
  if (
    !isBuiltin(constant) ||
    constant.definitions.some(
      ({ file }) =>
        project.layout.conventionalBase(file.path, constant.name) !== undefined && !file.path.includes("core_ext/"),
    )
  )
    return false;
  const requires = project.files.flatMap(({ facts }) => facts.calls.filter(({ name }) => name === "require"));
  const library = looseName(constant.name).split("::")[0];
  return (
    project.layout.apps.length > 0 ||
    requires.some(({ args }) => looseName(textOf(args[0]) ?? "").split("/")[0] === library)
  );
}
