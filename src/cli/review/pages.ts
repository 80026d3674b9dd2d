import { wrapAnsi } from "fast-wrap-ansi";
import { LEVELS, type Level, type Note } from "../../notes.js";
import { sourceLine } from "../review-notes.js";
import { printable, type Colors } from "../terminal.js";
import { ChangeReview, LEVEL_HEADINGS, remarksOn, type ReviewedFile } from "./change-review.js";
import { diffOf, type DiffLine } from "./file-diff.js";

const RENAMES_SHOWN = 3;

export const HELP = [
  "Decide",
  "  y, n      Apply this whole change, or leave it out.",
  "  a         Apply this change and all that follow.",
  "  f         Apply this change and those that follow in the same folder.",
  "  q         Leave out the rest, and write the changes accepted so far.",
  "  b         Go back to the change before.",
  "  m         In pluralize, choose the classes and modules that move.",
  "  Ctrl-C    Stop, and write nothing.",
  "",
  "Read",
  "  → or Enter, ←   The next file, the file before.",
  "  ↓ ↑ or j k      Scroll. So do Space, Page Down, Page Up, Home and End.",
  "  l               The list of files.",
  "  s or Esc        The summary.",
  "  r               Every note and skip in full.",
  "  d               Show or fold the lines that are only re-indented.",
  "",
  "Nothing is written until the review ends.",
];

/** Turns the parts of a review into lines that fit a terminal. */
export class Pages {
  constructor(
    private readonly colors: Colors,
    private readonly columns: number,
  ) {}

  /** Cuts plain text at the edge of the terminal. */
  fit(text: string, margin: number = 0): string {
    const [first = "", ...rest] = this.broken(printable(text), this.columns - margin);
    return rest.length > 0 ? `${this.broken(first, this.columns - margin - 1)[0]}…` : first;
  }

  prose(text: string, indent: string = ""): string[] {
    const lines = wrapAnsi(printable(text), Math.max(1, this.columns - indent.length), { hard: true }).split("\n");
    return lines.map((line) => indent + line);
  }

  /** What is renamed, how large that is, and what needs a person. The notes are cut short if `height` demands it. */
  summary(review: ChangeReview, skipped: readonly Note[], height: number): string[] {
    const { colors } = this;
    const { renames } = review;
    const more = renames.length - RENAMES_SHOWN;
    const renamed = more > 1 ? [...renames.slice(0, RENAMES_SHOWN), `and ${more} more`] : renames;
    const brief = (note: Note, rows: number): string[] => {
      const indented = this.prose(note.message, "    ");
      const rest = `    ${this.fit(
        indented
          .slice(rows - 1)
          .map((line) => line.trim())
          .join(" "),
        4,
      )}`;
      return [
        ...(note.path ? [`  ${colors.bold(this.fit(`${note.path}:${note.line}`, 2))}`] : []),
        ...(indented.length > rows ? [...indented.slice(0, rows - 1), rest] : indented),
      ];
    };
    const counts = [...LEVELS.map((level) => `${review.notesAt(level).length} ${level}`), `${skipped.length} skipped`];
    const versions = [3, 2, 1].map((rows) => [
      ...renamed.map((line) => this.fit(line)),
      ...this.prose(review.size),
      ...this.prose(`Notes: ${counts.join(", ")}.`),
      ...this.sections(review, ["act", "deploy"], skipped, (note) => brief(note, rows)),
    ]);
    return versions.find(({ length }) => length <= height) ?? versions.at(-1) ?? [];
  }

  /** Every note with its source line and remedy. */
  report(review: ChangeReview, skipped: readonly Note[]): string[] {
    const { colors } = this;
    const full = (note: Note): string[] => {
      const source = sourceLine(review.change.base, note);
      return [
        ...this.prose(`${note.path && `${note.path}:${note.line} `}[${note.code}]`, "  ").map(colors.bold),
        ...(source ? [colors.dim(`    ${this.fit(`| ${source}`, 4)}`)] : []),
        ...this.prose(note.message, "    "),
        ...(note.remedy ? this.prose(`Remedy: ${note.remedy}`, "    ").map(colors.dim) : []),
      ];
    };
    const notes = this.sections(review, LEVELS, skipped, full);
    const renames = review.renames.flatMap((line) => this.prose(line, "  "));
    return [
      ...(notes.length > 0 ? notes.slice(1) : ["There are no notes."]),
      ...(renames.length > 0 ? ["", colors.bold("Renamed"), ...renames] : []),
    ];
  }

  diff({ delta, why, reasons }: ReviewedFile, full: boolean): string[] {
    const { colors } = this;
    const { lines, folded } = diffOf(delta, reasons, full);
    const width =
      String(lines.reduce((most, line) => Math.max(most, ("number" in line && line.number) || 0), 0)).length + 1;
    const remarks = remarksOn(delta, folded);
    return [
      ...(remarks.length > 0 ? this.prose(remarks).map(colors.dim) : []),
      ...(why === undefined ? [] : this.prose(`↳ ${why}`).map(colors.yellow)),
      ...lines.flatMap((line) => this.diffLine(line, width, full)),
    ];
  }

  /** A changed line is continued in the next row. An unchanged one is cut, since it would distract from the edits. */
  private diffLine(line: DiffLine, width: number, full: boolean): string[] {
    const { colors } = this;
    const margin = width + 3;
    if (line.kind === "gap") return [colors.dim("⋮".padStart(width))];
    if (line.kind === "why") return this.prose(`↳ ${line.text}`, " ".repeat(margin)).map(colors.yellow);
    const paint = { " ": String, "-": colors.red, "+": colors.green }[line.kind];
    const text = line.pieces
      .map((piece) => (piece.isMarked ? colors.inverse : String)(printable(piece.text).replaceAll("\t", "    ")))
      .join("");
    const rows = line.kind === " " && !full ? [this.fit(text, margin)] : this.broken(text, this.columns - margin);
    return rows.map((row, at) => {
      const number = at === 0 ? String(line.number ?? "") : "";
      return `${colors.dim(number.padStart(width))} ${paint(`${at === 0 ? line.kind : " "} ${row}`)}`;
    });
  }

  private sections(
    review: ChangeReview,
    levels: readonly Level[],
    skipped: readonly Note[],
    show: (note: Note) => string[],
  ): string[] {
    const { colors } = this;
    const paints = { act: colors.red, deploy: colors.magenta, maybe: colors.cyan };
    const section = (heading: string, notes: readonly Note[]): string[] =>
      notes.length > 0 ? ["", heading, ...notes.flatMap(show)] : [];
    return [
      ...levels.flatMap((level) => section(paints[level](this.fit(LEVEL_HEADINGS[level])), review.notesAt(level))),
      ...section(colors.yellow(this.fit("skipped: this run leaves these alone")), skipped),
    ];
  }

  private broken(text: string, width: number): string[] {
    return wrapAnsi(text, Math.max(1, width), { hard: true, wordWrap: false, trim: false }).split("\n");
  }
}
