import type { Place } from "../../notes.js";
import type { Project } from "../../project/project.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { escapeRegExp } from "../../ruby/regexps.js";
import type { Span } from "../../ruby/text/spans.js";
import { memoized } from "../../support/memo.js";

const ADDS_PATH =
  /^[^#\n]*?(?:\b(?:pre|ap)pend_view_path\b|\bview_paths\s*(?:\+?=|<<|\.(?:unshift|push))|\bpaths\[["']app\/views["']\]\s*(?:\+?=|<<|\.(?:unshift|push|concat)))(.*)/gm;
/** `template_path: -> { "mailers/#{self.class.name.underscore}" }` puts each mailer's folder below another. */
const MAILER_FOLDER =
  /\btemplate_path\b.*?"([\w/]+)\/#\{((?:self\.class\.|self\.)?(?:(?:name|to_s)\.underscore|mailer_name|controller_path))\}"/dg;
const STRING = /"((?:#\{.*?\}|[^"])*)"|'([^']*)'/g;

/** The folders in which Rails looks for templates. */
export interface ViewRoots {
  /** Each matches the start of a path, up to the slash after the folder. */
  patterns: RegExp[];
  /** The calls that add a folder which cannot be worked out. */
  unread: Place[];
  /** The code that spells a mailer's path below one of the folders. */
  mailerPaths: (Span & { path: string })[];
}

export const viewRootsOf = memoized((project: Project): ViewRoots => {
  const folders = new Set(["app/views"]);
  const roots: Omit<ViewRoots, "patterns"> = { unread: [], mailerPaths: [] };
  for (const { path, text } of project.files) {
    if (!/view_path|app\/views|template_path/.test(text) || isTestPath(path)) continue;
    for (const { 0: line, 1: given = "", index } of text.matchAll(ADDS_PATH)) {
      const found = foldersIn(given);
      for (const folder of found) folders.add(folder);
      if (found.length === 0) roots.unread.push({ path, offset: index + line.search(/\S/) });
    }
    for (const { 1: folder = "", indices } of text.matchAll(MAILER_FOLDER)) {
      const [start = 0, end = 0] = indices?.[2] ?? [];
      folders.add(`app/views/${folder}`);
      roots.mailerPaths.push({ path, start, end });
    }
  }
  return { ...roots, patterns: [...folders].map((folder) => new RegExp(`^(?:.*/)?${folder}/`)) };
});

/** The folders that a call's arguments spell, as patterns. What is computed may be any one folder. */
function foldersIn(code: string): string[] {
  const joined = /\bjoin\((.*)\)/.exec(code)?.[1];
  const stringsIn = (text: string): string[] =>
    [...text.matchAll(STRING)].map(([, double, single]) => double ?? single ?? "");
  const paths = joined
    ? [
        joined
          .split(",")
          .map((part) => stringsIn(part)[0] ?? "#{}")
          .join("/"),
      ]
    : stringsIn(code);
  return paths
    .map((path) => path.replace(/^(#\{.*?\}\/|\.*\/)+|\/$/g, ""))
    .filter((path) => /^\w/.test(path))
    .map((path) =>
      path
        .split(/#\{.*?\}|\*/)
        .map(escapeRegExp)
        .join("[^/]+"),
    );
}
