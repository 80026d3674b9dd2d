import { alignLines, hunksOf, signedLines, type Row } from "../changes/alignment.js";
import type { FileDelta } from "../changes/draft.js";
import { previewOf, type PlannedChange } from "../plan/plan.js";
import { LineIndex } from "../ruby/text/lines.js";
import { pushTo } from "../support/collections.js";
import { counted } from "../support/wording.js";
import { printable, wrapped, type Colors } from "./terminal.js";

const CONTEXT_LINES = 2;

/** The diff of one change. Unless `full`, lines that are only re-indented count as unchanged. */
export function viewOf(change: PlannedChange, full: boolean, colors: Colors): string {
  const { draft, deltas } = previewOf(change);
  const reasons = new Map<string, { offset: number; why: string }[]>();
  for (const { path, start, why } of change.complete.edits ?? []) {
    const place =
      why === undefined
        ? undefined
        : (draft.replacementAt({ path, offset: start }) ?? draft.forward({ path, offset: start }));
    if (place && why) pushTo(reasons, place.path, { offset: place.offset, why });
  }
  const files = deltas.map((delta) => fileView(delta, reasons.get(delta.after.path) ?? [], full, colors));
  const notes = (change.complete.review ?? []).length;
  return (
    files.join("") + (notes > 0 ? colors.cyan(`${counted(notes, "thing")} to review will be listed at the end.\n`) : "")
  );
}

function fileView(
  { before, after }: FileDelta,
  reasons: { offset: number; why: string }[],
  full: boolean,
  colors: Colors,
): string {
  const rows = alignLines(before?.text ?? "", after.text);
  const differs = (row: Row): boolean => (full ? row.before !== row.after : row.before?.trim() !== row.after?.trim());
  const folded = rows.filter((row) => row.before !== row.after && !differs(row)).length;
  const isMoved = before !== undefined && before.path !== after.path;
  const remarks = [!before && "new file", folded > 0 && `${counted(folded, "line")} re-indented`]
    .filter(Boolean)
    .join(", ");
  let view = `${isMoved ? `${printable(before.path)} →\n` : ""}${colors.bold(printable(after.path))}${remarks && colors.dim(` (${remarks})`)}\n`;

  const lines = new LineIndex(after.text);
  const whyByLine = new Map<number, string[]>();
  for (const { offset, why } of reasons) pushTo(whyByLine, lines.position(offset).line, why);
  const width = String(rows.length).length;
  hunksOf(rows, differs, CONTEXT_LINES).forEach((hunk, at) => {
    if (at > 0) view += colors.dim(`${"⋮".padStart(width + 1)}\n`);
    let number = hunk.newOffset;
    for (const { sign, line } of signedLines(hunk.rows, differs)) {
      const paint = { " ": String, "-": colors.red, "+": colors.green }[sign];
      view += `${colors.dim((sign === "-" ? "" : String(++number)).padStart(width + 1))} ${paint(`${sign} ${shown(line, sign === " " && !full ? width + 4 : undefined)}`.trimEnd())}\n`;
      for (const why of sign === "+" ? new Set(whyByLine.get(number)) : []) {
        view += wrapped(colors.yellow(printable(`↳ ${why}`)), " ".repeat(width + 4), process.stderr);
      }
    }
  });
  return view;
}

/**
 * A line of the diff, safe to print. An unchanged line is cut at the terminal's edge, since one that wraps distracts
 * from the edits.
 */
function shown(line: string, margin: number | undefined): string {
  const text = printable(line.replace(/\r?\n$/, ""));
  const room = margin === undefined ? Infinity : (process.stderr.columns || 80) - margin;
  return text.length > room ? `${text.slice(0, room - 1)}…` : text;
}

/** A patch for a terminal: coloured, and with nothing in it that could drive the terminal. */
export function displayPatch(patch: string, colors: Colors): string {
  const paints: Record<string, ((text: string) => string) | undefined> = {
    "+": colors.green,
    "-": colors.red,
    "@": colors.cyan,
    " ": String,
  };
  const lines = patch.split(/\r?\n/);
  return lines
    .map(
      (line) =>
        line && (/^(---|\+\+\+) /.test(line) ? colors.bold : (paints[line.charAt(0)] ?? colors.bold))(printable(line)),
    )
    .join("\n");
}
