import type { Level, Note } from "../notes.js";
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
  out(
    printableJson({
      version: 1,
      findings,
      skipped,
      review: review.map((note) => ({ ...note, likelihood: undefined })),
      changes: listed,
      ...extra,
      summary,
    }),
  );
}

export function placeOf({ path, line, column }: Note): string {
  return path === "" ? "" : printable(`${path}:${line}:${column}`);
}

export function headingOf(label: "skipped" | Level, note: Note): string {
  const colors = colorsFor(process.stderr);
  const paint = { skipped: colors.yellow, act: colors.red, deploy: colors.magenta, maybe: colors.cyan }[label];
  return (note.path && `${colors.bold(placeOf(note))}: `) + paint(`${label} [${printable(note.code)}]`);
}

/** Lists notes on standard error. A remedy is given once for a run of notes that share it. */
export function printNotes(label: "skipped" | Level, notes: readonly Note[], sourceOf?: (note: Note) => string): void {
  const colors = colorsFor(process.stderr);
  const ordered = [...groupBy(notes, ({ code }) => code).values()].flat();
  let sharing = 0;
  const blocks = ordered.map((note, at) => {
    sharing = note.remedy === ordered[at - 1]?.remedy ? sharing + 1 : 1;
    const title = sharing > 1 ? `Remedy for these ${sharing}` : "Remedy";
    const source = sourceOf?.(note);
    const heading = headingOf(label, note) + (source ? `\n  ${colors.dim("|")} ${source}` : "");
    const remedy =
      note.remedy && note.remedy !== ordered[at + 1]?.remedy
        ? wrapped(colors.dim(printable(`${title}: ${note.remedy}`)), "  ", process.stderr)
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
