import type { Constant } from "../constants/constant.js";
import type { Project } from "../project/project.js";
import type { FrozenNames } from "./frozen-names.js";

/**
 * The names of a project at one time. A rule writes a gem's lookup once against this, runs it for today and for
 * afterwards, and acts where the two differ.
 */
export interface Naming {
  nameOf(constant: Constant): string;
  /** The class or module with this full name, behind any alias. */
  find(name: string): Constant | undefined;
}

function behindAliases({ index }: Project, constant: Constant | undefined): Constant | undefined {
  return constant && constant.origin !== "unseen" ? index.real(constant) : undefined;
}

export function today(project: Project): Naming {
  return { nameOf: ({ name }) => name, find: (name) => behindAliases(project, project.index.get(name)) };
}

/** The aliases of `--aliases` are left out, since they are deleted after the deploy. */
export function afterwards(names: FrozenNames): Naming {
  return {
    nameOf: ({ name }) => names.newName(name),
    find: (name) => behindAliases(names.project, names.future(name)),
  };
}
