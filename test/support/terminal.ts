import { execFileSync, spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { BIN, folderWith, read } from "./files.js";

export const hasTerminal = !spawnSync("script", ["--version"]).error;

/**
 * Runs renest on a real pseudo-terminal of 80 by 24. Each step waits for some text and for the end of that screen or
 * prompt, calls its function if it has one, and types its keys. The function gets the rows and a way to resize.
 */
export function onTerminal(root, args, steps, env = {}) {
  const notes = folderWith();
  const command = `tty >"${join(notes, "tty")}"; stty cols 80 rows 24; exec "${process.execPath}" "${BIN}" ${args}`;
  const isMac = process.platform === "darwin";
  const child = spawn("script", isMac ? ["-q", "/dev/null", "sh", "-c", command] : ["-qec", command, "/dev/null"], {
    cwd: root,
    env: { ...process.env, SHELL: "/bin/sh", TERM: "xterm", ...env },
  });
  const resize = (columns, rows) =>
    execFileSync("stty", [isMac ? "-f" : "-F", read(notes, "tty").trim(), "cols", `${columns}`, "rows", `${rows}`]);
  const pending = [...steps];
  let screen = "";
  let seen = 0;
  return new Promise((resolve, reject) => {
    const stop = (error) => {
      child.kill();
      reject(error);
    };
    const timer = setTimeout(
      () => stop(new Error(`Never saw "${pending[0]?.[0]}" in:\n${screen.slice(seen)}`)),
      50_000,
    );
    child.stdout.setEncoding("utf8").on("data", (chunk) => {
      screen += chunk;
      const latest = screen.slice(Math.max(seen, screen.lastIndexOf("\x1b[H")));
      const text = stripVTControlCharacters(latest);
      // The review ends a screen by clearing what is below, and a prompt by placing the cursor.
      if (!pending[0] || !text.includes(pending[0][0]) || !/\x1b\[(J|\d+G)$/.test(latest)) return;
      seen = screen.length;
      const [, keys, act] = pending.shift();
      try {
        act?.(text.split(/\r*\n/), resize);
        child.stdin.write(keys);
      } catch (error) {
        stop(error);
      }
    });
    child.on("close", (status) => {
      clearTimeout(timer);
      if (pending.length > 0) reject(new Error(`It ended before "${pending[0][0]}":\n${screen.slice(seen)}`));
      else resolve({ status, screen, text: stripVTControlCharacters(screen) });
    });
  });
}
