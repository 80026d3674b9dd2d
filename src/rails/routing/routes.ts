import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { Literal } from "../../query/literal.js";
import { withRails } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { controllersOf } from "./controllers.js";
import { RouteEditor } from "./route-editor.js";
import { RouteReader } from "./route-tree.js";

/** Keeps every URL and route helper, by telling the router where the controllers went. */
export const routes: BuiltInRule = {
  name: "routes",
  why: "URLs and route helpers stay as they are, and reach the renamed controller",
  mirrors: "actionpack: lib/action_dispatch/routing/mapper.rb, add_controller_module",
  appliesTo: withRails(),

  follow(names, query, out): void {
    const { project } = names;
    const { inflector } = project.layout;
    if (controllersOf(names).moving.length === 0) return;
    const files = project.files.filter(drawsRoutes);
    const reader = new RouteReader(query);
    const read = files.map((file) => ({ file, nodes: reader.readFile(file) }));
    const editor = new RouteEditor(names, out);
    for (const { file, nodes } of read.filter((each) => !reader.drawn.has(each.file))) {
      const namespace = engineNamespace(project, file);
      editor.edit(nodes, inflector.underscore(namespace), inflector.underscore(names.newName(namespace)));
    }
    for (const literal of files.flatMap((file) => query.in(file)?.literals() ?? []))
      reviewEndpoint(names, out, literal);
  },
};

export function drawsRoutes({ path, text }: SourceFile): boolean {
  return /(^|\/)config\/routes(\/.*)?\.rb$/.test(path) || /\broutes\.(draw|append|prepend)\b/.test(text);
}

/** The namespace that an isolated engine puts all of its routes into. Empty for an app. */
function engineNamespace(project: Project, { text }: SourceFile): string {
  const engine = /([\w:]+)\.routes\.draw/.exec(text)?.[1];
  const constant = engine ? project.index.resolvePath(engine).constant : undefined;
  return (constant && RailsClasses.of(project).isolatedNamespace(constant)?.name) ?? "";
}

/** Lists an endpoint such as `"staff/#{kind}#index"` if controllers leave that module. */
function reviewEndpoint(names: FrozenNames, out: RuleOutput, { file, span }: Literal): void {
  const prefix = /^"\/?([\w/]+)\/#\{.*#\w/.exec(file.text.slice(span.start, span.end))?.[1];
  const change = prefix && controllersOf(names).leaving(prefix);
  if (!change) return;
  const message = `This route builds the name of a controller in ${prefix}/ at run time.`;
  const place = { path: file.path, offset: span.start };
  out.review(change, place, "computed-name", message, "Point it at the controllers' new module.");
}
