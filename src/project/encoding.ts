import { isAscii, isUtf8 } from "node:buffer";
import type Iconv from "iconv-lite";
import { lazy } from "../support.js";

/** How a file's text is stored. */
export interface Encoding {
  name: string;
  bom: boolean;
}

export const UTF8: Encoding = { name: "utf-8", bom: false };

const iconv = lazy<typeof Iconv>("iconv-lite");
const BOM = Buffer.from([0xef, 0xbb, 0xbf]);
/** A byte that is not valid in the encoding stands in the text as this lone surrogate plus the byte. */
const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc00-\udcff])/u;
const RUBY_NAMES: Record<string, string | undefined> = {
  eucjpms: "euc-jp",
  cp51932: "euc-jp",
  macjapanese: "shift_jis",
};

/** The encoding that a magic comment names: on the first line, or on the second after a shebang. */
export function declaredEncoding(head: string): string | undefined {
  const [first = "", second = ""] = head.split("\n", 2);
  const line = first.startsWith("#!") ? second : first;
  const name = /^\s*(?:<%-?\s*)?#.*?coding\s*[:=]\s*([\w.-]+)/i.exec(line)?.[1];
  return name?.toLowerCase().replace(/-(unix|dos|mac)$/, "");
}

/** Reads bytes as text in such a way that `encode` gives back the very same bytes. */
export function decode(stored: Buffer): { text: string; encoding: Encoding } {
  const bom = stored[0] === BOM[0] && stored[1] === BOM[1] && stored[2] === BOM[2];
  const bytes = bom ? stored.subarray(BOM.length) : stored;
  if (isAscii(bytes)) return { text: bytes.toString("latin1"), encoding: bom ? { ...UTF8, bom } : UTF8 };

  const declared = declaredEncoding(bytes.toString("latin1", 0, 1024)) ?? "utf-8";
  const known = RUBY_NAMES[declared.replace("-", "")] ?? declared;
  const isLegacy = !/^(utf|ucs|binary|ascii|us-ascii|base64|hex)/.test(known) && iconv().encodingExists(known);
  const encoding = { name: isLegacy ? known : "utf-8", bom };
  if (!isLegacy && isUtf8(bytes)) return { text: bytes.toString("utf8"), encoding };
  return { text: decodeExactly(bytes, encoding.name), encoding };
}

export function encode(text: string, encoding: Encoding): Buffer {
  const pieces = text
    .split(ESCAPED_BYTE)
    .map((piece, at) => (at % 2 === 1 ? Buffer.of(piece.charCodeAt(0) - ESCAPE_BASE) : toBytes(piece, encoding.name)));
  return Buffer.concat(encoding.bom ? [BOM, ...pieces] : pieces);
}

/** Whether every character of the text exists in the encoding. */
export function canEncode(text: string, encoding: Encoding): boolean {
  if (encoding.name === "utf-8") return true;
  return text
    .split(ESCAPED_BYTE)
    .every((piece, at) => at % 2 === 1 || toText(toBytes(piece, encoding.name), encoding.name) === piece);
}

function toBytes(text: string, name: string): Buffer {
  return name === "utf-8" ? Buffer.from(text, "utf8") : iconv().encode(text, name);
}

function toText(bytes: Buffer, name: string): string {
  return name === "utf-8" ? bytes.toString("utf8") : iconv().decode(bytes, name);
}

function decodeExactly(bytes: Buffer, name: string): string {
  const exactly = (piece: Buffer): string | undefined => {
    const text = toText(piece, name);
    return toBytes(text, name).equals(piece) && !ESCAPED_BYTE.test(text) ? text : undefined;
  };
  const whole = exactly(bytes);
  if (whole !== undefined) return whole;

  let text = "";
  for (let at = 0; at < bytes.length;) {
    const byte = bytes[at] ?? 0;
    let width = 1;
    let char = byte < 0x80 ? String.fromCharCode(byte) : undefined;
    for (; char === undefined && width <= 4; width += char === undefined ? 1 : 0)
      char = exactly(bytes.subarray(at, at + width));
    if (char === undefined) {
      // Shift_JIS has characters with two codes. The second byte of one may be a backslash, which is no escape.
      const pair = name === "utf-8" ? "" : toText(bytes.subarray(at, at + 2), name);
      width = pair.length === 1 && pair !== "\ufffd" ? 2 : 1;
      char = String.fromCharCode(...[...bytes.subarray(at, at + width)].map((escaped) => ESCAPE_BASE + escaped));
    }
    text += char;
    at += width;
  }
  return text;
}
