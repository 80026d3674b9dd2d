import type { Project } from "../../project/project.js";
import { isCompact, ReferenceFlag } from "../../ruby/facts/facts.js";
import { segmentsOf } from "../../ruby/names.js";
import type { Check, Match } from "../finding.js";
import { scopeIfNested } from "../nested-scope.js";
import { mayBeOutside } from "../outside-names.js";

const NOT_A_PLAIN_LOOKUP = ReferenceFlag.guarded | ReferenceFlag.viaSelf | ReferenceFlag.viaExpression;

export const unreachableConstant: Check = {
  code: "unreachable-constant",
  *find(project: Project): Generator<Match> {
    const { index } = project;
    for (const file of project.files) {
      const hides = file.facts.definitions.some(
        (definition) => isCompact(definition) || definition.form === "singleton",
      );
      // The classic autoloader searches the namespaces by name when a lookup fails.
      if (!hides || project.layout.appOf(file.path)?.classic) continue;
      for (const reference of file.facts.references) {
        if (reference.flags & NOT_A_PLAIN_LOOKUP || reference.path.startsWith("::")) continue;
        const { steps, doubts } = index.resolve(file, reference);
        if (steps.length > 0 || doubts.length > 0) continue;

        const { attached } = index.scope(file, reference.scope).constant;
        const ifNested = index.lookup.resolve(
          reference.path,
          scopeIfNested(index, file, reference),
          index.momentOf(file, reference),
        ).constant;
        const meant = ifNested ?? (attached && index.lookup.resolveIn(attached, reference.path).constant);
        if (!meant || meant.origin === "unseen" || mayBeOutside(project, segmentsOf(reference.path)[0] ?? "")) continue;
        yield {
          place: { path: file.path, offset: reference.start },
          subject: reference.path,
          message: `Ruby will not find ${reference.path} here, and raises a NameError: ${ifNested ? "the compact form" : "`class << self`"} hides ${meant.name}.`,
          remedy: `Write ${meant.name}.`,
        };
      }
    }
  },
};
