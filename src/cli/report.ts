import type { Note } from "../notes.js";
import type { PlannedChange } from "../plan/plan.js";
import { groupBy } from "../support/collections.js";
import { lazy } from "../support/lazy.js";
import { counted } from "../support/wording.js";
import { colorsFor, out, printable, printableJson, say, wrapped } from "./terminal.js";

/** What `--format json` prints, for every command. */
export interface Report {
  findings?: readonly Note[];
  skipped?: readonly Note[];
  review?: readonly Note[];
  changes?: readonly PlannedChange[];
  summary: Record<string, unknown>;
}

export function printJson(
  { findings = [], skipped = [], review = [], changes = [], summary }: Report,
  extra: object = {},
): void {
  const listed = changes.map(({ transform, title, files }) => ({ transform, title, files }));
  out(printableJson({ version: 1, findings, skipped, review, changes: listed, ...extra, summary }));
}

export function placeOf({ path, line, column }: Note): string {
  return path === "" ? "" : printable(`${path}:${line}:${column}`);
}

/** Lists notes on standard error. A remedy is given once for a run of notes that share it. */
export function printNotes(label: "skipped" | "review", notes: readonly Note[]): void {
  const colors = colorsFor(process.stderr);
  const paint = label === "skipped" ? colors.yellow : colors.cyan;
  const ordered = [...groupBy(notes, ({ code }) => code).values()].flat();
  const blocks = ordered.map((note, at) => {
    const heading = (note.path && `${colors.bold(placeOf(note))}: `) + paint(`${label} [${printable(note.code)}]`);
    const remedy =
      note.remedy && note.remedy !== ordered[at + 1]?.remedy
        ? wrapped(colors.dim(printable(`Remedy: ${note.remedy}`)), "  ", process.stderr)
        : "";
    return `${heading}\n${wrapped(printable(note.message), "  ", process.stderr)}${remedy}`;
  });
  if (blocks.length > 0) say(`${blocks.join("")}\n`);
}

export function unreadWarning(unread: number): string {
  return unread === 0 ? "" : ` The result may be incomplete: ${counted(unread, "file")} could not be read.`;
}

const manifest = lazy<{ version: string }>("#manifest");

export function version(): string {
  return manifest().version;
}
