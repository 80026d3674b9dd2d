import type { SourceFile } from "../project/reading/source-file.js";
import { contains, type Span } from "../ruby/text/spans.js";
import { nodesAt, walk } from "../ruby/tree/navigate.js";
import type { SyntaxNode, SyntaxTree } from "../ruby/tree/syntax.js";
import { isText, methodName, readValue } from "../ruby/tree/values.js";
import { countUpTo } from "../support/collections.js";
import { CallSite, flowOf, outermostCalls } from "./call-site.js";
import type { Flow } from "./flow.js";
import { Literal } from "./literal.js";

/** What holds a piece of text that is not code. */
export type Enclosure = { kind: "comment" } | { kind: "regexp" } | (Span & { kind: "string"; flow: Flow });

const LITERALS = new Set(["string", "bare_string", "simple_symbol", "delimited_symbol", "bare_symbol"]);

/** Answers questions about the code of one file, so that no caller needs to know the types of its nodes. */
export class FileQuery {
  private knownLiterals?: Literal[];

  /** @internal */
  constructor(
    readonly file: SourceFile,
    private readonly tree: SyntaxTree,
  ) {}

  /** The calls of the methods with these names, in the order in which they start. */
  calls(names: readonly string[]): CallSite[] {
    const found: CallSite[] = [];
    walk(this.tree.root, (node, above) => {
      if (node.type === "call" && names.includes(methodName(node, this.file.text)))
        found.push(new CallSite(this.file, node, [...above]));
    });
    return found;
  }

  /** The calls without a receiver that no other such call holds: the top level of a DSL, such as the routes. */
  macros(): CallSite[] {
    return outermostCalls(this.file, this.tree.root, []);
  }

  /** The calls that hold this offset, innermost first. */
  callsAt(offset: number): CallSite[] {
    return CallSite.among(this.file, nodesAt(this.tree.root, offset));
  }

  /** Each string and symbol that starts with plain text. Heredocs are left out. */
  literals(): readonly Literal[] {
    return (this.knownLiterals ??= this.findLiterals());
  }

  private findLiterals(): Literal[] {
    const found: Literal[] = [];
    walk(this.tree.root, (node, above) => {
      if (!LITERALS.has(node.type)) return;
      const whole = readValue(node, this.file.text);
      const value = whole.kind === "template" ? whole.parts[0] : whole;
      if (isText(value)) found.push(new Literal(this.file, value, node, [...above]));
    });
    return found;
  }

  /** The comment, regexp, string or symbol whose text holds this offset. Nothing, in code or in a template's markup. */
  enclosureAt(offset: number): Enclosure | undefined {
    const { comments, root } = this.tree;
    const comment = comments[countUpTo(comments, offset, ({ start }) => start) - 1];
    if (comment && contains(comment, offset)) return { kind: "comment" };
    const nodes = nodesAt(root, offset);
    const depth = nodes.findLastIndex(({ type }) => holdsText(type) || type === "interpolation");
    const node = nodes[depth];
    if (!node || !holdsText(node.type)) return undefined;
    if (node.type === "regex") return { kind: "regexp" };
    return { kind: "string", start: node.start, end: node.end, flow: flowOf(this.file, node, nodes.slice(0, depth)) };
  }
}

function holdsText(type: SyntaxNode["type"]): boolean {
  return LITERALS.has(type) || type === "heredoc_body" || type === "regex";
}
