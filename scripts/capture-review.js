// Reviews a rename of a Rails fixture in tmux at 80 by 24, and saves three of its screens as docs/review.svg.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

const FIXTURE = "fixtures/rails/cancancan-loads-and-authorizes-a-renamed-model-also-as-a-parent/before";
const COLORS = { 31: "#ff7b72", 32: "#7ee787", 33: "#e3b341", 35: "#d2a8ff", 36: "#79c0ff" };
const [CELL, ROW, MARGIN] = [8.4, 18, 12];

const tmux = (...args) => execFileSync("tmux", ["-L", "renest-picture", ...args], { encoding: "utf8" });

async function screenWith(text) {
  for (let tries = 0; tries < 300; tries++, await setTimeout(200))
    if (tmux("capture-pane", "-p").includes(text)) return tmux("capture-pane", "-p", "-e");
  throw new Error(`The review never showed "${text}".`);
}

async function captureScreens() {
  const app = mkdtempSync(join(tmpdir(), "renest-picture-"));
  for (const source of ["fixtures/rails-app", FIXTURE]) cpSync(source, app, { recursive: true });
  const command = `env -u NO_COLOR node bin/renest.js rename Staff Crew::Member --root '${app}'`;
  tmux("-u", "new-session", "-d", "-x", "80", "-y", "24", command);
  try {
    const screens = [await screenWith("Apply?")];
    tmux("send-keys", "l");
    screens.push(await screenWith("navigate"));
    tmux("send-keys", "Enter");
    return [...screens, await screenWith("(Definitions)")];
  } finally {
    tmux("kill-server");
    rmSync(app, { recursive: true });
  }
}

/** The rows of a screen, with each run of blank ones cut to one. */
function rowsOf(screen) {
  return screen
    .trimEnd()
    .replace(/\n{3,}/g, "\n\n")
    .split("\n");
}

function drawRow(line, y, style) {
  let column = 0;
  return line
    .split(/\x1b\[([\d;]*)m/)
    .map((piece, at) => {
      for (const code of at % 2 === 1 ? piece.split(";").map(Number) : []) {
        if (code === 0 || code === 22) style.bold = style.dim = false;
        if (code === 0 || code === 39 || COLORS[code]) style.fill = COLORS[code];
        if (code === 0 || code === 7 || code === 27) style.inverse = code === 7;
        if (code === 1) style.bold = true;
        if (code === 2) style.dim = true;
      }
      if (at % 2 === 1 || piece === "") return "";
      const [x, width] = [MARGIN + column * CELL, piece.length * CELL].map((each) => each.toFixed(1));
      column += piece.length;
      const fill = style.fill ?? (style.dim ? "#8b949e" : "#e6edf3");
      const box = `<rect x="${x}" y="${y - 13}" width="${width}" height="17" fill="${fill}"/>`;
      const text = piece.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(" ", "\u00a0");
      const look = `fill="${style.inverse ? "#0d1117" : fill}"${style.bold ? ' font-weight="bold"' : ""}`;
      return `${style.inverse ? box : ""}<text x="${x}" y="${y}" textLength="${width}" ${look}>${text}</text>`;
    })
    .join("");
}

let top = 0;
const width = 80 * CELL + 2 * MARGIN;
const panels = (await captureScreens()).map(rowsOf).map((rows) => {
  const [start, height, style] = [top, rows.length * ROW + 2 * MARGIN, {}];
  top += height + MARGIN;
  const lines = rows.map((line, row) => drawRow(line, start + MARGIN + 13 + row * ROW, style));
  return `<rect y="${start}" width="${width}" height="${height}" rx="6" fill="#0d1117"/>\n${lines.join("\n")}`;
});
writeFileSync(
  "docs/review.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${top - MARGIN}" font-family="monospace" font-size="14">\n${panels.join("\n")}\n</svg>\n`,
);
