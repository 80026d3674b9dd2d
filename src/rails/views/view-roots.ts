import type { Place } from "../../notes.js";
import type { Project } from "../../project/project.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { escapeRegExp } from "../../ruby/regexps.js";
import type { Span } from "../../ruby/text/spans.js";
import { memoized } from "../../support/memo.js";

const ADDS_PATH =
  /^[^#\n]*?(?:\b(?:pre|ap)pend_view_path\b|\bview_paths\s*(?:\+?=|<<|\.(?:unshift|push))|\bpaths\[["']app\/views["']\]\s*(?:\+?=|<<|\.(?:unshift|push|concat)))/gm;
/** `template_path: -> { "mailers/#{self.class.name.underscore}" }` puts each mailer's folder below another. */
const MAILER_FOLDER =
  /\btemplate_path\b.*?"([\w/]+)\/#\{((?:self\.class\.|self\.)?(?:(?:name|to_s)\.underscore|mailer_name|controller_path))\}"/dg;
/** Of a folder only the last part may be known, such as `views`, which scripts have too. */
const NOT_SCRIPTS = "(?!(?:.*/)?app/(?:javascript|assets|frontend)/)";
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
    for (const { 0: line, index } of text.matchAll(ADDS_PATH)) {
      const found = foldersIn(argumentsAt(text, index + line.length));
      for (const folder of found) folders.add(folder);
      if (found.length === 0) roots.unread.push({ path, offset: index + line.search(/\S/) });
    }
    for (const { 1: folder = "", indices } of text.matchAll(MAILER_FOLDER)) {
      const [start = 0, end = 0] = indices?.[2] ?? [];
      folders.add(`app/views/${folder}`);
      roots.mailerPaths.push({ path, start, end });
    }
  }
  return { ...roots, patterns: [...folders].map((folder) => new RegExp(`^${NOT_SCRIPTS}(?:.*/)?${folder}/`)) };
});

/** The code up to the end of the statement or of the block around it, without a condition or comments. */
function argumentsAt(text: string, start: number): string {
  const tokens = new RegExp(String.raw`${STRING.source}|#.*|\w+|[^]`, "y");
  tokens.lastIndex = start;
  let [code, depth] = ["", 0];
  for (let token = tokens.exec(text)?.[0]; token !== undefined; token = tokens.exec(text)?.[0]) {
    depth += Number("([{".includes(token)) - Number(")]}".includes(token));
    if (depth < 0 || (depth === 0 && /^(\n|;|if|unless)$/.test(token))) break;
    if (!token.startsWith("#")) code += token;
  }
  return code;
}

function stringsIn(code: string): string[] {
  return [...code.matchAll(STRING)].map(([, double, single]) => double ?? single ?? "");
}

/** The folders that a call's arguments spell, as patterns. What is computed may be any one folder. */
function foldersIn(code: string): string[] {
  const joined = (parts: string): string =>
    parts
      .split(",")
      .map((part) => stringsIn(part)[0] ?? "#{}")
      .join("/");
  const plain = code
    .replace(/(?<=\w)(\[|\.fetch\()["']\w+["']/g, "$1")
    .replace(/\)\s*\.join\(/g, ",")
    .replace(/\bjoin\(((?:\([^()]*\)|[^()])*)\)/g, (_, parts: string) => `"${joined(parts)}"`)
    .replace(/["']\s*\/\s*["']/g, "/");
  return stringsIn(plain)
    .map((path) => path.replace(/^(#\{.*?\}\/|\.*\/)+|\/$/g, ""))
    .filter((path) => /^\w/.test(path))
    .map((path) =>
      path
        .split(/#\{.*?\}|\*/)
        .map(escapeRegExp)
        .join("[^/]+"),
    );
}
