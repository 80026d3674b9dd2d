import type { Renaming } from "../changes/renaming.js";
import { directoryOf, fileNameOf, joinPath } from "../project/paths.js";
import type { SourceFile } from "../project/source-file.js";
import type { Controllers, Renderer } from "./controllers.js";
import type { Literal } from "./literals.js";

/** How `url_for` reads `controller:`: it takes the place of as many parts of the current controller's path. */
function resolve(written: string, current: string | undefined): string {
  if (written.startsWith("/")) return written.slice(1);
  return joinPath(...(current ?? "").split("/").slice(0, -written.split("/").length), written);
}

/** Follows `controller:` in `url_for` and its kin, and comparisons with the current controller's path. */
export function followControllerOptions(
  renaming: Renaming,
  controllers: Controllers,
  literals: readonly Literal[],
): void {
  for (const { file, value, key, outerKey, isPrefix, parent } of literals) {
    if (/(^|\/)config\/routes/.test(file.path) || renaming.isClaimed(file.path, value.textStart)) continue;
    const around = parent && parent.end - parent.start < 200 ? file.text.slice(parent.start, parent.end) : "";
    const isComparison = parent?.type === "binary" && /controller_path|params\[.controller.?\]/.test(around);
    // `data: { controller: "x" }` is Stimulus.
    if (key === "controller" && outerKey !== "data" && !isPrefix) {
      const current = currentController(file, controllers);
      const path = [resolve(value.text, current?.path), resolve(value.text, undefined)].find((each) =>
        controllers.at(each),
      );
      const moved = path === undefined ? undefined : controllers.moved(path);
      const isRelative = path !== undefined && path === resolve(value.text, current?.path);
      const wanted = moved?.to ?? path;
      const change = moved?.change ?? current?.change;
      const from = isRelative ? current?.newPath : undefined;
      if (!change || wanted === undefined || resolve(value.text, from) === wanted) continue;
      const shortened = wanted.split("/").slice(-value.text.split("/").length).join("/");
      const spellings = value.text.startsWith("/") ? [] : [shortened, wanted];
      renaming.editText(change, file, value, spellings.find((each) => resolve(each, from) === wanted) ?? `/${wanted}`);
    } else if (isComparison && !isPrefix) {
      const moved = controllers.at(value.text) && controllers.moved(value.text);
      if (moved) renaming.editText(moved.change, file, value, moved.to);
    } else if ((key === "controller" && isPrefix) || /controller_(name|path)|params\[.controller.?\]/.test(around)) {
      const prefix = value.text.replace(/^\//, "");
      const isAffected = ({ path, newPath }: Renderer): boolean =>
        prefix.includes("/") || isPrefix || !/controller_name/.test(around)
          ? path.startsWith(prefix) && !newPath.startsWith(prefix)
          : fileNameOf(path) === prefix && fileNameOf(newPath) !== prefix;
      const change = controllers.all.find((each) => each.change && isAffected(each))?.change;
      if (change)
        renaming.review(
          change,
          { path: file.path, offset: value.start },
          "computed-name",
          `This may stand for a controller whose path changes from ${prefix}.`,
          "Compare it with the controller's new path.",
        );
    }
  }
}

/** The controller under which a controller's or a view's own code most likely runs. */
function currentController(file: SourceFile, controllers: Controllers): Renderer | undefined {
  const own = /(?:^|\/)app\/controllers\/(.*)_controller\.rb$/.exec(file.path)?.[1];
  const view = /(?:^|\/)app\/views\/(.*)$/.exec(file.path)?.[1];
  const path = own ?? (view && directoryOf(view));
  if (!path) return undefined;
  return (
    controllers.at(path) ??
    (path.includes("/") ? controllers.all.find((each) => directoryOf(each.path) === directoryOf(path)) : undefined)
  );
}
