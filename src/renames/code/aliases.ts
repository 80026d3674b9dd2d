import { closingLines, openingLines } from "../../changes/wrappers.js";
import { below, joinPath, relativePath } from "../../project/paths.js";
import { definedAt, mainSite } from "../../project/sites.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { isWithin, namespaceOf, segmentsOf } from "../../ruby/names.js";
import { quoted } from "../../ruby/text/quoting.js";
import type { Renaming } from "../renaming.js";
import type { Homes } from "./definitions/homes.js";
import { wrappersBetween } from "./definitions/opening.js";

/** A project that has this comment most often has its linter ask for it in every file. */
const FROZEN_LITERALS = /^#\s*frozen_string_literal:\s*true\b/m;

/**
 * Keeps old names loading. Each alias has a file that an autoloader finds: in a Rails app under `app/aliases`,
 * so that one folder can be deleted later. One that has to stay lies beside the code, and elsewhere the old path keeps a file, which old `require`s still name.
 */
export function writeAliases(renaming: Renaming, homes: Homes): void {
  const { project } = renaming;
  for (const { constant, newName, rename, change } of renaming.names.direct) {
    const reason = renaming.lastingAliases.get(rename);
    if (!rename.alias && reason === undefined) continue;
    const comment = (what: string): string =>
      `# The old name of ${newName}. ${reason ?? `Delete ${what} once nothing uses it.`}`;
    const site = mainSite(project, constant);
    // Nothing that is deployed or stored names a test.
    if (rename.isCompanion && site && isTestPath(site.file.path)) continue;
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
      ? app && home.root?.namespace === "" && reason === undefined
        ? joinPath(app.root, "app/aliases", `${stem}.rb`)
        : inRoot
      : ownPath;
    const place = site && { path: file.path, offset: site.definition.start };
    if (isWithin(newName, constant.name) || (path === undefined && !site)) {
      const message = `${constant.name} gets no alias, because that name is still in use after the rename.`;
      if (reason === undefined) renaming.review(change, place, "no-alias", message);
      else renaming.review(change, place, "no-alias", `${message} ${reason}`, "Change that by hand.", { level: "act" });
      continue;
    }

    const at = { file, change, offset: site?.definition.start ?? 0 };
    const wrappers = wrappersBetween(renaming, "", renaming.names.newName(namespaceOf(constant.name)), at);
    const alias = `${"  ".repeat(wrappers.length)}${constant.key} = ${wrappers.length > 0 ? "::" : ""}${newName}`;
    const statement = `${openingLines(wrappers, "", "  ")}${alias}${closingLines(wrappers.length, "", "  ")}\n`;
    if (path !== undefined) {
      const required = relativePath(path, renaming.newPath(file.path)).replace(/\.rb$/, "");
      const body = isAutoloadable ? statement : `require_relative ${quoted(file, required)}\n`;
      const magic = FROZEN_LITERALS.test(file.text) ? "# frozen_string_literal: true\n\n" : "";
      const text = `${magic}${comment("this file")}\n${body}`;
      renaming.grow(change).newFiles.push({ path, text });
    }
    // Without an autoloader, the alias stands below the definition, so that whatever loads the one loads the other.
    if (site && (path === undefined || !isAutoloadable)) {
      const outermost =
        file.facts.definitions.find(({ start, end }) => start <= site.definition.start && site.definition.end <= end) ??
        site.definition;
      const end = file.text.indexOf("\n", outermost.end);
      const offset = end < 0 ? file.text.length : end + 1;
      const before = `${end < 0 ? "\n" : ""}\n${comment("this")}\n${statement}`;
      renaming.transfer(change, {
        path: file.path,
        start: offset,
        end: offset,
        to: { path: file.path, offset },
        before,
      });
    }
  }
}
