import type { Change } from "../../../changes/change.js";
import type { Place } from "../../../notes.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { lineAt, lineStart, nextLineStart } from "../../../ruby/text/lines.js";
import type { Span } from "../../../ruby/text/spans.js";
import { pushTo } from "../../../support/collections.js";
import type { Renaming } from "../../renaming.js";

/** `opening` and `closing` are the first and last line of a wrapper. */
type Role = "opening" | "closing" | "statement";

interface Gone extends Span {
  change: Change;
  role: Role;
}

/** Removes the blank lines that would be left over where whole lines are taken out. */
export class BlankLines {
  private readonly gone = new Map<SourceFile, Gone[]>();
  private readonly filled = new Set<string>();

  markGone(file: SourceFile, { start, end }: Span, change: Change, role: Role): void {
    pushTo(this.gone, file, { start, end, change, role });
  }

  /** New lines are put here, so a statement that goes from right beside them leaves no gap. */
  markFilled({ path, offset }: Place): void {
    this.filled.add(`${path}:${offset}`);
  }

  /** Of the blank lines around and between lines that go, one run stays, and none at the edge of a body or file. */
  write(renaming: Renaming): void {
    for (const [file, spans] of this.gone) {
      const isReplaced = ({ role, start, end }: Gone): boolean =>
        role === "statement" && [start, end].some((offset) => this.filled.has(`${file.path}:${offset}`));
      for (const gap of gapsOf(
        file.text,
        spans.filter((span) => !isReplaced(span)),
      )) {
        const [first] = gap.spans;
        for (const blank of surplus(file, gap)) if (first) renaming.edit(first.change, file.path, blank, "");
      }
    }
  }
}

/** Lines that go, with nothing but blank lines between. `blanks` has the run before each, and the one after the last. */
interface Gap {
  spans: Gone[];
  blanks: Span[];
}

function gapsOf(text: string, spans: Gone[]): Gap[] {
  const isBlank = (line: number): boolean => line < text.length && lineAt(text, line).trim() === "";
  const gaps: Gap[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    let [start, end] = [span.start, span.end];
    while (start > 0 && isBlank(lineStart(text, start - 1))) start = lineStart(text, start - 1);
    while (isBlank(end)) end = nextLineStart(text, end);
    if (gaps.at(-1)?.blanks.at(-1)?.end !== span.start) gaps.push({ spans: [], blanks: [{ start, end: span.start }] });
    gaps.at(-1)?.spans.push(span);
    gaps.at(-1)?.blanks.push({ start: span.end, end });
  }
  return gaps;
}

function surplus({ text, facts }: SourceFile, { spans, blanks }: Gap): Span[] {
  const [start, end] = [blanks[0]?.start ?? 0, blanks.at(-1)?.end ?? 0];
  const isPadding = (at: number): boolean => spans[at - 1]?.role === "opening" || spans[at]?.role === "closing";
  const opensBody =
    start === 0 ||
    facts.definitions.some(
      ({ form, headerEnd, end: last }) =>
        form !== "assignment" && last > end && nextLineStart(text, headerEnd) === start,
    );
  const closesBody = end === text.length || /^\s*end\b/.test(lineAt(text, end));
  // At the edge of a body, only the blank lines that were already at that edge stay.
  const kept =
    end === text.length || (opensBody && closesBody)
      ? -1
      : opensBody
        ? 0
        : closesBody
          ? blanks.length - 1
          : blanks.findIndex((run, at) => run.end > run.start && !isPadding(at));
  return blanks.filter((run, at) => at !== kept && run.end > run.start);
}
