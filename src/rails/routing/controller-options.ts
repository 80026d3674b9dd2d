import { directoryOf, joinPath } from "../../project/paths.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { mayStartLiteral } from "../../query/file-filters.js";
import type { Flow } from "../../query/flow.js";
import type { Literal } from "../../query/literal.js";
import { withRails } from "../../rules/conditions.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { controllersOf, type Controllers, type Renderer } from "./controllers.js";

/** How `url_for` reads `controller:`: it takes the place of as many parts of the current controller's path. */
function resolve(written: string, current: string | undefined): string {
  if (written.startsWith("/")) return written.slice(1);
  return joinPath(...(current ?? "").split("/").slice(0, -written.split("/").length), written);
}

const READS_PATH = /controller_path|(params|parameters)\[.controller.?\]/;
const TESTS_PART = /\b(starts?_with|ends?_with|match|split|sub|gsub)\b|=~|controller(_path|.?\])\.include\?/;

const NAMES_CONTROLLER = /controller(:|["']?\s*=>|_name|_path|["']?\])/;
/** Code that is longer than this is a block or a list, whose words say nothing about one literal in it. */
const MAX_USE_LENGTH = 400;

/** Follows `controller:` in `url_for` and its kin, and comparisons with the current controller's path. */
export const controllerOptions: BuiltInRule = {
  name: "controller-options",
  mirrors: "actionpack: lib/action_dispatch/routing/route_set.rb, use_relative_controller!",
  appliesTo: withRails(),
  // These claim the literals that they know to be something else.
  after: ["routes", "association-options", "helper-calls"],

  follow(names, query, out): void {
    const controllers = controllersOf(names);
    const paths = controllers.moving.map(({ path }) => path);
    if (paths.length === 0) return;
    const maySpellPath = mayStartLiteral(paths.flatMap((path) => [`${path}/`, `${path}#`]));
    for (const literal of query.literals((file) => NAMES_CONTROLLER.test(file.text) || maySpellPath(file))) {
      const { file, value, key, flow, isPrefix } = literal;
      if (flow.into === "key" || isRoute(literal) || isStimulus(flow) || out.isClaimed(file.path, value.textStart))
        continue;
      if (key === "controller" && !isPrefix) followOption(out, controllers, literal);
      else if (!followPath(out, controllers, literal)) reviewPart(out, controllers, literal);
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

/** The code of the comparison or call that uses a literal, or for a `when` the code after `case`. */
function useOf({ file, flow }: Literal): string {
  const user =
    flow.into === "when"
      ? flow.subject
      : flow.into === "operator"
        ? flow.expression
        : "call" in flow
          ? flow.call
          : undefined;
  return user && user.end - user.start < MAX_USE_LENGTH ? file.text.slice(user.start, user.end) : "";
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

/** Follows a whole path that is compared with the current one, and `"staff/items#index"`. Tells whether it did. */
function followPath(out: RuleOutput, controllers: Controllers, literal: Literal): boolean {
  const { file, value, isPrefix } = literal;
  const [, path, action = ""] = /^(\w[\w/]*)(#\w+)?$/.exec(value.text) ?? [];
  const moved = path && !isPrefix && controllers.at(path)?.path === path ? controllers.moved(path) : undefined;
  if (!moved) return false;
  const use = useOf(literal);
  const isMeant = action
    ? path?.includes("/") || literal.call?.name === "route_to"
    : READS_PATH.test(use) && !TESTS_PART.test(use);
  if (!isMeant) return false;
  out.editText(moved.change, file, value, moved.to + action);
  return true;
}

/** Lists what may be a controller's name or a part of its path. */
function reviewPart(out: RuleOutput, controllers: Controllers, literal: Literal): void {
  const { key, isPrefix } = literal;
  const { text } = literal.value;
  const use = useOf(literal);
  // A list of paths may be compared with the current one anywhere.
  const isListed = key === undefined && !isPrefix && /^\w+\//.test(text) && controllers.at(text) && !literal.call;
  const isPath = key === "controller" || READS_PATH.test(use) || isListed;
  const change = isPath
    ? controllers.leaving(isPrefix ? directoryOf(text) : text)
    : /controller_name/.test(use)
      ? controllers.losingName(text)
      : undefined;
  if (!change) return;
  const message = `"${text}" may stand for a controller whose path changes.`;
  const remedy = "Compare it with the controller's new path.";
  out.review(change, literal.place, "computed-name", message, remedy);
}

/** The controller under which a controller's or a view's own code most likely runs. */
function currentController(file: SourceFile, controllers: Controllers): Renderer | undefined {
  const own = /(?:^|\/)app\/controllers\/(.*)_controller\.rb$/.exec(file.path)?.[1];
  const view = /(?:^|\/)app\/views\/(.*)$/.exec(file.path)?.[1];
  const path = own ?? (view && directoryOf(view));
  if (!path) return undefined;
  return controllers.at(path) ?? (path.includes("/") ? controllers.inFolder(directoryOf(path))[0] : undefined);
}
