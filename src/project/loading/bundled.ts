import { posix } from "node:path";
import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { isText, readValue } from "../../ruby/tree/values.js";
import { joinPath } from "../paths.js";
import type { Project } from "../project.js";
import type { SourceFile } from "../reading/source-file.js";
import { Code } from "./code.js";

/** The project's files that `Bundler.require` loads in every environment: those of the Gemfile's `path:` gems. */
export function bundledFiles(project: Project, appRoot: string): SourceFile[] {
  const gemfile = project.file(joinPath(appRoot, "Gemfile")) ?? project.file(joinPath(appRoot, "gems.rb"));
  const code = gemfile?.text.includes("path") ? Code.of(gemfile) : undefined;
  if (!code) return [];
  return code.callsOf("gem").flatMap((call) => {
    const found = entriesOf(code, call).map((path) => project.file(posix.join(appRoot, path)));
    return found.find((file) => file !== undefined) ?? [];
  });
}

/** The paths at which Bundler looks for a gem's first file. */
function entriesOf(code: Code, call: SyntaxNode): string[] {
  const textOf = (node: SyntaxNode | undefined): string | undefined => {
    const value = node && readValue(node, code.file.text);
    return isText(value) ? value.text : undefined;
  };
  const [first, ...rest] = code.argumentsOf(call);
  const options = new Map(rest.map((pair) => [textOf(field(pair, "key")), field(pair, "value")]));
  // Any block but that of `path`, and any condition, may leave the gem out.
  const holder = code.around(call, /^(call|if|unless|case|(if|unless)_modifier)$/);
  const shared = holder?.type === "call" && code.methodName(holder) === "path" ? holder : undefined;
  const [name, folder] = [textOf(first), textOf(options.get("path") ?? (shared && code.argumentsOf(shared)[0]))];
  const isLimited = [...options.keys()].some((key) => /^(groups?|platforms?|install_if)$/.test(key ?? ""));
  if (!name || !folder || holder !== shared || isLimited) return [];
  const required = options.get("require");
  const features = required && required.type !== "true" ? [textOf(required)] : [name, name.replaceAll("-", "/")];
  return features.flatMap((feature) =>
    feature ? [`${folder}/lib/${feature}.rb`, `${folder}/${name}/lib/${feature}.rb`] : [],
  );
}
