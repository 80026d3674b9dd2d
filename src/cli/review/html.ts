import { LEVELS, type Level, type Note } from "../../notes.js";
import type { Plan } from "../../plan/plan.js";
import type { Project } from "../../project/project.js";
import { counted } from "../../support/wording.js";
import { sourceLine } from "../review-notes.js";
import { printable } from "../terminal.js";
import { ChangeReview, LEVEL_HEADINGS, remarksOn, type ReviewedFile } from "./change-review.js";
import { diffOf, type DiffLine } from "./file-diff.js";

const STYLE = `
:root { color-scheme: light dark; --line: #8884; --dim: #777; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h2 { border-top: 1px solid var(--line); padding-top: 1.5rem; }
code, table { font: 13px/1.5 ui-monospace, monospace; }
summary { cursor: pointer; padding: 0.3rem 0; }
details details { border: 1px solid var(--line); border-radius: 6px; margin: 0.6rem 0; padding: 0 0.6rem; }
table { border-collapse: collapse; margin-bottom: 0.6rem; width: 100%; }
td { padding: 0 0.4rem; tab-size: 4; vertical-align: top; white-space: pre-wrap; }
td:not(:last-child) { color: var(--dim); text-align: right; user-select: none; white-space: pre; width: 1%; }
li { margin: 0.5rem 0; }
.added { background: #2ea04326; } .added mark { background: #2ea04366; }
.removed { background: #f8514926; } .removed mark { background: #f8514966; }
mark { border-radius: 2px; color: inherit; }
.why, .why td { background: #d2992226; font: italic 14px/1.6 system-ui, sans-serif; }
.act { color: #d1242f; } .deploy { color: #a04bd6; } .maybe, .dim { color: var(--dim); }
`;

/** Markup that is safe to put into the page. Any other value is text. */
class Html {
  constructor(readonly source: string) {}
}

type Content = Html | string | number | undefined | false | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Html) return content.source;
  if (typeof content === "object") return content.map(sourceOf).join("");
  return printable(String(content === false ? "" : (content ?? ""))).replace(
    /[&<>"']/g,
    (char) => `&#${char.charCodeAt(0)};`,
  );
}

function element(name: string, attributes: string, ...content: Content[]): Html {
  const lineEnd = /^(tr|li|p|h\d|details|ul|table)$/.test(name) ? "\n" : "";
  return new Html(`<${name}${attributes && ` ${attributes}`}>${sourceOf(content)}</${name}>${lineEnd}`);
}

/** The review as one page that loads nothing and runs nothing. Its places are those before the changes. */
export function reviewPage(plan: Plan): string {
  const changes = plan.refused ? [] : plan.changes;
  const title = plan.refused ? "Refused" : changes.length === 1 ? changes[0]?.title : counted(changes.length, "change");
  const isOfChange = new Set(changes.flatMap(({ complete }) => complete.review ?? []).map(({ message }) => message));
  const general = plan.refused ? [] : plan.review.filter(({ message }) => !isOfChange.has(message));
  const contents = changes.map((change, at) =>
    element("li", "", element("a", `href="#change-${at + 1}"`, change.title)),
  );
  const body = [
    element("h1", "", title),
    plan.messages.map((message) => element("p", "", message)),
    changes.length > 1 && element("ol", "", contents),
    notesSection("skipped: this run leaves these alone", "", plan.skipped, plan.parts.original),
    LEVELS.map((level) => levelSection(level, general, plan.parts.original)),
    changes.map((change, at) => changeSection(new ChangeReview(change), changes.length > 1 ? at + 1 : undefined)),
  ];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${sourceOf(element("title", "", `renest: ${title}`))}
<style>${STYLE}</style>
${sourceOf(body)}</html>
`;
}

function changeSection(review: ChangeReview, number: number | undefined): Content {
  const { change, renames, groups } = review;
  return [
    number !== undefined && element("h2", `id="change-${number}"`, `${number}. ${change.title}`),
    renames.length > 0 &&
      element(
        "p",
        "",
        renames.map((line) => [element("code", "", line), new Html("<br>")]),
      ),
    element("p", "", review.size),
    LEVELS.map((level) => levelSection(level, review.notes, change.base)),
    groups.map(({ topic, files, isPlain }) =>
      element(
        "details",
        isPlain ? "" : "open",
        element("summary", "", element("b", "", `${topic} (${files.length})`)),
        files.map(fileSection),
      ),
    ),
  ];
}

function levelSection(level: Level, notes: readonly Note[], project: Project): Content {
  return notesSection(
    LEVEL_HEADINGS[level],
    level,
    notes.filter((note) => note.level === level),
    project,
  );
}

function notesSection(heading: string, level: Level | "", notes: readonly Note[], project: Project): Content {
  const items = notes.map((note) => {
    const source = sourceLine(project, note);
    return element(
      "li",
      "",
      element("code", "", element("b", "", note.path && `${note.path}:${note.line} `), `[${note.code}]`),
      source && element("div", 'class="dim"', element("code", "", source)),
      element("div", "", note.message),
      note.remedy && element("div", 'class="dim"', `Remedy: ${note.remedy}`),
    );
  });
  const summary = element("summary", `class="${level}"`, element("b", "", `${heading} (${notes.length})`));
  return notes.length > 0 && element("details", level === "maybe" ? "" : "open", summary, element("ul", "", items));
}

function fileSection({ delta, why, reasons }: ReviewedFile): Content {
  const { lines, folded } = diffOf(delta, reasons, false);
  return element(
    "details",
    "open",
    element(
      "summary",
      "",
      element("code", "", delta.after.path),
      element("span", 'class="dim"', " ", remarksOn(delta, folded)),
    ),
    why && element("p", 'class="why"', why),
    lines.length > 0 && element("table", "", lines.map(row)),
  );
}

function row(line: DiffLine): Html {
  const cells = (kind: string, ...contents: Content[]): Html =>
    element(
      "tr",
      kind && `class="${kind}"`,
      contents.map((each) => element("td", "", each)),
    );
  if (line.kind === "gap") return cells("", "⋮", "", "");
  if (line.kind === "why") return cells("why", "", "↳", line.text);
  const code = line.pieces.map(({ text, isMarked }) => (isMarked ? element("mark", "", text) : text));
  return cells({ " ": "", "+": "added", "-": "removed" }[line.kind], line.number, line.kind, code);
}
