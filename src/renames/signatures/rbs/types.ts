import type { Outline, Use, Written } from "../outline.js";
import type { Scanner } from "./scanner.js";

/** Where a type stands. */
export type Context = Pick<Use, "scope" | "heads" | "variables">;

const NAME = /(?:::)?(?:[A-Z]\w*::)*[A-Za-z_]\w*/y;
const BASE_TYPE = /(?:bool|bot|class|instance|nil|self|top|void|untyped|true|false|__todo__)\b/y;
const LITERAL =
  /:?"(?:\\[^]|[^\\"])*"|:?'(?:\\[^]|[^\\'])*'|[-+]?\d[\d_]*|:(?:@{0,2}[A-Za-z_]\w*(?:[!?]|=(?!>))?|\$(?:\w+|-\w|\S)|\[\]=?|<=>|===?|[=!]~|!=|<[<=]?|>[>=]?|[-+]@?|\*\*?|[|&/%~`^!])/y;
const LABEL = /(?:\w+[?!=]?|`[^`]+`)\s*:(?!:)/y;
const PARAMETER_NAME = /\w+[?!]?|`[^`]+`/y;

/** Reads the types of RBS, as `src/parser.c` of the rbs gem does, and records the names in them. */
export class TypeReader {
  constructor(
    private readonly scanner: Scanner,
    private readonly outline: Outline,
  ) {}

  name(): Written {
    const { start, end, text } = this.scanner.expect(NAME, "a name");
    return { start, end, path: text };
  }

  /** A name that is looked up, with its type arguments. */
  application(context: Context): Use {
    const use = { ...this.name(), ...context };
    this.outline.uses.push(use);
    if (this.scanner.take("[")) this.list("]", () => this.type(context));
    return use;
  }

  type(context: Context): void {
    do this.optional(context);
    while (this.scanner.take(/[|&]/y));
  }

  /** Reads `[T < Bound]`, if it comes next, and gives the variables that are in scope after it. */
  typeParameters(context: Context): readonly string[] {
    const { scanner } = this;
    if (!scanner.take("[")) return context.variables;
    // A bound may name a variable that comes later, so all share one list.
    const variables = [...context.variables];
    this.list("]", () => {
      scanner.take(/unchecked\b/y);
      scanner.take(/(?:in|out)\b/y);
      const variable = scanner.expect(/[A-Z]\w*/y, "a type variable");
      variables.push(variable.text);
      this.outline.otherWords.push(variable);
      while (scanner.take(/[<>=]/y)) this.type({ ...context, variables });
    });
    return variables;
  }

  /** The type of a method, a block or a proc. */
  callable(context: Context): void {
    const { scanner } = this;
    if (scanner.take("(")) this.list(")", () => this.parameter(context));
    if (scanner.take(/\[\s*self\s*:/y)) {
      this.type(context);
      scanner.expect("]");
    }
    if (scanner.take(/\??\s*\{/y)) {
      this.callable(context);
      scanner.expect("}");
    }
    scanner.expect("->");
    // After the result, a `|` starts the next overload.
    this.optional(context);
  }

  /** Passes over a word that is no type, if one comes next. */
  word(pattern: RegExp): boolean {
    const token = this.scanner.take(pattern);
    if (token && /[A-Z]/.test(token.text)) this.outline.otherWords.push(token);
    return token !== undefined;
  }

  private parameter(context: Context): void {
    if (this.scanner.take(/\?(?=\s*\))/y)) return;
    this.scanner.take(/\?|\*\*?/y);
    this.word(LABEL);
    this.type(context);
    this.word(PARAMETER_NAME);
  }

  private optional(context: Context): void {
    this.simple(context);
    this.scanner.take("?");
  }

  private simple(context: Context): void {
    const { scanner } = this;
    const literal = scanner.take(LITERAL);
    if (literal) {
      if (literal.text.includes("\n")) this.outline.literals.push(literal);
    } else if (scanner.take(/singleton\s*\(/y)) {
      this.application({ ...context, variables: [] });
      scanner.expect(")");
      if (scanner.take("[")) this.list("]", () => this.type(context));
    } else if (scanner.take("(")) {
      this.type(context);
      scanner.expect(")");
    } else if (scanner.take("[")) this.list("]", () => this.type(context));
    else if (scanner.take("{")) this.list("}", () => this.field(context));
    else if (scanner.take("^")) this.callable(context);
    else if (!scanner.take(BASE_TYPE)) this.application(context);
  }

  private field(context: Context): void {
    this.scanner.take("?");
    if (!this.word(LABEL)) {
      this.simple(context);
      this.scanner.expect("=>");
    }
    this.type(context);
  }

  private list(closer: string, item: () => void): void {
    while (!this.scanner.peek(closer)) {
      item();
      if (!this.scanner.take(",")) break;
    }
    this.scanner.expect(closer);
  }
}
