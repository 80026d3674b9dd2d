import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** What Prism's WebAssembly build exports, and its stack pointer. */
interface Exports {
  memory: WebAssembly.Memory;
  stack: WebAssembly.Global;
  _initialize(): void;
  malloc(size: number): number;
  free(address: number): void;
  pm_buffer_new(): number;
  pm_buffer_value(buffer: number): number;
  pm_buffer_length(buffer: number): number;
  pm_buffer_free(buffer: number): void;
  pm_serialize_parse(buffer: number, source: number, length: number, options: number): void;
}

export interface PrismInstance extends Exports {
  /** Whether the stack has ever reached its far end, and so may have overwritten other memory. */
  hasOverflowed(): boolean;
}

/**
 * Prism is built with a stack of 64 KiB, which a hundred nested blocks fill. So its stack pointer is moved to a larger
 * block of its heap. Pages of that block cost no memory until they are reached.
 */
const STACK_BYTES = 32 * 2 ** 20;
const GUARD_BYTES = 4096;
const EXPORT_SECTION = 7;
/**
 * An entry of the export section: the length of the name, "stack", the kind 3 (a global), and global 0, the stack
 * pointer.
 */
const STACK_EXPORT = Buffer.from("\x05stack\x03\x00");

let compiled: WebAssembly.Module | undefined;

export function instantiatePrism(): PrismInstance {
  const { resolve } = createRequire(import.meta.url);
  compiled ??= new WebAssembly.Module(exportingStack(readFileSync(resolve("@ruby/prism/src/prism.wasm"))));
  // Prism's own loader uses node:wasi, which prints a warning. Parsing needs no system calls.
  const badDescriptor = 8;
  const calls = WebAssembly.Module.imports(compiled).map(({ name }): [string, () => number] => [
    name,
    (): number => (name === "random_get" ? 0 : badDescriptor),
  ]);
  const instance = new WebAssembly.Instance(compiled, { wasi_snapshot_preview1: Object.fromEntries(calls) });
  const prism = instance.exports as unknown as Exports;
  prism._initialize();
  const farEnd = prism.malloc(STACK_BYTES);
  prism.stack.value = (farEnd + STACK_BYTES) & ~15;
  const guard = (): Buffer => Buffer.from(prism.memory.buffer, farEnd, GUARD_BYTES);
  const untouched = Buffer.from(guard());
  return { ...prism, hasOverflowed: () => !guard().equals(untouched) };
}

/**
 * Prism's module does not export its stack pointer, so this adds that export to the binary. After a header of 8 bytes
 * come the sections, each an id, a size in LEB128 and a body. The body of the export section starts with its count.
 */
function exportingStack(wasm: Buffer): Buffer<ArrayBuffer> {
  for (let at = 8; at < wasm.length;) {
    const header = at++;
    let size = 0;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) size |= ((byte = wasm.readUInt8(at++)) & 127) << shift;
    if (wasm[header] === EXPORT_SECTION) {
      const grown = size + STACK_EXPORT.length;
      const start = Buffer.of(EXPORT_SECTION, (grown & 127) | 128, grown >> 7, wasm.readUInt8(at) + 1, ...STACK_EXPORT);
      return Buffer.concat([wasm.subarray(0, header), start, wasm.subarray(at + 1)]);
    }
    at += size;
  }
  throw new Error("prism.wasm exports nothing");
}
