import * as fs from "node:fs";
import { join } from "node:path";
import { hashing } from "../../support/hashing.js";
import { homeFolder } from "../disk/folders.js";

/** Set by the build to a hash of the code, so that no build trusts the facts of another. */
declare const RENEST_BUILD: string | undefined;
const BUILD = typeof RENEST_BUILD === "string" ? RENEST_BUILD : "unbuilt";
const KEY_LENGTH = 28;
const NEWLINE = 10;
const KEEP_DAYS = 30;

function digest(...parts: (string | Buffer)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part), hashing("sha1"))
    .digest("base64url")
    .padEnd(KEY_LENGTH, "=");
}

/** Where the user has no folder for caches, there is no cache. */
export function cacheFolder(): string | undefined {
  const { RENEST_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const home = homeFolder();
  const usual = home && join(home, process.platform === "darwin" ? "Library/Caches" : ".cache");
  const caches = XDG_CACHE_HOME || (process.platform === "win32" && LOCALAPPDATA) || usual;
  return RENEST_CACHE_DIR || (caches && join(caches, "renest"));
}

/**
 * The facts of a project's files, by content, in one file for each project: a line for each entry, then
 * a checksum. The cache only saves time, so whatever goes wrong with it is passed over.
 */
export class FactCache {
  private readonly path: string;
  private readonly stored = new Map<string, Buffer>();
  private readonly used = new Map<string, Buffer>();
  private hasNews = false;

  constructor(
    private readonly folder: string,
    root: string,
  ) {
    this.path = join(folder, `${digest(root)}.facts`);
    try {
      const bytes = fs.readFileSync(this.path);
      const body = bytes.subarray(0, -KEY_LENGTH);
      if (bytes.toString("latin1", body.length) !== digest(body, BUILD)) return;
      for (let start = 0, end = body.indexOf(NEWLINE); end >= 0; start = end + 1, end = body.indexOf(NEWLINE, start)) {
        this.stored.set(body.toString("latin1", start, start + KEY_LENGTH), body.subarray(start, end + 1));
      }
    } catch {
      this.stored.clear();
    }
  }

  static key(kind: string, text: string): string {
    // UTF-8 would make all the bytes that are invalid in a file's encoding look alike.
    return digest(kind, /[\udc00-\udcff]/.test(text) ? Buffer.from(text, "utf16le") : text);
  }

  get(key: string): string | undefined {
    const line = this.stored.get(key);
    if (line) this.used.set(key, line);
    return line?.toString("utf8", KEY_LENGTH);
  }

  set(key: string, json: string): void {
    this.used.set(key, Buffer.from(`${key}${json}\n`));
    this.hasNews = true;
  }

  /** Keeps the entries that this run used. */
  save(): void {
    if (!this.hasNews) return;
    const temporary = `${this.path}.${process.pid}`;
    try {
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      const descriptor = fs.openSync(temporary, "w");
      const hash = hashing("sha1");
      const lines = [...this.used.values()];
      for (let at = 0; at < lines.length; at += 1000) {
        const chunk = Buffer.concat(lines.slice(at, at + 1000));
        hash.update(chunk);
        fs.writeSync(descriptor, chunk);
      }
      fs.writeSync(descriptor, hash.update(BUILD).digest("base64url").padEnd(KEY_LENGTH, "="));
      fs.closeSync(descriptor);
      fs.renameSync(temporary, this.path);
      if (this.stored.size === 0) removeOldCaches(this.folder);
    } catch {
      fs.rm(temporary, () => undefined);
    }
  }
}

function removeOldCaches(folder: string): void {
  for (const name of fs.readdirSync(folder).filter((each) => each.includes(".facts"))) {
    const path = join(folder, name);
    if (Date.now() - fs.statSync(path).mtimeMs > KEEP_DAYS * 86_400_000) fs.rmSync(path);
  }
}
