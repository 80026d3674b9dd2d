import { writtenName } from "../project/sites.js";
import { indentAt, lineAt, lineEnd, lineStart, nextLineStart } from "../ruby/text/lines.js";
import type { Edit, Shift } from "./change.js";
import { type WrapperRun } from "./compactable.js";
import { isBlock } from "./wrappers.js";

/** Removes the first and last line of each wrapper, with the blank lines that pad it, and gives `inner` the longer name. */
export function unwrap({ file, wrappers, inner, name }: WrapperRun): { edits: Edit[]; shifts: Shift[] } {
  const { path, text } = file;
  const edits: Edit[] = [
    { path, start: inner.pathStart, end: inner.pathStart, text: name.slice(0, -writtenName(file, inner).length) },
  ];
  const shifts: Shift[] = [];
  const replace = (start: number, end: number, replacement: string = ""): unknown =>
    edits.push({ path, start, end, text: replacement });
  wrappers.forEach((wrapper, at) => {
    const held = wrappers[at + 1] ?? inner;
    const { start, end, headerEnd } = wrapper;
    const lastLine = lineStart(text, end - 1);
    if (!isBlock(file, wrapper) || held.start < lineEnd(text, headerEnd) || held.end > lastLine) {
      // Comments between the two stay where they are.
      const [opening = "", closing = ""] = [
        /^[\s;]*/.exec(text.slice(headerEnd, held.start))?.[0],
        text.slice(held.end, end),
      ];
      replace(start, headerEnd + opening.length);
      replace(closing.includes("#") ? end - "end".length : held.end, end);
      if (opening.includes("\n")) shifts.push({ path, start: held.start + 1, end: held.end, levels: -1 });
      return;
    }
    const first = lineStart(text, headerEnd + text.slice(headerEnd).search(/[^\s;]/));
    const last = nextLineStart(text, text.slice(0, lastLine).trimEnd().length);
    // The wrapper's own comment must not run into that of the class.
    const needsGap =
      /^\s*#/.test(lineAt(text, first)) &&
      lineStart(text, start) > 0 &&
      /^\s*#/.test(lineAt(text, lineStart(text, start) - 1));
    replace(lineStart(text, start), first, needsGap ? "\n" : "");
    const remark = /#\s*(.*)/.exec(text.slice(end, lineEnd(text, end)));
    const onlyNamesIt =
      !remark ||
      new RegExp(String.raw`^(end )?(of )?((class|module) )?[\w:]*${wrapper.name}\s*$`).test(remark[1] ?? "");
    if (onlyNamesIt) replace(last, nextLineStart(text, end));
    else replace(end - "end".length, end + remark.index);
    if (indentAt(text, held.start).length > indentAt(text, start).length)
      shifts.push({ path, start: first, end: last - 1, levels: -1 });
  });
  return { edits, shifts };
}
