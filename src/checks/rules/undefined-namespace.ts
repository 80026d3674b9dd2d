import type { Project } from "../../project/project.js";
import { isCompact, ReferenceFlag } from "../../ruby/facts/facts.js";
import type { Check, Match } from "../finding.js";
import { mayBeOutside } from "../outside-names.js";

export const undefinedNamespace: Check = {
  code: "undefined-namespace",
  *find(project: Project): Generator<Match> {
    const { index } = project;
    for (const file of project.files) {
      for (const definition of file.facts.definitions) {
        const { owner, pathStart, start, name } = definition;
        if (!isCompact(definition) || owner?.is !== "constant") continue;
        const { steps, doubts } = index.resolvePath(owner.path, index.scope(file, definition.scope));
        const missing = steps.find(({ origin }) => origin === "unseen");
        const outer = missing?.namespace;
        if (!missing || !outer || doubts.length > 0) continue;
        const isGuarded = file.facts.references.some(
          (reference) => reference.start === pathStart && reference.flags & ReferenceFlag.guarded,
        );
        const isHidden =
          outer === index.root
            ? mayBeOutside(project, missing.key)
            : outer.hasUnseenMembers ||
              outer.computedNames !== undefined ||
              (outer.origin !== "project" && outer.origin !== "directory") ||
              mayBeOutside(project, steps[0]?.key ?? "");
        // A file that could not be read, or a loader that renest does not know, may define it.
        const folder = project.layout.inflector.underscore(missing.key);
        const isElsewhere =
          project.layout.roots.length > 0 &&
          `/${file.path}`.includes(`/${folder}/`) &&
          !project.layout.autoloaded(file.path);
        if (
          isGuarded ||
          isHidden ||
          isElsewhere ||
          project.files.some(({ problem, text }) => problem && text.includes(missing.key))
        )
          continue;
        yield {
          place: { path: file.path, offset: start },
          subject: `${owner.path}::${name}`,
          message: `Nothing defines ${missing.name}, so loading ${owner.path}::${name} raises a NameError.`,
          remedy: `Define ${missing.name}, or nest the definition: renest nest --assume ${missing.name}=module`,
        };
      }
    }
  },
};
