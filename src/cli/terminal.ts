import { stripVTControlCharacters } from "node:util";
import picocolors from "picocolors";
import type { ProgressListener } from "../project/reading/readers.js";

export type Colors = ReturnType<typeof picocolors.createColors>;

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  // A pipe has no `isTTY`, and given `undefined` picocolors would make its own guess, which is yes in CI.
  const isCapable = Boolean(stream.isTTY as boolean | undefined) && TERM !== "dumb";
  return picocolors.createColors(!NO_COLOR && (FORCE_COLOR ? !/^(0|false)$/.test(FORCE_COLOR) : isCapable));
}

/** Control characters, those that reorder text, and bytes that are invalid in their file's encoding. */
const UNPRINTABLE = /(?!\t)[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\u2028\u2029]/gu;

/** One line of text from a project, made safe to show: nothing in it can drive the terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => {
    const code = char.charCodeAt(0);
    return code < 0x100 || (code >= 0xdc00 && code <= 0xdcff)
      ? `\\x${(code & 0xff).toString(16).padStart(2, "0")}`
      : `\\u${code.toString(16)}`;
  });
}

/** JSON in which no character can drive a terminal. */
export function printableJson(value: unknown): string {
  const escape = (char: string): string =>
    char === "\n" ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, undefined, 2).replace(UNPRINTABLE, escape)}\n`;
}

/** On a terminal, breaks prose between words. Elsewhere a message stays on one line, for grep. */
export function wrapped(text: string, indent: string, stream: NodeJS.WriteStream): string {
  const width = stream.isTTY ? (stream.columns || 80) - indent.length - 1 : Infinity;
  const lines: string[] = [];
  for (const word of width === Infinity ? [text] : text.split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && stripVTControlCharacters(`${last} ${word}`).length <= width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines.map((line) => `${indent}${line}\n`).join("");
}

const CLEAR_LINE = "\r\x1b[2K";
const QUIET_MS = 400;
const REDRAW_MS = 100;
let isProgressShown = false;

/** Shows how far long work has come, on a terminal. Short work shows nothing. */
export function progressMeter(): ProgressListener | undefined {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return undefined;
  let next = Date.now() + QUIET_MS;
  return (stage, done, total) => {
    if (Date.now() < next && !(isProgressShown && done === total)) return;
    next = Date.now() + REDRAW_MS;
    isProgressShown = true;
    process.stderr.write(`${CLEAR_LINE}${stage}: ${done} of ${total} files`);
  };
}

/** Says what long work is doing: on a terminal in one line that is replaced, and elsewhere in a line for each stage. */
export function showStage(text: string): void {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return say(`${text}\n`);
  isProgressShown = true;
  process.stderr.write(`${CLEAR_LINE}${text.slice(0, (process.stderr.columns || 80) - 1)}`);
}

function clearProgress(): void {
  if (isProgressShown) process.stderr.write(CLEAR_LINE);
  isProgressShown = false;
}

/** Node queues what a full pipe cannot take, so under `2>&1` a message would land inside a line of the result. */
export function writeInOrder(stream: NodeJS.WriteStream): void {
  (stream as { _handle?: { setBlocking?(isBlocking: boolean): void } })._handle?.setBlocking?.(true);
}

/** Writes the result. */
export function out(text: string | Uint8Array): void {
  clearProgress();
  if (text.length > 0) process.stdout.write(text);
}

/** Writes anything that is not the result. */
export function say(text: string): void {
  clearProgress();
  process.stderr.write(text);
}
