// Runs in a mount namespace of its own: tries a write and an undo on a real file system with less and less room.
// Prints what came of each try as JSON.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const [bin, disk, given] = process.argv.slice(2);
const { files, args } = JSON.parse(given);
const root = join(disk, "project");
const filler = join(disk, "filler");
const renest = (...words) => spawnSync(process.execPath, [bin, ...words], { cwd: root, encoding: "utf8" });

/** Leaves this many blocks, or this many files, to be had. */
function fill(resource, left) {
  mkdirSync(filler);
  if (resource === "files")
    for (let at = 0; statfsSync(disk).ffree > left; at++) writeFileSync(join(filler, `${at}`), "");
  else writeFileSync(join(filler, "all"), Buffer.alloc((statfsSync(disk).bavail - left) * statfsSync(disk).bsize));
}

function contents() {
  const found = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = found.map((entry) => relative(root, join(entry.parentPath, entry.name)));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(root, path), "utf8")]));
}

execFileSync("mount", ["-t", "tmpfs", "-o", "size=1m,nr_inodes=64", "tmpfs", disk]);
const tries = [];
for (const command of ["write", "undo"]) {
  for (const resource of ["blocks", "files"]) {
    for (let left = 0, status; status !== 0 && left < 20; left++) {
      rmSync(root, { recursive: true, force: true });
      for (const [path, text] of Object.entries(files)) {
        mkdirSync(dirname(join(root, path)), { recursive: true });
        writeFileSync(join(root, path), text);
      }
      if (command === "undo") renest(...args);
      const before = contents();
      fill(resource, left);
      const run = command === "undo" ? renest("undo") : renest(...args);
      const after = contents();
      rmSync(filler, { recursive: true });
      status = run.status;
      const retry = status === 0 ? run : command === "undo" ? renest("undo") : renest(...args);
      tries.push({
        command,
        resource,
        left,
        status,
        stderr: run.stderr,
        before,
        after,
        retry: retry.status,
        last: contents(),
      });
    }
  }
}
console.log(JSON.stringify(tries));
