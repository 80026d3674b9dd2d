// Runs the interactive review on the example project in tmux, and saves its screen as docs/review.svg.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

const tmux = (...args) => execFileSync("tmux", ["-L", "renest-picture", ...args], { encoding: "utf8" });
async function screenWith(text) {
  for (let tries = 0; tries < 100; tries++, await setTimeout(200)) {
    const screen = tmux("capture-pane", "-p", "-e");
    if (screen.includes(text) && screen.includes("Apply?")) return screen;
  }
  throw new Error(`The review never showed "${text}".`);
}

tmux("-u", "new-session", "-d", "-x", "80", "-y", "40", "env -u NO_COLOR node bin/renest.js nest examples/shop");
let screen;
try {
  await screenWith("1 of 2");
  tmux("send-keys", "y");
  screen = await screenWith("2 of 2");
} finally {
  tmux("kill-server");
}

const COLORS = { 31: "#ff7b72", 32: "#7ee787", 33: "#e3b341", 36: "#79c0ff" };
const style = {};
const rows = screen
  .replace(/^\n+/, "")
  .trimEnd()
  .split("\n")
  .map((line, row) => {
    const spans = line.split(/\x1b\[([\d;]*)m/).map((piece, at) => {
      for (const code of at % 2 === 1 ? piece.split(";").map(Number) : []) {
        if (code === 0 || code === 22) style.bold = style.dim = false;
        if (code === 0 || code === 39 || COLORS[code]) style.fill = COLORS[code];
        if (code === 1 || code === 7) style.bold = true;
        if (code === 2) style.dim = true;
      }
      const text = at % 2 === 1 ? "" : piece.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(" ", "\u00a0");
      const fill = style.fill ?? (style.dim ? "#8b949e" : "#e6edf3");
      return text && `<tspan fill="${fill}"${style.bold ? ' font-weight="bold"' : ""}>${text}</tspan>`;
    });
    return `<text x="12" y="${24 + row * 18}">${spans.join("")}</text>`;
  });
const size = `width="700" height="${rows.length * 18 + 20}"`;
writeFileSync(
  "docs/review.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="monospace" font-size="14">\n<rect ${size} rx="6" fill="#0d1117"/>\n${rows.join("\n")}\n</svg>\n`,
);
