import type { Renaming } from "../../changes/renaming.js";
import { directoryOf, joinPath } from "../../project/paths.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { Literal } from "../literals.js";
import type { Controllers, Renderer } from "./controllers.js";

/** How `url_for` reads `controller:`: it takes the place of as many parts of the current controller's path. */
function resolve(written: string, current: string | undefined): string {
  if (written.startsWith("/")) return written.slice(1);
  return joinPath(...(current ?? "").split("/").slice(0, -written.split("/").length), written);
}

const READS_PATH = /controller_path|(params|parameters)\[.controller.?\]/;
const TESTS_PART = /\b(starts?_with|ends?_with|match|split|sub|gsub)\b|=~|controller(_path|.?\])\.include\?/;

/** Follows `controller:` in `url_for` and its kin, and comparisons with the current controller's path. */
export function followControllerOptions(
  renaming: Renaming,
  controllers: Controllers,
  literals: readonly Literal[],
): void {
  for (const literal of literals) {
    const { file, value, key, outerKey, isPrefix, method } = literal;
    // The router's own calls have their own rules. What is left in its files is the hash of a `direct`.
    const isRoute = /(^|\/)config\/routes/.test(file.path) && !/^(url_for|route_for|)$/.test(method ?? "");
    if (isRoute || renaming.isClaimed(file.path, value.textStart)) continue;
    // `data: { controller: "x" }` is Stimulus.
    if (outerKey === "data") continue;
    if (key === "controller" && !isPrefix) followOption(renaming, controllers, literal);
    else if (!followPath(renaming, controllers, literal)) reviewPart(renaming, controllers, literal);
  }
}

function followOption(renaming: Renaming, controllers: Controllers, { file, value }: Literal): void {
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
  renaming.editText(change, file, value, spellings.find((each) => resolve(each, from) === wanted) ?? `/${wanted}`);
}

/** Follows a whole path that is compared with the current one, and `"staff/items#index"`. Tells whether it did. */
function followPath(
  renaming: Renaming,
  controllers: Controllers,
  { file, value, isPrefix, method, usedWith }: Literal,
): boolean {
  const [, path, action = ""] = /^(\w[\w/]*)(#\w+)?$/.exec(value.text) ?? [];
  const moved = path && !isPrefix && controllers.at(path)?.path === path ? controllers.moved(path) : undefined;
  const isMeant = action
    ? path?.includes("/") || method === "route_to"
    : READS_PATH.test(usedWith) && !TESTS_PART.test(usedWith);
  if (!moved || !isMeant) return false;
  renaming.editText(moved.change, file, value, moved.to + action);
  return true;
}

/** Lists what may be a controller's name or a part of its path. */
function reviewPart(renaming: Renaming, controllers: Controllers, literal: Literal): void {
  const { file, value, key, isPrefix, method, usedWith } = literal;
  const { text } = value;
  // A list of paths may be compared with the current one anywhere.
  const isListed =
    method === undefined && key === undefined && !isPrefix && /^\w+\//.test(text) && controllers.at(text);
  const isPath = key === "controller" || READS_PATH.test(usedWith) || isListed;
  const change = isPath
    ? controllers.leaving(isPrefix ? directoryOf(text) : text)
    : /controller_name/.test(usedWith)
      ? controllers.losingName(text)
      : undefined;
  if (!change) return;
  const message = `"${text}" may stand for a controller whose path changes.`;
  const remedy = "Compare it with the controller's new path.";
  renaming.review(change, { path: file.path, offset: value.start }, "computed-name", message, remedy);
}

/** The controller under which a controller's or a view's own code most likely runs. */
function currentController(file: SourceFile, controllers: Controllers): Renderer | undefined {
  const own = /(?:^|\/)app\/controllers\/(.*)_controller\.rb$/.exec(file.path)?.[1];
  const view = /(?:^|\/)app\/views\/(.*)$/.exec(file.path)?.[1];
  const path = own ?? (view && directoryOf(view));
  if (!path) return undefined;
  return controllers.at(path) ?? (path.includes("/") ? controllers.inFolder(directoryOf(path))[0] : undefined);
}
