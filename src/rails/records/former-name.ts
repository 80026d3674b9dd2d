import { dependsOn, isEnforced, packsOf } from "../../project/packs/packs.js";
import { directoriesAbove, directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { memoized } from "../../support/memo.js";

const PATH = "app/models/concerns/former_name.rb";

export const FORMER_NAME_HELPER = `# frozen_string_literal: true

# Forms, routes and translations go on knowing a renamed model by its former name.
module FormerName
  # Subclasses keep their own names. An engine's \`namespace\` is left out of param keys and routes.
  def self.keep_model_name(model, name, namespace = nil)
    former = ActiveModel::Name.new(model, namespace && Struct.new(:name).new(namespace), name)
    model.define_singleton_method(:model_name) { equal?(model) ? former : super() }
  end
end
`;

const gemRoots = memoized(
  ({ paths }: Project) => new Set(paths.filter((path) => path.endsWith(".gemspec")).map(directoryOf)),
);

/** The last words of the paths that are required while the app starts, when nothing can be autoloaded yet. */
const requiredEarly = memoized(({ files }: Project): Set<string> => {
  const early = files.filter(({ path }) => /(^|\/)(config|lib)\//.test(path) && !isTestPath(path));
  const required = early.flatMap(({ facts, text }) =>
    facts.calls.flatMap(({ name, start, end }) => (/^(require|load$)/.test(name) ? text.slice(start, end) : [])),
  );
  return new Set(required.flatMap((code) => /(\w+)(?:\.rb)?["')\s]*$/.exec(code)?.[1] ?? []));
});

const rubyFolders = memoized(({ files }: Project) => new Set(files.flatMap(({ path }) => directoriesAbove(path))));

const namesakes = memoized(({ index }: Project) => index.all().filter(({ key }) => key === "FormerName"));

/** Where the helper is for the models in this file. Nothing, if they may load without the app, as a gem's do. */
export function helperPathFor(project: Project, file: SourceFile, newPack?: string): string | undefined {
  const root = directoriesAbove(file.path).find(
    (each) => gemRoots(project).has(each) || project.has(joinPath(each, "config/application.rb")),
  );
  const isAutoloaded =
    /(^|\/)app\//.test(file.path) &&
    project.layout.autoloaded(file.path) !== undefined &&
    !requiredEarly(project).has(fileNameOf(file.path).replace(/\.rb$/, ""));
  if (root === undefined || gemRoots(project).has(root) || !isAutoloaded) return undefined;
  const path = joinPath(root, PATH);
  // Some apps keep their concerns in a module `Concerns`, and the folder then stands for that.
  if (rubyFolders(project).has(directoryOf(path)) && project.layout.autoloaded(path)?.name.includes("::"))
    return undefined;
  // The helper must not make an engine, or a pack that Packwerk checks, depend on the app around it.
  const packs = packsOf(project);
  const [pack, host] = [packs.of(newPack === undefined ? file.path : joinPath(newPack, "app")), packs.of(path)];
  const isApart =
    (isEnforced(pack, "dependencies") && !dependsOn(pack, host)) ||
    project.layout.apps.some((app) => app.root === newPack && app.kind === "engine");
  if (pack !== host && isApart) return undefined;
  const isOurs = project.file(path)?.text.includes("def self.keep_model_name") ?? false;
  return namesakes(project).length === Number(isOurs) && project.isWritable(path) ? path : undefined;
}
