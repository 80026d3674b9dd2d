import type { SyntaxNode } from "./syntax.js";
import { readValue, type Value } from "./values.js";

const MAX_STEPS = 3;

/** The value last given to each variable and constant in a file: enough to follow `lib = …; push_dir(lib)`. */
export class Variables {
  private readonly values = new Map<string, SyntaxNode>();

  constructor(private readonly text: string) {}

  assign(variable: SyntaxNode, value: SyntaxNode): void {
    this.values.set(this.text.slice(variable.start, variable.end), value);
  }

  /** The value of a variable that the file names just twice: to assign it, and here. Any other value as it is. */
  soleValue(value: Value): Value {
    const node = value.kind === "name" && /^\w+$/.test(value.name) ? this.values.get(value.name) : undefined;
    const isSole =
      node && value.kind === "name" && this.text.match(new RegExp(`\\b${value.name}\\b`, "g"))?.length === 2;
    return isSole ? readValue(node, this.text) : value;
  }

  fillIn(value: Value, steps: number = 0): Value {
    const fill = (inner: Value): Value => this.fillIn(inner, steps);
    switch (value.kind) {
      case "name":
      case "constant": {
        const node = steps < MAX_STEPS ? this.values.get(value.kind === "name" ? value.name : value.path) : undefined;
        return node ? this.fillIn(readValue(node, this.text), steps + 1) : value;
      }
      case "template":
        return { ...value, parts: value.parts.map(fill) };
      case "array":
        return { ...value, items: value.items.map(fill) };
      case "call":
        return { ...value, args: value.args.map(fill), ...(value.receiver && { receiver: fill(value.receiver) }) };
      default:
        return value;
    }
  }
}
