import { directoryOf } from "../../project/paths.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { expressionAt, type Expression } from "../../query/expressions/expression.js";
import { callOf } from "../../query/expressions/shape.js";
import { usesOf } from "../../query/expressions/uses.js";
import { mayStartLiteral } from "../../query/file-filters.js";
import type { Literal } from "../../query/literal.js";
import { withRails } from "../../rules/conditions.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { controllersOf } from "../routing/controllers.js";
import { viewsOf, type Views } from "./views.js";

const RENDERS =
  /^(render|render_to_string|render_to_body|render_template|assert_template|partial!|partial|layout|extends)$/;
const NAMES_TEMPLATE = /^(partial|template|layout|spacer_template|template_path)$/;
const TAKES_URL_OR_FILE = /^(get|post|put|patch|delete|match|visit|require\w*)$/;

/** Follows the paths given to `render` and `layout`, and lists other strings that spell a moved one. */
export const renderPaths: BuiltInRule = {
  name: "render-paths",
  why: "this template has moved",
  mirrors: "actionview: lib/action_view/lookup_context.rb, normalize_name",
  appliesTo: withRails(),
  // A controller and its views share their paths, and that rule knows which literals mean the controller.
  after: ["controller-options", "view-specs"],

  follow(names, query, out): void {
    const views = viewsOf(names);
    const folders = controllersOf(names).moving.map(({ path }) => path);
    const templates = [...views.all.values()].flatMap(({ name, change }) =>
      change ? [name, name.replace(/^layouts\//, "")] : [],
    );
    const maySpellPath = mayStartLiteral([...folders.map((folder) => `${folder}/`), ...templates]);
    const maySpellFolder = mayStartLiteral([...folders, ...templates.map(directoryOf)]);
    const isChosen = (file: SourceFile): boolean =>
      maySpellPath(file) || (file.text.includes("template_path") && maySpellFolder(file));
    for (const literal of query.literals(isChosen)) {
      const { file, value, key } = literal;
      const isPathLike = value.text.includes("/") || key === "template_path" || namesLayout(literal);
      if (isPathLike && literal.flow.into !== "key" && !out.isClaimed(file.path, value.textStart))
        followPath(views, out, literal);
    }
  },
};

function followPath(views: Views, out: RuleOutput, literal: Literal): void {
  const { file, value, key, isPrefix } = literal;
  const slash = value.text.startsWith("/") ? "/" : "";
  const written = value.text.slice(slash.length);
  const moved =
    isPrefix || key === "template_path"
      ? views.movedFolder(written, isPrefix)
      : views.movedTemplate(written, namesLayout(literal));
  if (!moved?.change) return;
  if (isGiven(literal) || isGivenByVariable(literal)) out.editText(moved.change, file, value, slash + moved.to);
  else if (!slash && !TAKES_URL_OR_FILE.test(literal.call?.name ?? "")) {
    const message = `"${written}" may be the path of a template, which becomes "${moved.to}".`;
    out.review(moved.change, literal.place, "mention", message, "Update it if it is passed to `render` or `layout`.");
  }
}

function namesLayout({ call, key }: Literal): boolean {
  return call?.name === "layout" || key === "layout";
}

/** Whether Rails takes the literal for a template. A symbol given to `layout` names a method. */
function isGiven({ value, key, call }: Literal): boolean {
  if (key !== undefined) return NAMES_TEMPLATE.test(key);
  return RENDERS.test(call?.name ?? "") && (value.kind === "string" || call?.name !== "layout");
}

/** Whether it goes into a local variable that is used for nothing but to name a template. */
function isGivenByVariable({ file, span, value, flow }: Literal): boolean {
  const expression = flow.into === "assignment" && value.kind === "string" ? expressionAt(file, span) : undefined;
  const [use, ...others] = expression ? usesOf(expression) : [];
  if (use?.as !== "variable" || use.isShared || others.length > 0) return false;
  return use.reads.length > 0 && use.reads.every(onlyNamesTemplate);
}

function onlyNamesTemplate(read: Expression): boolean {
  const uses = usesOf(read);
  return (
    uses.length > 0 &&
    uses.every((use) =>
      use.as === "option"
        ? /^(partial|template|spacer_template)$/.test(use.key ?? "")
        : use.as === "argument" && use.position === 0 && RENDERS.test(callOf(use.call)?.name ?? ""),
    )
  );
}
