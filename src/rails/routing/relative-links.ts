import type { Constant } from "../../constants/constant.js";
import { findInAncestors } from "../../project/bodies.js";
import { heirsOf } from "../../project/heirs.js";
import { directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { Flow } from "../../query/flow.js";
import type { Literal } from "../../query/literal.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { escapeRegExp } from "../../ruby/regexps.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { memoized } from "../../support/memo.js";
import { controllersOf, type Renderer } from "./controllers.js";

/** How `url_for` reads `controller:`: it takes the place of as many parts of the current controller's path. */
export function resolve(written: string, current: string | undefined): string {
  if (written.startsWith("/")) return written.slice(1);
  return joinPath(...(current ?? "").split("/").slice(0, -written.split("/").length), written);
}

const MAKES_URL =
  /^(url_for|link_to(_if|_unless|_unless_current)?|button_to|redirect_(to|back|back_or_to)|form_(tag|with|for)|current_page\?|auto_discovery_link_tag)$/;

/**
 * Code that many controllers run, such as a layout, takes `controller: "items"` from the namespace of whichever runs it.
 * Makes such a path absolute if a controller that changes its namespace would get it wrong. Tells whether it did.
 */
export function anchorSharedLink(names: FrozenNames, out: RuleOutput, literal: Literal): boolean {
  const { file, value, flow } = literal;
  const controllers = controllersOf(names);
  if (value.text.startsWith("/") || movers(names).length === 0) return false;
  const targetFrom = ({ path }: Renderer): Renderer | undefined => controllers.at(resolve(value.text, path));
  const lost = movers(names).find((each) => {
    const target = targetFrom(each);
    return target && resolve(value.text, each.newPath) !== target.newPath && mayRun(names, each, file);
  });
  const target = lost && targetFrom(lost);
  if (!lost?.change || !target) return false;

  const disagrees = (each: Renderer): boolean => (targetFrom(each) ?? target) !== target && mayRun(names, each, file);
  const makesUrl = endsInUrl(flow);
  if (makesUrl && !controllers.all.some(disagrees)) {
    out.editText(lost.change, file, value, `/${target.newPath}`);
    return true;
  }
  const message = `In ${names.newName(lost.constant.name)}, a URL with this \`controller:\` would lead to ${resolve(value.text, lost.newPath)}, not ${target.newPath}.`;
  const remedy = `If that controller builds a URL from this, write "/${target.newPath}" for that case.`;
  out.review(lost.change, literal.place, "computed-name", message, remedy, makesUrl ? "act" : "maybe");
  return false;
}

function endsInUrl(flow: Flow): boolean {
  if (flow.into === "option") return flow.key === "url" || endsInUrl(flow.next);
  if (!("call" in flow)) return false;
  return /^(reverse_)?merge$|^compact$/.test(flow.call.name)
    ? endsInUrl(flow.call.flow)
    : MAKES_URL.test(flow.call.name);
}

const movers = memoized((names: FrozenNames): Renderer[] =>
  controllersOf(names).moving.filter(
    ({ path, newPath, isMailer }) => !isMailer && directoryOf(path) !== directoryOf(newPath),
  ),
);

/** Whether code in this file, which is not the controller's own, may run while it serves a request. */
function mayRun(names: FrozenNames, { constant, isMailer }: Renderer, { path, facts }: SourceFile): boolean {
  const { project } = names;
  const controllers = controllersOf(names);
  if (isMailer || isTestPath(path)) return false;
  const isHeirOf = (owner: Renderer): boolean => heirsOf(project).subclassesOf(owner.constant).includes(constant);
  const view = /(?:^|\/)app\/views\/(.*?)\./.exec(path)?.[1];
  if (view !== undefined) {
    const owner = controllers.at(view.startsWith("layouts/") ? view.slice("layouts/".length) : directoryOf(view));
    if (!owner || isHeirOf(owner)) return true;
    const name = view.startsWith("layouts/") ? owner.path : joinPath(owner.path, fileNameOf(view).replace(/^_/, ""));
    return owner.constant !== constant && spells(names, constant, name);
  }
  if (!/(^|\/)app\/controllers\//.test(path)) return /(^|\/)(lib|app\/(helpers|components|decorators))\//.test(path);
  const ancestors = project.index.ancestors(constant).filter((each) => each !== constant);
  return facts.definitions.some((each) => ancestors.some((ancestor) => ancestor === project.index.constantOf(each)));
}

/** Whether a controller or one of its views names another's template. */
function spells(names: FrozenNames, controller: Constant, template: string): boolean {
  const { project } = names;
  const pattern = new RegExp(String.raw`["']/?${escapeRegExp(template)}["'.]`);
  const folder = `/views/${project.layout.inflector.underscore(controller.name.replace(/Controller$/, ""))}/`;
  return (
    findInAncestors(project, controller, pattern) !== undefined ||
    project.files.some(({ path, text }) => path.includes(folder) && pattern.test(text))
  );
}
