import type { SyntaxNode } from "../tree/syntax.js";
import { flatten, readValue, type Value } from "../tree/values.js";
import type { Context } from "./context.js";

const MAX_STEPS = 3;

/** The value last given to each variable and constant in a file: enough to follow `lib = …; push_dir(lib)`. */
export class Variables {
  private readonly values = new Map<string, SyntaxNode>();
  private wordCounts?: Map<string, number>;

  constructor(private readonly text: string) {}

  assign(variable: SyntaxNode, value: SyntaxNode): void {
    this.values.set(this.text.slice(variable.start, variable.end), value);
  }

  /**
   * What a variable holds, if its name stands only twice in the file, so that nothing else can have changed it. Any
   * other value is given back as it is.
   */
  soleValue(value: Value): Value {
    const node = value.kind === "name" && /^\w+$/.test(value.name) ? this.values.get(value.name) : undefined;
    return node && value.kind === "name" && this.timesNamed(value.name) === 2 ? readValue(node, this.text) : value;
  }

  private timesNamed(word: string): number {
    if (!this.wordCounts) {
      this.wordCounts = new Map();
      for (const each of this.text.match(/\w+/g) ?? []) this.wordCounts.set(each, (this.wordCounts.get(each) ?? 0) + 1);
    }
    return this.wordCounts.get(word) ?? 0;
  }

  /** As `fillIn`. A value that uses the parameter of a loop becomes an array, with an item for each turn. */
  fillInLoop(value: Value, { loop, openLoop }: Context): Value {
    const words = this.text.slice(value.start, value.end).split(/\W+/);
    const used = [loop, openLoop].find((each) => each && words.includes(each.name));
    if (!used || value.kind === "hash") return this.fillIn(value);
    const turns = "items" in used ? used.items : flatten([this.fillIn(readValue(used.list, this.text))]);
    const items = turns.map((item) => this.fillIn(value, 0, { name: used.name, item }));
    return { kind: "array", start: value.start, end: value.end, items };
  }

  fillIn(value: Value, steps: number = 0, turn?: { name: string; item: Value }): Value {
    const fill = (inner: Value): Value => this.fillIn(inner, steps, turn);
    switch (value.kind) {
      case "name":
      case "other":
      case "constant": {
        const name = value.kind === "name" ? value.name : this.text.slice(value.start, value.end);
        if (name === turn?.name) return turn.item;
        const node = steps < MAX_STEPS ? this.values.get(name) : undefined;
        return node ? this.fillIn(readValue(node, this.text), steps + 1, turn) : value;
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
