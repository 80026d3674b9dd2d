import { wrap, wrappersFor } from "../../../changes/wrappers.js";
import type { Constant } from "../../../constants/constant.js";
import { isCompact } from "../../../ruby/facts/facts.js";
import { groupBy } from "../../../support/collections.js";
import type { Renaming } from "../../renaming.js";

/**
 * A module that only a folder made is gone once the folder's files have moved. What is left in it elsewhere, such
 * as a stand-in class in an old migration, is nested, so that it defines the module by itself.
 */
export function nestWhatIsLeftBehind(renaming: Renaming): void {
  const { project } = renaming;
  const isAutoloaded = ({ definitions, hasDirectory, name }: Constant): boolean =>
    hasDirectory || definitions.some(({ file }) => project.layout.autoloaded(file.path)?.name === name);
  for (const [namespace, [first]] of groupBy(renaming.names.direct, ({ constant }) => constant.namespace)) {
    if (!first || !namespace?.hasDirectory || renaming.names.of(namespace) || namespace.hasUnseenMembers) continue;
    const staying = namespace.members().filter((member) => !renaming.names.of(member));
    const hasOwnFile = namespace.definitions.some(
      ({ file }) => project.layout.autoloaded(file.path)?.name === namespace.name,
    );
    if (hasOwnFile || staying.some(isAutoloaded)) continue;
    for (const site of staying.flatMap(({ definitions }) => definitions)) {
      const { definition } = site;
      const file = isCompact(definition) ? project.file(site.file.path) : undefined;
      const wrappers = file && wrappersFor(project, file, definition);
      if (!file || !wrappers || "cause" in wrappers) continue;
      const { edits, shifts } = wrap(file, [{ definition, wrappers }]);
      renaming.edit(first.change, file.path, { start: definition.pathStart, end: definition.nameStart }, "");
      renaming.grow(first.change).edits.push(...edits);
      renaming.grow(first.change).shifts.push(...shifts);
    }
  }
}
