import { messageOf, RenestError } from "../errors.js";
import { compareText } from "../notes.js";
import type { Finding } from "./finding.js";

export const BASELINE_PATH = ".renest-baseline.json";
const VERSION = 1;

/** A finding that is known, named without its line so that it is still known when the lines shift. */
export type BaselineEntry = Pick<Finding, "path" | "code" | "subject">;

function keyOf({ path, code, subject }: BaselineEntry): string {
  return JSON.stringify({ path, code, subject });
}

/** One line for each finding, sorted, so that a diff of the file reads well. */
export function baselineText(entries: readonly BaselineEntry[]): string {
  const lines = entries.map(keyOf).sort(compareText);
  return `{\n  "version": ${VERSION},\n  "findings": [${lines.map((line) => `\n    ${line}`).join(",")}\n  ]\n}\n`;
}

export function parseBaseline(path: string, text: string): BaselineEntry[] {
  const fault = (cause: string, remedy: string = "Write it again with `renest check --write-baseline`."): RenestError =>
    new RenestError(`Cannot use the baseline ${path}: ${cause}. ${remedy}`);
  let stored: { version?: unknown; findings?: unknown } | null;
  try {
    stored = JSON.parse(text) as typeof stored;
  } catch (error) {
    throw fault(`it is not valid JSON (${messageOf(error)})`);
  }
  if (typeof stored?.version === "number" && stored.version > VERSION)
    throw fault(`it has version ${stored.version}, and this renest reads version ${VERSION}`, "Upgrade renest.");
  const isEntry = (entry: Partial<BaselineEntry> | null): entry is BaselineEntry =>
    [entry?.path, entry?.code, entry?.subject].every((part) => typeof part === "string");
  if (stored?.version !== VERSION || !Array.isArray(stored.findings) || !stored.findings.every(isEntry))
    throw fault("it does not have the form of a baseline");
  return stored.findings;
}

/** The findings that the baseline does not cover. Each entry covers one. */
export function newFindings(findings: readonly Finding[], baseline: readonly BaselineEntry[]): Finding[] {
  const left = new Map<string, number>();
  for (const key of baseline.map(keyOf)) left.set(key, (left.get(key) ?? 0) + 1);
  return findings.filter((finding) => {
    const count = left.size > 0 ? (left.get(keyOf(finding)) ?? 0) : 0;
    if (count > 0) left.set(keyOf(finding), count - 1);
    return count === 0;
  });
}
