import { findInAncestors } from "../../project/bodies.js";
import { directoryOf } from "../../project/paths.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { constantAt } from "../../project/sites.js";
import { mayStartLiteral } from "../../query/file-filters.js";
import type { Flow } from "../../query/flow.js";
import type { Literal } from "../../query/literal.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { withRails } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { takesColumns } from "../records/table-columns.js";
import { reviewComputedControllers } from "./computed-controllers.js";
import { controllersOf, type Controllers, type Renderer } from "./controllers.js";
import { anchorSharedLink, resolve } from "./relative-links.js";

const NAMES_CONTROLLER = /controller(:|["']?\s*=>)/;
const MAKES_LINK = /url|link|path|rout|redirect/i;

/** Follows `controller:` in `url_for` and its kin, and endpoints such as `"staff/items#index"`. */
export const controllerOptions: BuiltInRule = {
  name: "controller-options",
  why: "this link still has to reach the same controller",
  mirrors: "actionpack: lib/action_dispatch/routing/route_set.rb, use_relative_controller!",
  appliesTo: withRails(),
  // These claim the literals that they know to be something else.
  after: ["routes", "association-options", "helper-calls"],

  follow(names, query, out): void {
    const controllers = controllersOf(names);
    const paths = controllers.moving.map(({ path }) => path);
    if (paths.length === 0) return;
    reviewComputedControllers(query, out, controllers);
    const maySpellPath = mayStartLiteral(paths.flatMap((path) => [`${path}/`, `${path}#`]));
    for (const literal of query.literals((file) => NAMES_CONTROLLER.test(file.text) || maySpellPath(file))) {
      const { file, value, key, flow, isPrefix } = literal;
      if (flow.into === "key" || isRoute(literal) || isStimulus(flow) || out.isClaimed(file.path, value.textStart))
        continue;
      if (key === "controller" && isColumn(names, literal)) continue;
      if (key === "controller" && makesNoLink(names, literal)) reviewPath(out, controllers, literal);
      else if (key !== "controller" || isPrefix) {
        if (!followEndpoint(out, controllers, literal)) reviewPath(out, controllers, literal);
      } else if (!anchorSharedLink(names, out, literal)) followOption(out, controllers, literal);
    }
  },
};

/** The router's own calls have their own rule. What is left in its files is the hash of a `direct`. */
function isRoute({ file, call }: Literal): boolean {
  return /(^|\/)config\/routes/.test(file.path) && call !== undefined && !["url_for", "route_for"].includes(call.name);
}

/** As in `data: { controller: "menu" }`. */
function isStimulus(flow: Flow): boolean {
  return flow.into === "option" && flow.next.into === "option" && flow.next.key === "data";
}

/** As in `where(controller: "items")`. */
function isColumn({ project }: FrozenNames, { call, file }: Literal): boolean {
  const receiver =
    call?.name === "new" && call.receiver?.kind === "constant"
      ? project.index.resolvePath(call.receiver.path).constant
      : undefined;
  const buildsRecord = receiver
    ? RailsClasses.of(project).isRecord(receiver)
    : call?.name === "build" && !/routes/.test(file.path);
  return buildsRecord || takesColumns(call?.name ?? "");
}

/** Whether it is given to a class of the project whose code shows no sign of making a URL. */
function makesNoLink({ project }: FrozenNames, { call, file }: Literal): boolean {
  const isCallOfClass = call?.receiver?.kind === "constant" && call.name !== "new";
  const receiver = isCallOfClass ? constantAt(project, file, call.receiver) : undefined;
  return receiver?.origin === "project" && findInAncestors(project, receiver, MAKES_LINK) === undefined;
}

function followOption(out: RuleOutput, controllers: Controllers, { file, value }: Literal): void {
  const current = currentController(file, controllers);
  const path = [resolve(value.text, current?.path), resolve(value.text, undefined)].find((each) =>
    controllers.at(each),
  );
  if (path === undefined) return;
  const moved = controllers.moved(path);
  const wanted = moved?.to ?? path;
  const change = moved?.change ?? current?.change;
  const from = path === resolve(value.text, current?.path) ? current?.newPath : undefined;
  if (!change || resolve(value.text, from) === wanted) return;
  const shortened = wanted.split("/").slice(-value.text.split("/").length).join("/");
  const spellings = value.text.startsWith("/") ? [] : [shortened, wanted];
  out.editText(change, file, value, spellings.find((each) => resolve(each, from) === wanted) ?? `/${wanted}`);
}

/** Follows `"staff/items#index"`, or lists it. Tells whether it is such a text. */
function followEndpoint(out: RuleOutput, controllers: Controllers, literal: Literal): boolean {
  const { file, value, isPrefix, call } = literal;
  const [, path, action = ""] = /^(\w[\w/]*)(#\w+)$/.exec(value.text) ?? [];
  const moved = path && !isPrefix && controllers.at(path)?.path === path ? controllers.moved(path) : undefined;
  if (!moved) return false;
  // A single word may also be a `controller_name`, which can stay as it is.
  const isPath =
    path?.includes("/") || call?.name === "route_to" || (isTestPath(file.path) && /rout(e|ing)/.test(file.path));
  const message = `"${value.text}" may name an action of the controller whose path becomes "${moved.to}".`;
  if (isPath) out.editText(moved.change, file, value, moved.to + action);
  else out.review(moved.change, literal.place, "mention", message, "If so, give it the new path.", "maybe");
  return true;
}

/** Lists a `controller:` that is partly computed, and a path in a list, which may be compared with the current one anywhere. */
function reviewPath(out: RuleOutput, controllers: Controllers, literal: Literal): void {
  const {
    key,
    isPrefix,
    value: { text },
  } = literal;
  const isListed = key === undefined && !isPrefix && /^\w+\//.test(text) && controllers.at(text) && !literal.call;
  const change =
    key === "controller" || isListed ? controllers.leaving(isPrefix ? directoryOf(text) : text) : undefined;
  const message = `"${text}" may refer to a controller whose path changes.`;
  if (change) out.review(change, literal.place, "computed-name", message, "Compare it with the controller's new path.");
}

/** The controller under which a controller's or a view's own code most likely runs. */
function currentController(file: SourceFile, controllers: Controllers): Renderer | undefined {
  const own = /(?:^|\/)app\/controllers\/(.*)_controller\.rb$/.exec(file.path)?.[1];
  const view = /(?:^|\/)app\/views\/(.*)$/.exec(file.path)?.[1];
  const path = own ?? (view && directoryOf(view));
  if (!path) return undefined;
  return controllers.at(path) ?? (path.includes("/") ? controllers.inFolder(directoryOf(path))[0] : undefined);
}
