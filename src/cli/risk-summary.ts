import type { Finding } from "../checks/finding.js";
import { compareText } from "../notes.js";
import { directoryOf } from "../project/paths.js";
import { groupBy } from "../support/collections.js";
import { counted } from "../support/wording.js";
import { printable, type Colors } from "./terminal.js";

/** Each listed risk takes five lines or more, so more than these would push the likely bugs far out of sight. */
export const RISKS_LISTED = 10;
const FOLDERS_SHOWN = 12;
/** `app` alone says too little, and `app/models` enough. */
const LEAST_DEPTH = 2;
const FOLDER_WIDTH = 36;

function mostFirst(risks: readonly Finding[], keyOf: (risk: Finding) => string): [string, Finding[]][] {
  return [...groupBy(risks, keyOf)].sort(
    ([a, first], [b, second]) => second.length - first.length || compareText(a, b),
  );
}

/** Groups by the deepest folders that still fit in the table. */
function byFolder(risks: readonly Finding[]): [string, Finding[]][] {
  const atDepth = (depth: number): [string, Finding[]][] =>
    mostFirst(risks, ({ path }) => directoryOf(path).split("/", depth).join("/") || ".");
  let depth = risks.reduce((most, { path }) => Math.max(most, path.split("/").length - 1), LEAST_DEPTH);
  while (depth > LEAST_DEPTH && atDepth(depth).length > FOLDERS_SHOWN) depth--;
  return atDepth(depth);
}

/** A table of how many risks each folder has, of each code. */
export function riskSummary(risks: readonly Finding[], colors: Colors): string {
  const folders = byFolder(risks);
  const rest = folders.length > FOLDERS_SHOWN ? folders.splice(FOLDERS_SHOWN - 1) : [];
  if (rest.length > 0) folders.push([`(${rest.length} more folders)`, rest.flatMap(([, group]) => group)]);
  const width = Math.min(FOLDER_WIDTH, Math.max(...folders.map(([folder]) => printable(folder).length)));
  const rows = folders.map(([folder, group]) => {
    const codes = mostFirst(group, ({ code }) => code).map(([code, { length }]) => `${length} ${code}`);
    return `${String(group.length).padStart(6)}  ${printable(folder).padEnd(width)}  ${colors.dim(codes.join(", "))}\n`;
  });
  const advice = "Pass --all or a path to list them, each with its remedy.";
  return `${colors.yellow(counted(risks.length, "risk"))}, by folder:\n${rows.join("")}${advice}\n\n`;
}
