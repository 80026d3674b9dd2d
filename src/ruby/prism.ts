import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { ParseResult } from "@ruby/prism/src/deserialize.js";
import { parsePrism } from "@ruby/prism/src/parsePrism.js";
import { convertPrismTree } from "./prism-tree.js";
import { TOO_DEEP, type SyntaxProblem, type SyntaxTree } from "./syntax.js";

/** The value of a literal, or of one piece of an interpolated literal, that touches a line end. */
export interface LiteralValue {
  start: number;
  end: number;
  value: string;
}

export interface PrismReading {
  tree: SyntaxTree;
  literals: LiteralValue[];
}

/** Prism is given the decoded text as UTF-8, so its complaints about encodings say nothing of the file. */
const ENCODING_ERROR = /encoding|multibyte|invalid_symbol|non_escaped_mbc|unicode_property|utf8_char/;

let compiled: WebAssembly.Module | undefined;
let prism: WebAssembly.Exports | undefined;

function instantiate(): WebAssembly.Exports {
  const { resolve } = createRequire(import.meta.url);
  compiled ??= new WebAssembly.Module(readFileSync(resolve("@ruby/prism/src/prism.wasm")));
  // Prism's own loader uses node:wasi, which prints a warning. Parsing needs no system calls.
  const badDescriptor = 8;
  const calls = WebAssembly.Module.imports(compiled).map(({ name }): [string, () => number] => [
    name,
    (): number => (name === "random_get" ? 0 : badDescriptor),
  ]);
  const { exports } = new WebAssembly.Instance(compiled, { wasi_snapshot_preview1: Object.fromEntries(calls) });
  (exports._initialize as () => void)();
  return exports;
}

/** Reads `text` with Ruby's own parser. */
export function parseWithPrism(text: string): PrismReading | SyntaxProblem {
  const bytes = Buffer.from(text);
  const toOffset = offsetConverter(text, bytes.length);
  try {
    prism ??= instantiate();
    const result: ParseResult = parsePrism(prism, bytes, { encoding: false, partial_script: true });
    const error = result.errors.find(({ type }) => !ENCODING_ERROR.test(type));
    if (!error) return convertPrismTree(result, text, toOffset);
    const offset = Math.min(toOffset(error.location.startOffset), Math.max(0, text.trimEnd().length - 1));
    return { code: "syntax-error", offset, message: error.message };
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof WebAssembly.RuntimeError)) throw error;
    // The stack ran out in mid-parse, which leaves the instance unusable.
    prism = undefined;
    return TOO_DEEP;
  }
}

function offsetConverter(text: string, byteLength: number): (byte: number) => number {
  if (byteLength === text.length) return (byte) => byte;
  const offsets = new Uint32Array(byteLength + 1);
  let byte = 0;
  for (let offset = 0; offset < text.length; offset++) {
    const point = text.codePointAt(offset) ?? 0;
    const width = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    for (const end = byte + width; byte < end; byte++) offsets[byte] = offset;
    if (width === 4) offset++;
  }
  offsets[byteLength] = text.length;
  return (at) => offsets[at] ?? text.length;
}
