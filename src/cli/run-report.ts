import type { Note } from "../notes.js";
import type { Plan } from "../plan/plan.js";
import { findRoot } from "../project/disk/folders.js";
import type { Project } from "../project/project.js";
import { counted } from "../support/wording.js";
import { unreadWarning } from "./report.js";
import { reviewCount } from "./review-notes.js";
import { colorsFor, out, printable, say } from "./terminal.js";

/** On a terminal the patch is coloured, and nothing in it can drive the terminal. */
export function printPatch(plan: Plan): void {
  if (!process.stdout.isTTY) return out(plan.patchBytes());
  const colors = colorsFor(process.stdout);
  const paints: Record<string, ((text: string) => string) | undefined> = {
    "+": colors.green,
    "-": colors.red,
    "@": colors.cyan,
    " ": String,
  };
  const paint = (line: string): string =>
    (/^(---|\+\+\+) /.test(line) ? colors.bold : (paints[line.charAt(0)] ?? colors.bold))(printable(line));
  out(
    plan
      .patch()
      .split(/\r?\n/)
      .map((line) => line && paint(line))
      .join("\n"),
  );
  say("\n");
}

export function pathRemarks(project: Project, paths: string[]): string[] {
  const idle = paths.filter((path) => project.filesIn([path]).length === 0 && !project.file(path)?.problem);
  return idle.map(
    (path) =>
      `${path || "The root"} holds no Ruby that renest may change: there is none, or it is ignored, excluded or behind a link.`,
  );
}

interface Summary {
  changes: number;
  files: number;
  skipped: number;
  unread: number;
  refused: boolean;
  written: boolean;
}

export function summaryLine(
  { changes, files, skipped, unread, refused, written }: Summary,
  review: readonly Note[],
  offered: number,
  root: string,
): string {
  const work = `${counted(changes, "change")} in ${counted(files, "file")}`;
  const idle = offered > 0 ? "No change was accepted" : "Nothing to change";
  const outcome = refused
    ? "Refused, so nothing was changed"
    : changes === 0
      ? idle
      : written
        ? `Made ${work}`
        : `Would make ${work}`;
  const rest = [skipped > 0 && !refused && `${skipped} skipped`, review.length > 0 && reviewCount(review)].filter(
    Boolean,
  );
  const elsewhere = findRoot(".") === root ? "" : root;
  const advice =
    changes === 0
      ? ""
      : written
        ? ` \`renest undo${elsewhere && ` --root ${elsewhere}`}\` takes this run back.`
        : `${elsewhere && ` Paths are relative to ${elsewhere}.`} Pass --write to apply.`;
  return `${[outcome, ...rest].join("; ")}.${unreadWarning(unread)}${advice}`;
}
