import * as fs from "node:fs";
import { join } from "node:path";
import { joinPath } from "../paths.js";
import { entriesOf, realFolder } from "./folders.js";
import { Listing } from "./listing.js";
import type { FileStore } from "./store.js";

/** Reads the files of a project on disk. */
export class DiskStore extends Listing implements FileStore {
  private readonly scratch = Buffer.allocUnsafe(2 ** 18);

  constructor(root: string) {
    super(realFolder(root));
  }

  read(path: string, limit: number): Buffer | undefined {
    return this.opened(path, (descriptor) => {
      const { size } = fs.fstatSync(descriptor);
      if (size > limit) return undefined;
      const bytes = size <= this.scratch.length ? this.scratch.subarray(0, size) : Buffer.allocUnsafe(size);
      let filled = 0;
      for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
        count = fs.readSync(descriptor, bytes, filled, bytes.length - filled, filled);
      }
      return bytes.subarray(0, filled);
    });
  }

  filesAt(path: string): string[] {
    try {
      const stats = this.isNeverRead(path) ? undefined : fs.lstatSync(join(this.root, path));
      if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
    } catch {
      return [];
    }
    return entriesOf(join(this.root, path)).flatMap((name) => this.filesAt(joinPath(path, name)));
  }

  firstLine(path: string): string {
    const head = Buffer.alloc(128);
    try {
      return head.toString(
        "latin1",
        0,
        this.opened(path, (descriptor) => fs.readSync(descriptor, head)),
      );
    } catch {
      return "";
    }
  }

  exists(path: string): boolean {
    try {
      return fs.lstatSync(join(this.root, path), { throwIfNoEntry: false }) !== undefined;
    } catch {
      return true;
    }
  }

  isExecutable(path: string): boolean {
    return ((fs.statSync(join(this.root, path), { throwIfNoEntry: false })?.mode ?? 0) & 0o100) !== 0;
  }

  private opened<T>(path: string, use: (descriptor: number) => T): T {
    const descriptor = fs.openSync(`${this.root}/${path}`, "r");
    try {
      return use(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }
}
