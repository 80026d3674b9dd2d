import type { Language, Node } from "web-tree-sitter";
import type { Span } from "../text/spans.js";
import { NO_CHILDREN } from "../tree/build.js";
import { MAX_DEPTH } from "../tree/problems.js";
import type { SyntaxNode, SyntaxTree } from "../tree/syntax.js";

/*
 * Walking a tree with a cursor crosses into wasm six times a node, and takes half as long as the parse.
 * So this reads the nodes from wasm memory. The offsets, in bytes, are those of `Subtree` in tree-sitter's
 * subtree.h and of `TSLanguage` in parser.h. package.json pins both, and a test compares with the cursor.
 */
const SLOT_SIZE = 8;
const INLINE = { flag: 1, extra: 8, symbol: 1, padding: 6, size: 7 };
const HEAP = { padding: 4, size: 16, childCount: 36, symbol: 40, flags: 44, extra: 4, production: 66 };
const LANGUAGE = { aliasLength: 36, fieldSlices: 64, fieldEntries: 68, aliases: 84 };

/** Copies trees out of tree-sitter's memory, as plain data. */
export class TreeCopier {
  /** By symbol: its type if it is a named node, the empty string for a token, and nothing for a hidden rule. */
  private readonly types: (string | undefined)[];
  private readonly fields: string[];
  private readonly languageAddress: number;
  /** By production: the field and the alias that it gives to each child. */
  private readonly productions: { fields: string[]; aliases: number[] }[] = [];
  private bytes = new Uint8Array();
  private halves = new Uint16Array();
  private words = new Uint32Array();
  private comments: Span[] = [];
  private openHeredocs: SyntaxNode[] = [];
  private inHeredoc = false;
  private trusted = true;

  constructor(
    private readonly memory: WebAssembly.Memory,
    language: Language,
  ) {
    this.languageAddress = (language as unknown as [number])[0];
    this.types = Array.from(language.types, (type, id) =>
      !language.nodeTypeIsVisible(id) ? undefined : language.nodeTypeIsNamed(id) ? type : "",
    );
    this.fields = Array.from(language.fields, (name) => name ?? "");
  }

  /** Gives nothing if the tree cannot be trusted. */
  copy({ id, startIndex, endIndex }: Node): SyntaxTree | undefined {
    const { buffer } = this.memory;
    [this.bytes, this.halves, this.words] = [new Uint8Array(buffer), new Uint16Array(buffer), new Uint32Array(buffer)];
    [this.comments, this.openHeredocs, this.inHeredoc, this.trusted] = [[], [], false, true];
    const root: SyntaxNode = { type: "program", field: "", start: startIndex, end: endIndex, children: [] };
    if ((this.word(id) & INLINE.flag) === 0) this.addChildren(root, this.word(id), 0, "", 1);
    return this.trusted && this.openHeredocs.length === 0 ? { root, comments: this.comments } : undefined;
  }

  private word(address: number): number {
    return this.words[address >>> 2] ?? 0;
  }

  private half(address: number): number {
    return this.halves[address >>> 1] ?? 0;
  }

  /** `from` is where the subtree's padding starts, in bytes of UTF-16. A hidden rule passes its field on. */
  private addChildren(parent: SyntaxNode, subtree: number, from: number, inheritedField: string, depth: number): void {
    const count = this.word(subtree + HEAP.childCount);
    if (depth > MAX_DEPTH) this.trusted = false;
    if (count === 0 || !this.trusted) return;
    const { bytes } = this;
    const { fields, aliases } = this.production(this.half(subtree + HEAP.production));
    let position = from;
    let structural = 0;
    for (let slot = subtree - count * SLOT_SIZE; slot < subtree; slot += SLOT_SIZE) {
      const child = this.word(slot);
      const isInline = (child & INLINE.flag) !== 0;
      const isExtra = isInline ? (child & INLINE.extra) !== 0 : (this.half(child + HEAP.flags) & HEAP.extra) !== 0;
      const start = position + (isInline ? (bytes[slot + INLINE.padding] ?? 0) : this.word(child + HEAP.padding));
      const end = start + (isInline ? (bytes[slot + INLINE.size] ?? 0) : this.word(child + HEAP.size));
      const own = isInline ? (bytes[slot + INLINE.symbol] ?? 0) : this.half(child + HEAP.symbol);
      const type = this.types[isExtra ? own : aliases[structural] || own];
      const field = isExtra ? "" : fields[structural] || inheritedField;
      if (!isExtra) structural++;

      if (type === undefined) {
        if (!isInline) this.addChildren(parent, child, position, field, depth + 0.25);
      } else if (type === "comment") {
        this.comments.push({ start: start >>> 1, end: end >>> 1 });
      } else if (type !== "" && type !== "uninterpreted") {
        const node: SyntaxNode = { type, field, start: start >>> 1, end: end >>> 1, children: NO_CHILDREN };
        const isBody = type === "heredoc_body";
        this.attach(isBody ? this.openHeredocs.shift() : parent, node);
        if (isBody) this.inHeredoc = true;
        if (!isInline) this.addChildren(node, child, position, "", depth + 1);
        if (isBody) this.inHeredoc = false;
      }
      position = end;
    }
  }

  private attach(parent: SyntaxNode | undefined, node: SyntaxNode): void {
    const opensHeredoc = node.type === "heredoc_beginning";
    // The grammar reads a heredoc inside a heredoc as code, and reports no error.
    if (!parent || (opensHeredoc && this.inHeredoc)) this.trusted = false;
    else if (parent.children === NO_CHILDREN) parent.children = [node];
    else parent.children.push(node);
    if (opensHeredoc) this.openHeredocs.push(node);
  }

  private production(id: number): { fields: string[]; aliases: number[] } {
    return (this.productions[id] ??= this.readProduction(id));
  }

  private readProduction(id: number): { fields: string[]; aliases: number[] } {
    const table = (offset: number): number => this.word(this.languageAddress + offset);
    const length = this.half(this.languageAddress + LANGUAGE.aliasLength);
    const aliases = Array.from({ length: length + 8 }, (_, at) =>
      at < length ? this.half(table(LANGUAGE.aliases) + (id * length + at) * 2) : 0,
    );
    const fields = aliases.map(() => "");
    const slice = table(LANGUAGE.fieldSlices) + id * 4;
    for (let at = this.half(slice + 2) - 1; at >= 0; at--) {
      const entry = table(LANGUAGE.fieldEntries) + (this.half(slice) + at) * 4;
      const isInherited = this.bytes[entry + 3] !== 0;
      if (!isInherited) fields[this.bytes[entry + 2] ?? 0] = this.fields[this.half(entry)] ?? "";
    }
    return { fields, aliases };
  }
}
