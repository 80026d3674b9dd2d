import {
  lineEnd,
  lineStart,
  nextLineStart,
  nodesAt,
  type Edit,
  type Project,
  type Shift,
  type SourceFile,
  type Span,
  type Transfer,
} from "../../src/toolkit.js";
import type { Extension } from "./body.js";
import { Skip } from "./skip.js";

/** What a style does to one opening of a module. */
export class Rewrite {
  readonly edits: Edit[] = [];
  readonly shifts: Shift[] = [];
  readonly transfers: Transfer[] = [];

  constructor(private readonly file: SourceFile) {}

  insert(offset: number, text: string): void {
    this.replace({ start: offset, end: offset }, text);
  }

  replace({ start, end }: Span, text: string): void {
    this.edits.push({ path: this.file.path, start, end, text });
  }

  remove(statement: Span): void {
    this.replace(statementSpan(this.file.text, statement), "");
  }

  indent({ start, end }: Span): void {
    this.shifts.push({ path: this.file.path, start, end, levels: 1 });
  }

  carry({ start, end }: Span, offset: number, before: string = "", after: string = ""): void {
    const { path } = this.file;
    this.transfers.push({ path, start, end, to: { path, offset }, before, after });
  }
}

/** A statement with what only it needs: its line and one blank line, or on a shared line its separator. */
function statementSpan(text: string, { start, end }: Span): Span {
  const line = lineStart(text, start);
  const before = text.slice(line, start);
  const after = text.slice(end, lineEnd(text, end));
  if (before.trim() !== "" && !/^\s*;\s*[^\s#]/.test(after))
    return { start: line + before.replace(/[\s;]*$/, "").length, end };
  if (before.trim() !== "" || /[^\s;]/.test(after))
    return { start, end: end + (/^[\s;]*/.exec(after)?.[0].length ?? 0) };

  const next = nextLineStart(text, end);
  const previous = line > 0 ? text.slice(lineStart(text, line - 1), line) : "\n";
  const following = text.slice(next, nextLineStart(text, next));
  const [isBlankAbove, isBlankBelow] = [previous.trim() === "", following.trim() === "" && next < text.length];
  if (isBlankBelow && (isBlankAbove || /^\s*module\b/.test(previous)))
    return { start: line, end: next + following.length };
  return isBlankAbove && line > 0 && /^\s*(end\b|$)/.test(following)
    ? { start: line - previous.length, end: next }
    : { start: line, end: next };
}

/** The edits that take statements away. Neighbours go as one, so that no stray blank line is left. */
export function removals(statements: Extension[]): Edit[] {
  const joined: Extension[] = [];
  for (const each of statements.toSorted((one, other) => one.start - other.start)) {
    const previous = joined.findLast(({ file }) => file === each.file);
    if (previous && /^[\s;]*$/.test(each.file.text.slice(previous.end, each.start))) previous.end = each.end;
    else joined.push({ ...each });
  }
  return joined.map(({ file, ...span }) => ({ path: file.path, ...statementSpan(file.text, span), text: "" }));
}

export async function checkUnconditional(project: Project, extension: Extension): Promise<void> {
  const { file, start, end } = extension;
  const nodes = nodesAt((await project.tree(file)).root, start);
  const around = nodes.slice(
    0,
    nodes.findIndex((node) => node.type === "call" && node.start === start && node.end === end),
  );
  if (!around.every(({ type }) => /^(program|module|class|singleton_class|body_statement)$/.test(type))) {
    throw new Skip(
      "conditional-extend",
      file,
      extension,
      "the module extends itself under a condition, or as part of an expression",
      "Make it a statement of its own first.",
    );
  }
}
