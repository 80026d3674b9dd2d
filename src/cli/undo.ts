import { join } from "node:path";
import { pastRuns, type PastRun } from "../changes/write/history.js";
import { undo, type Undone } from "../changes/write/undo.js";
import { counted } from "../support/wording.js";
import { printJson } from "./report.js";
import { locate, type ProjectFlags } from "./session.js";
import { out, printable, say, wrapped } from "./terminal.js";

export interface UndoFlags extends ProjectFlags {
  list?: boolean;
  setAside?: boolean;
}

const NO_RUN = "There is no run to undo.\n";

export function undoCommand(flags: UndoFlags): number {
  const { root } = locate(flags, []);
  if (flags.list) return list(pastRuns(root), flags.format);
  const undone = undo(root, { setAside: flags.setAside });
  const { command, time, setAside, paths: restored = [] } = undone ?? {};
  if (flags.format === "json")
    printJson({ summary: { undone: undone !== undefined, restored, command, time, setAside } });
  else say(undone ? outcome(root, undone) : NO_RUN);
  return 0;
}

function outcome(root: string, { title, command, time, paths, setAside }: Undone): string {
  const details = [command && `\`${command}\``, time && localTime(time)].filter(Boolean).join(", ");
  const lines = [`Took back "${title}"${details && ` (${details})`}: ${counted(paths.length, "path")} restored.`];
  if (setAside) {
    const copies = counted(setAside.paths.length, "edited file is", "edited files are");
    lines.push(`${copies} saved in ${join(root, setAside.folder)}. Copy back what you need, then delete that folder.`);
  }
  return lines.map((line) => wrapped(printable(line), "", process.stderr)).join("");
}

function list(runs: PastRun[], format: string): number {
  if (format === "json") printJson({ summary: { runs: runs.length } }, { runs });
  else {
    out(runs.map(listEntry).join(""));
    say(runs.length === 0 ? NO_RUN : "`renest undo` takes back the first of these.\n");
  }
  return 0;
}

function listEntry({ title, command, time, paths, interrupted, problem }: PastRun, at: number): string {
  const heading = [time && localTime(time), command].filter(Boolean).join("  ");
  const work = problem ?? `${title}: ${counted(paths, "path")}${interrupted ? ", interrupted" : ""}`;
  const lines = [heading, work].filter(Boolean).map(printable);
  return `${String(at + 1).padStart(2)}. ${lines.join("\n    ")}\n`;
}

/** As `2025-03-01 14:05`, in the user's time zone. */
function localTime(time: string): string {
  const date = new Date(time);
  const two = (value: number): string => String(value).padStart(2, "0");
  const day = `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;
  return `${day} ${two(date.getHours())}:${two(date.getMinutes())}`;
}
