import type { Place } from "../notes.js";
import type { SourceFile } from "../project/reading/source-file.js";
import type { Span } from "../ruby/text/spans.js";
import type { SyntaxNode } from "../ruby/tree/syntax.js";
import type { TextValue } from "../ruby/tree/values.js";
import { flowOf, type CallSite } from "./call-site.js";
import type { Flow } from "./flow.js";

/** A string or symbol where it is written. */
export class Literal {
  /** The whole literal, with its quotes. */
  readonly span: Span;
  /** Whether something is interpolated after `value`, as in `"staff/#{page}"`. */
  readonly isPrefix: boolean;
  private knownFlow?: Flow;

  /** @internal `above` leads from the root of the tree to the node's parent. */
  constructor(
    readonly file: SourceFile,
    /** Its text, up to the first interpolation. */
    readonly value: TextValue,
    private readonly node: SyntaxNode,
    private readonly above: readonly SyntaxNode[],
  ) {
    this.span = { start: node.start, end: node.end };
    this.isPrefix = value.end !== node.end;
  }

  get place(): Place {
    return { path: this.file.path, offset: this.value.start };
  }

  get flow(): Flow {
    return (this.knownFlow ??= flowOf(this.file, this.node, this.above));
  }

  /** The option whose value it is, as `partial` in `render partial: "item"`. */
  get key(): string | undefined {
    return this.flow.into === "option" ? this.flow.key : undefined;
  }

  /** The call that gets it as its receiver, as an argument, or anywhere in its options. */
  get call(): CallSite | undefined {
    let { flow } = this;
    while (flow.into === "option") flow = flow.next;
    return "call" in flow ? flow.call : undefined;
  }
}
