import type { Project } from "../../project/project.js";
import { isWithin } from "../../ruby/names.js";
import type { NamePair } from "../../rules/rule.js";

/** Whether a class that is named after a renamed one can go along: all of it may be changed, and its new name is free. */
export function canFollow(project: Project, { from, to }: NamePair, belongsIn: (path: string) => boolean): boolean {
  const sites = project.index.get(from)?.definitions ?? [];
  return (
    sites.length > 0 &&
    sites.every(({ file }) => !file.gem && project.isWritable(file.path) && belongsIn(file.path)) &&
    !project.index.get(to) &&
    !isWithin(to, from)
  );
}
