import { quoted, type Renaming } from "../changes/renaming.js";
import { definedAt, mainSite } from "../project/sites.js";
import { below, joinPath, relativePath } from "../project/paths.js";
import { isTestPath } from "../ruby/file-roles.js";
import { isWithin, namespaceOf, segmentsOf } from "../ruby/names.js";
import type { Homes } from "./definitions/homes.js";
import { wrappersBetween } from "./definitions/opening.js";
import { closingLines, openingLines } from "../changes/wrappers.js";

/**
 * Keeps old names loading. Each alias has a file that an autoloader finds: in a Rails app under `app/aliases`,
 * so that one folder can be deleted later, and elsewhere at the old path, which old `require`s still name.
 */
export function writeAliases(renaming: Renaming, homes: Homes): void {
  const { project } = renaming;
  for (const { constant, newName, rename, change } of renaming.direct) {
    if (!rename.alias) continue;
    const site = mainSite(project, constant);
    const file = site?.file ?? project.file(definedAt(project, constant)?.path ?? "");
    if (!file || isTestPath(file.path)) continue;
    const home = homes.of(file);
    const app = project.layout.appOf(file.path);
    const stem = segmentsOf(constant.name)
      .map((key) => project.layout.inflector.baseNameFor(key))
      .join("/");
    const isAutoloadable = home?.root !== undefined && constant.kind !== "value";
    const ownPath = site && home?.name === constant.name && renaming.moves.has(file.path) ? file.path : undefined;
    const inRoot =
      home?.root &&
      joinPath(
        home.root.path,
        `${below(stem, stem.split("/").slice(0, segmentsOf(home.root.namespace).length).join("/"))}.rb`,
      );
    const path = isAutoloadable
      ? app && home.root?.namespace === ""
        ? joinPath(app.root, "app/aliases", `${stem}.rb`)
        : inRoot
      : ownPath;
    const place = site && { path: file.path, offset: site.definition.start };
    if (isWithin(newName, constant.name) || (path === undefined && !site)) {
      renaming.review(
        change,
        place,
        "no-alias",
        `${constant.name} gets no alias, as its old name stays in use.`,
        "Let queued work that names it finish before you deploy.",
      );
      continue;
    }

    const at = { file, change, offset: site?.definition.start ?? 0 };
    const wrappers = wrappersBetween(renaming, "", renaming.names.newName(namespaceOf(constant.name)), at);
    if (path !== undefined) {
      const loads = isAutoloadable
        ? ""
        : `require_relative ${quoted(file, relativePath(path, renaming.newPath(file.path)).replace(/\.rb$/, ""))}\n\n`;
      const alias = `${"  ".repeat(wrappers.length)}${constant.key} = ${wrappers.length > 0 ? "::" : ""}${newName}`;
      const text = `# The old name of ${newName}. Delete this file once nothing uses it.\n${loads}${openingLines(wrappers, "", "  ")}${alias}${closingLines(wrappers.length, "", "  ")}\n`;
      renaming.grow(change).newFiles.push({ path, text });
    } else if (site) {
      const outermost =
        file.facts.definitions.find(({ start, end }) => start <= site.definition.start && site.definition.end <= end) ??
        site.definition;
      const end = file.text.indexOf("\n", outermost.end);
      const offset = end < 0 ? file.text.length : end + 1;
      const alias = `${end < 0 ? "\n" : ""}${constant.name} = ${newName} # The old name. Delete this once nothing uses it.\n`;
      renaming.transfer(change, {
        path: file.path,
        start: offset,
        end: offset,
        to: { path: file.path, offset },
        before: alias,
      });
    }
  }
}
