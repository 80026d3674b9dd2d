import type { Project } from "../../project/project.js";
import { opensNamespace } from "../../ruby/facts/facts.js";
import type { Check, Match } from "../finding.js";

export const classInBlock: Check = {
  code: "class-in-block",
  *find(project: Project): Generator<Match> {
    for (const { path, facts } of project.files) {
      for (const definition of facts.definitions) {
        const { inBuilder, form, name, owner, start } = definition;
        if (!inBuilder || !opensNamespace(definition) || owner) continue;
        const landed = project.index.constantOf(definition)?.name ?? name;
        const message = `The block of ${inBuilder} is not a namespace, so this defines ${landed} outside the new class or module, and every run of the block shares it.`;
        yield {
          place: { path, offset: start },
          subject: landed,
          message,
          remedy: `Write \`${form} self::${name}\`, or define the outer class or module with the \`class\` or \`module\` keyword.`,
        };
      }
    }
  },
};
