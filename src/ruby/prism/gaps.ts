import type { Span } from "../text/spans.js";
import { walk } from "../tree/navigate.js";
import type { SyntaxTree } from "../tree/syntax.js";

/** Finds the keywords and punctuation between nodes, which a tree does not hold. */
export class Gaps {
  /** The end of each comment and heredoc body, by its start. */
  private readonly asides = new Map<number, number>();

  constructor(
    readonly text: string,
    { root, comments }: SyntaxTree,
  ) {
    for (const { start, end } of comments) this.asides.set(start, end);
    walk(root, ({ type, start, end }) => type !== "heredoc_body" || this.asides.set(start, end));
  }

  /** Where the next token starts. */
  token(from: number): number {
    let at = this.tokenOrNewline(from);
    while (this.text[at] === "\n") at = this.tokenOrNewline(at + 1);
    return at;
  }

  /** The end of `token` if that comes next. */
  after(token: string, from: number): number | undefined {
    const at = this.token(from);
    const end = at + token.length;
    const runsOn = /\w$/.test(token) && /[\w\P{ASCII}]/u.test(this.text[end] ?? "");
    return this.text.startsWith(token, at) && !runsOn ? end : undefined;
  }

  /** The end of the bracket that closes a list whose last item ends at `from`. */
  listEnd(from: number): number {
    return this.token(this.after(",", from) ?? from) + 1;
  }

  /**
   * The `;` or line end that comes next, if one does. To tree-sitter a line end has no width, and one that a comment
   * follows does not count.
   */
  terminator(from: number): Span | undefined {
    for (let at = this.tokenOrNewline(from); ;) {
      if (this.text[at] === ";") return { start: at, end: at + 1 };
      if (this.text[at] !== "\n") return undefined;
      let next = at;
      while (/\s/.test(this.text[next] ?? "")) next++;
      if (this.text[next] !== "#") return next < this.text.length ? { start: at, end: at } : undefined;
      at = this.tokenOrNewline(next);
    }
  }

  private tokenOrNewline(from: number): number {
    const { text } = this;
    for (let at = from; ;) {
      const end = this.asides.get(at);
      if (end !== undefined && end > at) at = end;
      else if (text[at] === "\\") at = text.indexOf("\n", at) + 1 || text.length;
      else if (/[ \t\r\f\v\uFEFF]/.test(text[at] ?? "")) at++;
      else return at;
    }
  }
}
