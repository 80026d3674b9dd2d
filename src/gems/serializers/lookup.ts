import type { Constant } from "../../constants/constant.js";
import type { Project } from "../../project/project.js";
import { RailsClasses } from "../../rails/classes.js";
import { joinName, lastSegment, namespaceOf } from "../../ruby/names.js";
import type { Naming } from "../../rules/namings.js";
import { classesEndingIn } from "../partners.js";

export const SUFFIX = "Serializer";

/** Where an object is serialized: in a controller's namespace, and for an association also inside a serializer. */
export interface Context {
  namespace: string;
  parent?: Constant;
}

export function serializersOf(project: Project): Constant[] {
  return classesEndingIn(project, SUFFIX).filter((each) => isSerializer(project, each));
}

function isSerializer(project: Project, constant: Constant | undefined): constant is Constant {
  return constant !== undefined && RailsClasses.of(project).inherits(constant, "ActiveModel::Serializer");
}

/** The serializer that the gem finds for an object of this class. */
export function findSerializer(
  project: Project,
  naming: Naming,
  subject: Constant,
  { namespace, parent }: Context,
): Constant | undefined {
  for (const each of project.index.hierarchy.lineage(subject)) {
    const name = naming.nameOf(each);
    const homes = [...(parent ? [naming.nameOf(parent)] : []), ...[namespace, namespaceOf(name)].filter(Boolean), ""];
    const found = homes
      .map((home) => naming.find(joinName(home, lastSegment(name) + SUFFIX)))
      .find((candidate) => isSerializer(project, candidate));
    if (found) return found;
  }
  return undefined;
}
