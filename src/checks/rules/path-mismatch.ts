import { looseName } from "../../project/autoload/layout.js";
import { directoryOf, fileNameOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { opensNamespace } from "../../ruby/facts/facts.js";
import { isWithin, lastSegment } from "../../ruby/names.js";
import type { Check, Match } from "../finding.js";
import { isLoadedOtherwise, mayBeExempt } from "../other-loading.js";

export const pathMismatch: Check = {
  code: "path-mismatch",
  *find(project: Project): Generator<Match> {
    const { index, layout } = project;
    if (layout.roots.length === 0) return;
    const setups = project.files.filter(({ facts }) =>
      facts.calls.some(({ name }) => /^(ignore|collapse|inflect|push_dir|for_gem\w*)$/.test(name)),
    );
    const setup = setups.map(({ text }) => text).join("\n");
    // An inflector or setting that renest cannot evaluate may explain a mismatch.
    const hasOwnInflector = /\.inflector\s*=(?!=)/.test(setup);
    const isNeverLoaded = (path: string): boolean =>
      /(^|\/)(test|spec)\/(.*\/)?\w*fixtures\/|(^|\/)generators\/(.*\/)?templates\/(.*\/)?app\//.test(path) ||
      // Where `lib` is only on the autoload path, nothing asks for the constants of its generators and tasks.
      (/(^|\/)lib\/(generators|tasks|templates)\//.test(path) && layout.loadingOf(path) === "on-demand");

    for (const file of project.files) {
      const promised = file.problem ? undefined : layout.autoloaded(file.path);
      if (
        !promised ||
        isNeverLoaded(file.path) ||
        promised.root.classic ||
        setups.includes(file) ||
        file.facts.computedNames.length > 0
      )
        continue;
      const defined = file.facts.definitions.flatMap((definition) =>
        definition.name ? { definition, name: index.constantOf(definition)?.name ?? "" } : [],
      );
      if (defined.some(({ name }) => name === promised.name)) continue;
      const alike = defined.find(({ name }) => looseName(name) === looseName(promised.name));
      const isGemVersion = alike?.definition.name === "VERSION" && setup.includes("for_gem");
      const isRequiredOnward =
        index.get(promised.name)?.definitions.length && file.facts.calls.some(({ name }) => name.startsWith("require"));
      if (
        (alike && hasOwnInflector) ||
        isGemVersion ||
        isRequiredOnward ||
        isLoadedOtherwise(project, file.path, promised.name) ||
        mayBeExempt(project, file.path)
      )
        continue;

      const scopes = defined.filter(
        ({ definition, name }) => opensNamespace(definition) && !isWithin(promised.name, name),
      );
      const found = alike ?? scopes.find(({ name }) => lastSegment(name) === lastSegment(promised.name)) ?? scopes[0];
      const stem = layout.isNamespaceFile(file.path) ? directoryOf(file.path) : file.path.slice(0, -".rb".length);
      const inflection = `Tell the autoloader: inflector.inflect("${fileNameOf(stem)}" => "${alike?.definition.name}")`;
      yield {
        place: { path: file.path, offset: found?.definition.start ?? 0 },
        subject: promised.name,
        message: `The autoloader expects ${promised.name} from this file, which defines ${found?.name ?? "no such constant"}. Zeitwerk raises a NameError when it loads the file.`,
        remedy: alike
          ? inflection
          : found
            ? `Move the file to where ${found.name} belongs, or call it ${promised.name}.`
            : "Move the file out of the autoloaded folders, or have the loader ignore it.",
      };
    }
  },
};
