import { looseName } from "../../project/layout.js";
import { directoriesAbove, fileNameOf, isUnder } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { opensNamespace } from "../../ruby/facts.js";
import { isWithin, lastSegment } from "../../ruby/names.js";
import type { Match, Rule } from "../finding.js";

export const pathMismatch: Rule = {
  code: "path-mismatch",
  severity: "bug",
  summary: "an autoloaded file that does not define the constant its path promises",
  *find(project: Project): Generator<Match> {
    const { index, layout } = project;
    if (layout.roots.length === 0) return;
    const setups = project.files.filter(({ facts }) =>
      facts.calls.some(({ name }) => /^(ignore|collapse|inflect|push_dir|for_gem\w*)$/.test(name)),
    );
    const setup = setups.map(({ text }) => text).join("\n");
    // What is done in code that renest cannot read out may explain a mismatch.
    const hasOwnInflector = /\.inflector\s*=(?!=)/.test(setup);
    const isListed = (path: string): boolean =>
      [path, ...directoriesAbove(path)].some(
        (each) =>
          new RegExp(`["'/]${fileNameOf(each).replace(/\W/g, ".")}["']`).test(setup) &&
          !layout.roots.some((root) => isUnder(root.path, each)),
      );

    // Where `lib` is only on the autoload path, nothing asks for the constants of its generators and tasks.
    const loadsAllOfLib = project.files.some(
      ({ path, text }) => path.includes("config/") && /^[^#]*(autoload_lib|eager_load_paths.*lib)/m.test(text),
    );
    const isNeverLoaded = (path: string): boolean =>
      /(^|\/)(test|spec)\/(.*\/)?\w*fixtures\//.test(path) ||
      (layout.apps.length > 0 && !loadsAllOfLib && /(^|\/)lib\/(generators|tasks|templates)\//.test(path));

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
        (/\.ignore\b/.test(setup) && isListed(file.path))
      )
        continue;

      const scopes = defined.filter(
        ({ definition, name }) => opensNamespace(definition) && !isWithin(promised.name, name),
      );
      const found = alike ?? scopes.find(({ name }) => lastSegment(name) === lastSegment(promised.name)) ?? scopes[0];
      const inflection = `Tell the autoloader: inflector.inflect("${fileNameOf(file.path).slice(0, -3)}" => "${alike?.definition.name}")`;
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
