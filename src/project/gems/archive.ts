import { readFileSync } from "node:fs";
import { join, normalize } from "node:path";
import type * as zlib from "node:zlib";
import { lazy } from "../../support/lazy.js";
import { below, isUnder } from "../paths.js";
import { withCode, type GemContents } from "./contents.js";

const compression = lazy<typeof zlib>("node:zlib");
const BLOCK = 512;
const LARGEST = 2 ** 29;

/** The members of a tar archive, by path. */
function membersOf(tar: Buffer | undefined): Map<string, Buffer> {
  const members = new Map<string, Buffer>();
  for (let at = 0; tar && at + BLOCK <= tar.length;) {
    const field = (start: number, length: number): string =>
      tar.toString("utf8", at + start, at + start + length).split("\0")[0] ?? "";
    const size = Number.parseInt(field(124, 12), 8);
    if (!(size >= 0)) break;
    // A long path is split into a prefix and a name.
    const path = [field(345, 155), field(0, 100)].filter(Boolean).join("/");
    members.set(path, tar.subarray(at + BLOCK, at + BLOCK + size));
    at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
  }
  return members;
}

/** A `.gem` file is a tar archive of compressed parts. One that is damaged, or a stand-in from Git LFS, has none. */
function partOf(archive: string, name: string): Buffer | undefined {
  try {
    const part = membersOf(readFileSync(archive)).get(name);
    return part && compression().gunzipSync(part, { maxOutputLength: LARGEST });
  } catch {
    return undefined;
  }
}

/** A gem that is not unpacked, as `bundle cache` keeps it. Its code is unpacked in memory when first read. */
export function gemInArchive(location: string): GemContents | undefined {
  const metadata = partOf(location, "metadata.gz")?.toString() ?? "";
  const list = (key: string): string[] => {
    const lines = new RegExp(`^${key}:.*\n((?: *- .*\n)*)`, "m").exec(metadata)?.[1] ?? "";
    return [...lines.matchAll(/- (["']?)(.*)\1$/gm)].map(([, , item = ""]) => item);
  };
  const paths = list("files");
  const inside = (folder: string): string[] => paths.filter((path) => folder === "." || isUnder(path, folder));
  let texts: Map<string, string> | undefined;
  const read = (wanted: string): string | undefined => {
    texts ??= new Map(
      [...membersOf(partOf(location, "data.tar.gz"))]
        .filter(([path]) => path.endsWith(".rb"))
        .map(([path, bytes]) => [join(location, path), bytes.toString().replace(/^\ufeff/, "")]),
    );
    return texts.get(wanted);
  };
  const entriesOf = (folder: string): string[] => [
    ...new Set(inside(folder).map((path) => (folder === "." ? path : below(path, folder)).split("/")[0] ?? "")),
  ];
  const pathsBelow = (folder: string): string[] => inside(folder).map(normalize);
  return withCode({ location, isReleased: true, entriesOf, pathsBelow, read }, list("require_paths"));
}
