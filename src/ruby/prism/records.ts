import format from "./format.json" with { type: "json" };
import type { Span } from "../text/spans.js";

/*
 * Prism's own deserializer makes an object of every node, location and name, and takes longer than the parse.
 * This reads the same bytes in place. format.json is generated from that deserializer, and a test
 * compares the two.
 */

/** The locations that are kept of a record, if it has them. */
export enum Part {
  nameLoc,
  messageLoc,
  openingLoc,
  contentLoc,
  closingLoc,
  callOperatorLoc,
  equalLoc,
  beginKeywordLoc,
}

/** How one class of Prism node is stored. */
export interface RecordLayout {
  type: number;
  kind: string;
  /** The properties that hold nodes, in the order in which those come before this record. */
  children: { property: string; isList: boolean }[];
  singleChildren: number;
  /** How to read its flags and fields: pairs of a `Step` and its operand. */
  steps: Int8Array;
}

export interface PrismError {
  type: string;
  message: string;
  offset: number;
}

/** What a step does with its operand: pass that many numbers or bytes, or read a field. */
enum Step {
  numbers,
  bytes,
  part,
  optionalPart,
  count,
  list,
  string,
}
const ABSENT_NODE = 0;
/** Marks a method's body for readers that load it lazily. */
const BODY_MARK = 255;
const SIGNATURE = `PRISM${String.fromCharCode(...format.version.split(".").map(Number))}\0`;

const layouts: (RecordLayout | undefined)[] = new Array<undefined>(256).fill(undefined);

function stepsFor(field: string): [step: Step, operand: number][] {
  const [name = "", kind = ""] = field.split(":");
  const part: number = name in Part ? Part[name as keyof typeof Part] : -1;
  const byKind: Record<string, [Step, number][] | undefined> = {
    location: [part < 0 ? [Step.numbers, 2] : [Step.part, part]],
    "location?": [[Step.optionalPart, part]],
    number: [[Step.numbers, 1]],
    count: [[Step.count, 0]],
    numbers: [[Step.list, 0]],
    string: [[Step.string, 0]],
    byte: [[Step.bytes, 1]],
    double: [[Step.bytes, 8]],
    // A byte for the sign, and then the digits as a list of 32-bit numbers.
    integer: [
      [Step.bytes, 1],
      [Step.list, 0],
    ],
  };
  const steps = byKind[kind];
  if (!steps) throw new Error(`Prism's field ${field} is of an unknown kind`);
  return steps;
}

function layoutOf(type: number): RecordLayout {
  const entry = (format.records as Record<number, string | undefined>)[type];
  if (entry === undefined) throw new Error(`Prism gave a node of the unknown type ${type}`);
  const [[kind = ""] = [], fields = [], held = []] = entry.split("|").map((list) => list.match(/\S+/g) ?? []);
  const children = held.map((name) => ({ property: name.replace("[]", ""), isList: name.endsWith("[]") }));
  const steps = [Step.numbers, 1] as number[];
  for (const [step, operand] of fields.flatMap(stepsFor)) {
    const extendsLast = step === Step.numbers && steps.at(-2) === Step.numbers;
    if (extendsLast) steps.push((steps.pop() ?? 0) + operand);
    else steps.push(step, operand);
  }
  const singleChildren = children.filter(({ isList }) => !isList).length;
  return (layouts[type] = { type, kind, children, singleChildren, steps: Int8Array.from(steps) });
}

/** Steps through a serialized parse. Each node's record follows those of its children. Offsets are the text's. */
export class PrismRecords {
  readonly comments: Span[] = [];
  readonly errors: PrismError[] = [];
  start = 0;
  end = 0;
  /** How many of the nodes before this record are its children, the absent ones included. */
  childCount = 0;
  /** The length of each list of children, in order. */
  readonly listLengths = new Int32Array(8);
  /** Where the value of a string, symbol or regexp is among the bytes. */
  valueStart = 0;
  valueEnd = 0;
  private parts = 0;
  private readonly partBounds = new Int32Array(16);
  private at = SIGNATURE.length;
  private readonly last: number;

  /** `offsets` gives the text's offset for each byte of the source, unless the two are the same. */
  constructor(
    readonly bytes: Buffer,
    private readonly offsets: Uint32Array | undefined,
  ) {
    if (bytes.toString("latin1", 0, this.at) !== SIGNATURE) throw new Error(`Prism is not at ${format.version}`);
    this.readHeader();
    this.last = bytes.readUInt32LE(this.at);
    this.at += 4;
    this.skip(1);
  }

