import { isAllocationFailure, OutOfMemory } from "../../support/memory-cap.js";
import { TOO_DEEP, type SyntaxProblem } from "../tree/problems.js";
import { buildPrismTree, type PrismReading } from "./build-tree.js";
import { instantiatePrism, type PrismInstance } from "./instance.js";
import { PrismRecords } from "./records.js";

/** Prism is given the decoded text as UTF-8, so its complaints about encodings say nothing of the file. */
const ENCODING_ERROR = /encoding|multibyte|invalid_symbol|non_escaped_mbc|unicode_property|utf8_char/;
/** Ruby accepted `a[b: 1] = c` and `a[&b] = c` up to 3.3. */
const NEWLY_FORBIDDEN = /^unexpected_index_/;

/** Prism's serialized options: all are off but `line`, `encoding_locked` and `partial_script`, at these bytes. */
const OPTIONS = new Uint8Array(24).map((_, at) => Number([4, 15, 17].includes(at)));

let running: PrismInstance | undefined;

/** Reads `text` with Ruby's own parser. */
export function parseWithPrism(text: string): PrismReading | SyntaxProblem {
  try {
    return withRecords(text, (records) => {
      // The main thread runs out of stack on very deep code. A worker has more, and meets Prism's own limit instead.
      if (records.errors.some(({ type }) => type === "nesting_too_deep")) return TOO_DEEP;
      const error = records.errors.find(({ type }) => !ENCODING_ERROR.test(type) && !NEWLY_FORBIDDEN.test(type));
      if (!error) return buildPrismTree(records, text) ?? TOO_DEEP;
      const offset = Math.min(error.offset, Math.max(0, text.trimEnd().length - 1));
      return { code: "syntax-error", offset, message: error.message };
    });
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof WebAssembly.RuntimeError)) throw error;
    // A parse that was cut off leaves the instance unusable.
    const prism = running;
    running = undefined;
    if (!prism || isAllocationFailure(error)) throw new OutOfMemory();
    // Prism aborts when it gets no memory, and traps as well when it has run over its stack.
    if (error instanceof WebAssembly.RuntimeError && !prism.hasOverflowed() && !canDouble(prism.memory))
      throw new OutOfMemory();
    return TOO_DEEP;
  }
}

function canDouble(memory: WebAssembly.Memory): boolean {
  try {
    memory.grow(memory.buffer.byteLength / 2 ** 16);
    return true;
  } catch {
    return false;
  }
}

/** Parses `text`. The records lie in Prism's memory, and last only until `use` returns. */
export function withRecords<T>(text: string, use: (records: PrismRecords) => T): T {
  const prism = (running ??= instantiatePrism());
  const length = Buffer.byteLength(text);
  const options = prism.malloc(OPTIONS.length + length);
  const input = Buffer.from(prism.memory.buffer, options, OPTIONS.length + length);
  input.set(OPTIONS);
  const isAscii = length === text.length;
  input.write(text, OPTIONS.length, isAscii ? "latin1" : "utf8");
  const output = prism.pm_buffer_new();
  prism.pm_serialize_parse(output, options + OPTIONS.length, length, options);
  if (prism.hasOverflowed()) throw new RangeError("Prism's stack ran out");
  const bytes = Buffer.from(prism.memory.buffer, prism.pm_buffer_value(output), prism.pm_buffer_length(output));
  const result = use(new PrismRecords(bytes, isAscii ? undefined : offsetsOfBytes(text, length)));
  prism.pm_buffer_free(output);
  prism.free(options);
  return result;
}

/** The offset in `text` of each byte of its UTF-8, and of its end. */
function offsetsOfBytes(text: string, byteLength: number): Uint32Array {
  const offsets = new Uint32Array(byteLength + 1);
  let byte = 0;
  for (let offset = 0; offset < text.length; offset++) {
    const point = text.codePointAt(offset) ?? 0;
    const width = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    for (const end = byte + width; byte < end; byte++) offsets[byte] = offset;
    if (width === 4) offset++;
  }
  offsets[byteLength] = text.length;
  return offsets;
}
