import { isAscii, isUtf8 } from "node:buffer";
import type Iconv from "iconv-lite";
import { lazy } from "../../support/lazy.js";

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
  cswindows31j: "shift_jis",
  pck: "shift_jis",
  sjisdocomo: "shift_jis",
  sjiskddi: "shift_jis",
  sjissoftbank: "shift_jis",
};
/** What the letter of a shebang's `-K` stands for. */
const KANJI_CODES: Record<string, string | undefined> = { s: "shift_jis", e: "euc-jp" };
const SHIFT_JIS = /^(shift_?jis|sjis|cp932|windows-31j)$/;

/** The encoding that a magic comment names: on the first line, or on the second after a shebang. Else the shebang's. */
export function declaredEncoding(head: string): string | undefined {
  const [first = "", second = ""] = head.split("\n", 2);
  const line = first.startsWith("#!") ? second : first;
  const name = /^\s*(?:<%-?\s*|-)?#.*?coding\s*[:=]\s*([\w.-]+)/i.exec(line)?.[1];
  const letter = /^#!.*ruby.* -\w*K(\w)/.exec(first)?.[1] ?? "";
  return name?.toLowerCase().replace(/-(unix|dos|mac)$/, "") ?? KANJI_CODES[letter.toLowerCase()];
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

/** Takes each byte that is invalid in its file's encoding for Latin-1. Only for text that is never written back. */
export function withLatin1(text: string): string {
  return text.replace(/[\udc00-\udcff]/gu, (escaped) => String.fromCharCode(escaped.charCodeAt(0) - ESCAPE_BASE));
}

/** The encoding in which Ruby reads a file. That of its bytes may be UTF-8 all the same, as when they are all ASCII. */
export function sourceEncoding({ text, encoding }: { text: string; encoding: Encoding }): string {
  const declared = encoding.name === "utf-8" ? declaredEncoding(text.slice(0, 1024)) : encoding.name;
  return declared === undefined || /^utf-?8/.test(declared) ? "utf-8" : declared;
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

function isLeadByte(byte: number): boolean {
  return (byte > 0x80 && byte < 0xa0) || (byte >= 0xe0 && byte <= 0xfc);
}

function decodeExactly(bytes: Buffer, name: string): string {
  const exactly = (piece: Buffer): string | undefined => {
    if (name === "utf-8") return isUtf8(piece) ? piece.toString("utf8") : undefined;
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
      // A Shift_JIS character that has two codes, or none, does not round-trip. Both its bytes are escaped together, or
      // a second byte that equals a backslash would be read as one.
      const pair = name === "utf-8" ? "" : toText(bytes.subarray(at, at + 2), name);
      const isUnassigned = SHIFT_JIS.test(name) && isLeadByte(byte) && (bytes[at + 1] ?? 0) >= 0x40;
      width = isUnassigned || (pair.length === 1 && pair !== "\ufffd") ? 2 : 1;
      char = String.fromCharCode(...[...bytes.subarray(at, at + width)].map((escaped) => ESCAPE_BASE + escaped));
    }
    text += char;
    at += width;
  }
  return text;
}
