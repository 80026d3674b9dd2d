import { posix } from "node:path";
import { memoized } from "../../support/memo.js";
import { yaml } from "../../support/yaml.js";
import { directoryOf } from "../paths.js";
import type { Project } from "../project.js";
import type { Form } from "./config.js";

const COP = "Style/ClassAndModuleChildren";

const copSettings = memoized((project: Project) => readCop(project, ".rubocop.yml", new Set()));

/** The form for a rename that is given none: the configured one, else compact if RuboCop enforces that, else nested. */
export function defaultForm(project: Project, kind: "class" | "module"): Form {
  const { form } = project.surroundings.config;
  if (form) return form;
  const settings = copSettings(project);
  const style =
    settings[kind === "class" ? "EnforcedStyleForClasses" : "EnforcedStyleForModules"] ?? settings.EnforcedStyle;
  return style === "compact" && settings.Enabled !== false ? "compact" : "nested";
}

/** The cop's settings in a file, over those of the project's files that it inherits from. */
function readCop(project: Project, path: string, seen: Set<string>): Record<string, unknown> {
  const text = seen.has(path) ? undefined : project.textFile(path)?.text;
  seen.add(path);
  if (!text || !/ClassAndModuleChildren|inherit_from/.test(text)) return {};
  // RuboCop runs the file through ERB, and a file that it cannot read is its own affair to report.
  const document = yaml().parseDocument(text.replace(/<%[^]*?%>/g, ""), {
    uniqueKeys: false,
    merge: true,
    logLevel: "silent",
  });
  const valueOf = (key: string): unknown => {
    const node = yaml().isMap(document.contents) ? document.get(key) : undefined;
    try {
      return yaml().isNode(node) ? node.toJS(document) : node;
    } catch {
      return undefined;
    }
  };
  const inherited = [valueOf("inherit_from")]
    .flat()
    .flatMap((parent) =>
      typeof parent === "string" ? readCop(project, posix.join(directoryOf(path), parent), seen) : [],
    );
  return Object.assign({}, ...inherited, valueOf(COP) ?? valueOf("ClassAndModuleChildren")) as Record<string, unknown>;
}
