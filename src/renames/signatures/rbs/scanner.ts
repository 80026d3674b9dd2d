import type { Span } from "../../../ruby/text/spans.js";

export class RbsSyntaxError extends Error {
  constructor(
    readonly offset: number,
    expected: string,
  ) {
    super(`expected ${expected}`);
  }
}

export interface Token extends Span {
  text: string;
}

const TRIVIA = /(?:\s+|#.*)*/y;

/** Reads RBS a token at a time. What a character means depends on its place, so the caller says what may come. */
export class Scanner {
  /** Where the last token ended. */
  end = 0;
  /** Where the next one starts. */
  start = 0;

  constructor(private readonly text: string) {
    this.advance(0);
  }

  get isDone(): boolean {
    return this.start >= this.text.length;
  }

  /** A pattern has to be sticky. */
  peek(wanted: string | RegExp): string | undefined {
    if (typeof wanted === "string") return this.text.startsWith(wanted, this.start) ? wanted : undefined;
    wanted.lastIndex = this.start;
    return wanted.exec(this.text)?.[0];
  }

  take(wanted: string | RegExp): Token | undefined {
    const { start } = this;
    const text = this.peek(wanted);
    if (text === undefined) return undefined;
    this.advance(start + text.length);
    return { start, end: this.end, text };
  }

  expect(wanted: string | RegExp, what: string = `\`${String(wanted)}\``): Token {
    const token = this.take(wanted);
    if (!token) throw new RbsSyntaxError(this.start, what);
    return token;
  }

  private advance(end: number): void {
    this.end = TRIVIA.lastIndex = end;
    TRIVIA.test(this.text);
    this.start = TRIVIA.lastIndex;
  }
}
