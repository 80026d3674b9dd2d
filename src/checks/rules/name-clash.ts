import { LOADED_BY_RAILS } from "../../constants/builtins.js";
import { builtinTable, type Project } from "../../project/project.js";
import { opensNamespace } from "../../ruby/facts/facts.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { lastSegment } from "../../ruby/names.js";
import { textOf } from "../../ruby/tree/values.js";
import type { Check, Match } from "../finding.js";

/** Who owns each top-level name that is loaded before the project's own code, and the table's entry for it. */
function takenNames(project: Project): Map<string, { owner: string; entry: string | undefined }> {
  const table = builtinTable();
  const isRails =
    project.layout.apps.some(({ root }) => project.has(`${root && `${root}/`}config/application.rb`)) &&
    !project.has("railties/railties.gemspec");
  const required = new Set(
    project.files.flatMap(({ facts }) =>
      facts.calls.flatMap(({ name, args }) => (name === "require" ? (textOf(args[0]) ?? []) : [])),
    ),
  );
  const taken = new Map<string, { owner: string; entry: string | undefined }>();
  for (const library of ["core", "stdlib", "rails"] as const) {
    for (const [key = "", target] of table[library].split(" ").map((entry) => entry.split("="))) {
      const file = key.toLowerCase();
      const isRequired = required.has(file) && !project.has(`${file}.rb`) && !project.has(`lib/${file}.rb`);
      const isLoaded =
        library === "core" || (library === "rails" ? isRails : (isRails && LOADED_BY_RAILS.test(key)) || isRequired);
      if (isLoaded)
        taken.set(key, { owner: library === "rails" ? "Rails" : "Ruby", entry: table.modules[target ?? key] });
    }
  }
  return taken;
}

export const nameClash: Check = {
  code: "name-clash",
  *find(project: Project): Generator<Match> {
    const { index, layout } = project;
    const taken = takenNames(project);
    for (const file of project.files.filter(
      ({ path }) => /(^|\/)config\/application\.rb$/.test(path) && !isTestPath(path),
    )) {
      const application = file.facts.definitions.find(({ base }) => base?.endsWith("Rails::Application"));
      const name = application && index.constantOf(application)?.namespace?.name;
      if (name && !taken.has(name)) taken.set(name, { owner: `the application, in ${file.path}`, entry: "module|" });
    }

    for (const file of project.files) {
      for (const definition of file.facts.definitions) {
        const rival =
          opensNamespace(definition) && definition.position === "body" ? taken.get(definition.name) : undefined;
        if (!rival || index.constantOf(definition)?.namespace !== index.root) continue;
        const [kind, superclass] = rival.entry?.split("|") ?? [];
        const { name, base, form } = definition;
        const differs =
          kind !== form || (base !== undefined && base !== "?" && lastSegment(base) !== lastSegment(superclass ?? ""));
        // An autoloader never loads the file of a constant that exists already.
        const isNeverLoaded =
          layout.autoloaded(file.path)?.name === name &&
          !/^the app/.test(rival.owner) &&
          !/(^|\/)lib\//.test(file.path);
        if (!differs && !isNeverLoaded) continue;
        const outcome =
          layout.autoloaded(file.path)?.name === name
            ? "so the autoloader never loads this file, and the name means that other constant"
            : "so loading this raises a TypeError";
        yield {
          place: { path: file.path, offset: definition.start },
          subject: name,
          message: `${name} is already a ${kind ?? "constant"} of ${rival.owner}, ${outcome}.`,
          remedy: "Give it another name, or move it into a namespace of your own.",
        };
      }
    }
  },
};
