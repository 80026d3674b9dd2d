import { undo } from "../changes/write/undo.js";
import { counted } from "../support/wording.js";
import { printJson } from "./report.js";
import { locate, type ProjectFlags } from "./session.js";
import { printable, say } from "./terminal.js";

export function undoCommand(flags: ProjectFlags): number {
  const undone = undo(locate(flags, []).root);
  if (flags.format === "json") printJson({ summary: { undone: undone !== undefined, restored: undone?.paths ?? [] } });
  else
    say(
      undone
        ? `Took back "${printable(undone.title)}": ${counted(undone.paths.length, "path")} restored.\n`
        : "There is no run to undo.\n",
    );
  return 0;
}