  /** Moves to the next record. Gives `null` for a child that is absent, and nothing at the end. */
  next(): RecordLayout | null | undefined {
    const { bytes } = this;
    while (bytes[this.at] === BODY_MARK && this.at < this.last) this.at += 9;
    if (this.at >= this.last) return undefined;
    const type = bytes[this.at++] as number;
    if (type === ABSENT_NODE) return null;
    const layout = layouts[type] ?? layoutOf(type);
    // Skips the node's id, a number of variable length that nothing here needs.
    let { at } = this;
    while ((bytes[at++] as number) > 127);
    this.at = at;
    const start = this.number();
    const end = start + this.number();
    this.start = this.offsets === undefined ? start : this.offset(start);
    this.end = this.offsets === undefined ? end : this.offset(end);
    this.readFields(layout);
    return layout;
  }

  has(part: Part): boolean {
    return (this.parts & (1 << part)) !== 0;
  }

  startOf(part: Part): number {
    return this.offset(this.partBounds[part * 2] as number);
  }

  endOf(part: Part): number {
    return this.offset(this.partBounds[part * 2 + 1] as number);
  }

  private readFields({ steps, singleChildren }: RecordLayout): void {
    const { bytes } = this;
    let lists = 0;
    this.parts = 0;
    this.childCount = singleChildren;
    for (let next = 0; next < steps.length; next += 2) {
      const operand = steps[next + 1] as number;
      switch (steps[next]) {
        case Step.numbers: {
          let { at } = this;
          for (let left = operand; left > 0;) if (!((bytes[at++] as number) > 127)) left--;
          this.at = at;
          break;
        }
        case Step.optionalPart:
          if (bytes[this.at++] !== 0) this.readPart(operand);
          break;
        case Step.part:
          this.readPart(operand);
          break;
        case Step.count:
          this.childCount += this.listLengths[lists++] = this.number();
          break;
        case Step.string:
          this.valueStart = this.string();
          this.valueEnd = this.at;
          break;
        case Step.list:
          this.skip(this.number());
          break;
        default:
          this.at += operand;
      }
    }
  }

  private readPart(part: number): void {
    if (part < 0) return this.skip(2);
    const start = this.number();
    this.partBounds[part * 2] = start;
    this.partBounds[part * 2 + 1] = start + this.number();
    this.parts |= 1 << part;
  }

  private readHeader(): void {
    const times = (read: () => unknown): void => {
      for (let left = this.number(); left > 0; left--) read();
    };
    // The encoding, the first line's number, a hash of the source, and where each line starts.
    this.string();
    this.skip(1);
    this.at += 8;
    this.skip(this.number());
    times(() => {
      this.skip(1);
      this.comments.push(this.span());
    });
    // The comments of each node, the magic comments, and `__END__`.
    times(() => {
      this.skip(1);
      this.skip(this.number());
    });
    this.skip(this.number() * 4);
    if (this.bytes[this.at++] !== 0) this.skip(2);
    times(() => {
      const type = this.number();
      const message = this.bytes.toString("utf8", this.string(), this.at);
      this.errors.push({ type: errorType(type), message, offset: this.span().start });
      this.at++;
    });
    // The warnings, and whether more input could mend the errors.
    times(() => {
      this.skip(1);
      this.string();
      this.skip(2);
      this.at++;
    });
    this.at++;
  }

  private offset(byte: number): number {
    const { offsets } = this;
    return offsets === undefined ? byte : (offsets[Math.min(byte, offsets.length - 1)] as number);
  }

  private span(): Span {
    const start = this.number();
    return { start: this.offset(start), end: this.offset(start + this.number()) };
  }

  /** Passes a string, and gives where it starts. */
  private string(): number {
    const length = this.number();
    return (this.at += length) - length;
  }

  /** A number has seven bits to a byte, the lowest first. The eighth bit says that more follow. */
  private number(): number {
    const { bytes } = this;
    let value = 0;
    let { at } = this;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) {
      byte = bytes[at++] as number;
      value |= (byte & 127) << shift;
    }
    this.at = at;
    return value;
  }

  private skip(numbers: number): void {
    const { bytes } = this;
    let { at } = this;
    for (let left = numbers; left > 0;) if (!((bytes[at++] as number) > 127)) left--;
    this.at = at;
  }
}

let errorTypes: string[] | undefined;

function errorType(number: number): string {
  return (errorTypes ??= format.errors.split(" "))[number] ?? "";
}
