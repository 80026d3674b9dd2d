import { compareText } from "../notes.js";
import { encode } from "../project/reading/encoding.js";
import type { TextFile } from "../project/reading/source-file.js";
import { alignLines, hunksOf, signedLines, type Hunk, type Row } from "./alignment.js";
import type { FileDelta } from "./draft.js";

const CONTEXT_LINES = 3;

/** A patch in git's format. It is bytes, since each file in it keeps its own encoding. */
export function patchOf(deltas: readonly FileDelta[]): Buffer {
  const ordered = [...deltas].sort((a, b) => compareText((a.before ?? a.after).path, (b.before ?? b.after).path));
  return Buffer.concat(ordered.map((delta) => Buffer.from(filePatch(delta), "latin1")));
}

/** The file's bytes, one to a character. */
function bytesOf(file: TextFile | undefined): string {
  return file ? encode(file.text, file.encoding).toString("latin1") : "";
}

function quoted(path: string): string {
  const bytes = Buffer.from(path).toString("latin1");
  const escaped = bytes
    .replace(/["\\]/g, "\\$&")
    .replace(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return escaped === bytes ? bytes : `"${escaped}"`;
}

function filePatch({ before, after }: FileDelta): string {
  const oldName = quoted(`a/${(before ?? after).path}`);
  const newName = quoted(`b/${after.path}`);
  let patch = `diff --git ${oldName} ${newName}\n`;
  if (!before) patch += "new file mode 100644\n";
  else if (before.path !== after.path) patch += `rename from ${quoted(before.path)}\nrename to ${quoted(after.path)}\n`;
  if ((before?.text ?? "") === after.text) return patch;

  // A tab ends a name that has a blank in it.
  const label = (name: string): string => (name.includes(" ") ? `${name}\t` : name);
  patch += `--- ${before ? label(oldName) : "/dev/null"}\n+++ ${label(newName)}\n`;
  return (
    patch +
    hunksOf(alignLines(bytesOf(before), bytesOf(after)), differs, CONTEXT_LINES)
      .map(hunkText)
      .join("")
  );
}

function differs(row: Row): boolean {
  return row.before !== row.after;
}

function hunkText({ oldOffset, newOffset, rows }: Hunk): string {
  const range = (offset: number, side: keyof Row): string => {
    const count = rows.filter((row) => row[side] !== undefined).length;
    return `${count === 0 ? offset : offset + 1},${count}`;
  };
  const lines = signedLines(rows, differs).map(
    ({ sign, line }) => sign + (line.endsWith("\n") ? line : `${line}\n\\ No newline at end of file\n`),
  );
  return `@@ -${range(oldOffset, "before")} +${range(newOffset, "after")} @@\n${lines.join("")}`;
}
