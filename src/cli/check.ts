import { lstatSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { assertWhole } from "../changes/write/lock.js";
import { BASELINE_PATH, baselineText, newFindings, parseBaseline, type BaselineEntry } from "../checks/baseline.js";
import { check, chosenRules } from "../checks/check.js";
import type { Finding } from "../checks/finding.js";
import { ioError, RenestError } from "../errors.js";
import { readIfThere } from "../project/disk/folders.js";
import { pathFilter } from "../project/paths.js";
import { groupBy } from "../support/collections.js";
import { counted } from "../support/wording.js";
import { FORMATS } from "./finding-formats.js";
import { printNotes, unreadWarning } from "./report.js";
import { locate, open, type ProjectFlags } from "./session.js";
import { printable, say } from "./terminal.js";

export interface CheckFlags extends ProjectFlags {
  only?: string[];
  except?: string[];
  /** `false` with --no-baseline. */
  baseline?: string | false;
  writeBaseline?: boolean;
  strict?: boolean;
  all?: boolean;
}

export async function checkCommand(given: string[], flags: CheckFlags): Promise<number> {
  const { root, paths } = locate(flags, given);
  const codes: string[] = chosenRules(flags).map(({ code }) => code);
  assertWhole(root);
  const baselinePath = flags.baseline ? resolve(flags.baseline) : join(root, BASELINE_PATH);
  const isWhole = paths.length === 0 && !flags.only && !flags.except;
  const text = flags.baseline === false || (flags.writeBaseline && isWhole) ? undefined : readIfThere(baselinePath);
  if (flags.baseline && text === undefined && !flags.writeBaseline)
    throw new RenestError(`The baseline ${flags.baseline} does not exist. Write it with --write-baseline.`);
  const baseline = text === undefined ? [] : parseBaseline(baselinePath, text);

  const project = await open(root, flags);
  const { findings: all, skipped } = check(project, { ...flags, paths });
  const isChosen = pathFilter(paths);
  const isChecked = ({ path, code }: BaselineEntry): boolean => isChosen(path) && codes.includes(code);
  if (flags.writeBaseline) saveBaseline(baselinePath, [...baseline.filter((entry) => !isChecked(entry)), ...all]);
  const findings = flags.writeBaseline ? [] : newFindings(all, baseline);
  const known = all.length - findings.length;
  const mended = flags.writeBaseline ? 0 : baseline.filter(isChecked).length - known;

  const bugs = findings.filter(({ severity }) => severity === "bug").length;
  const byCode = Object.fromEntries(
    [...groupBy(findings, ({ code }) => code)].map(([code, group]) => [code, group.length]),
  );
  const summary = {
    findings: findings.length,
    bugs,
    risks: findings.length - bugs,
    byCode,
    baselined: known,
    unread: skipped.length,
  };
  FORMATS[flags.format]?.({ project, findings, skipped, summary, listsAll: flags.all === true || paths.length > 0 });
  if (flags.format !== "json") {
    printNotes("skipped", skipped);
    const outcome = flags.writeBaseline
      ? `Wrote ${counted(known, "finding")} to ${printable(baselinePath)}.`
      : `${counted(bugs, "likely bug")} and ${counted(findings.length - bugs, "risk")}.`;
    const baselined = known > 0 && !flags.writeBaseline ? ` The baseline hides ${known} more.` : "";
    const stale = mended > 0 ? ` ${mended} in the baseline no longer apply: --write-baseline drops them.` : "";
    say(`${countsByCode(findings)}${outcome}${baselined}${stale}${unreadWarning(skipped.length)}\n`);
  }
  return findings.length > 0 || (flags.strict && skipped.length > 0) ? 1 : 0;
}

function countsByCode(findings: Finding[]): string {
  const rows = [...groupBy(findings, ({ code }) => code)].map(
    ([code, group]) =>
      `${String(group.length).padStart(6)}  ${code.padEnd(22)}${group[0]?.severity === "bug" ? "likely bug" : "risk"}\n`,
  );
  return rows.length > 0 ? `${rows.join("")}\n` : "";
}

function saveBaseline(path: string, entries: BaselineEntry[]): void {
  try {
    // A new file is renamed into place, so a link there is replaced, not followed. A device such as /dev/null is
    // written to directly.
    const isDevice = lstatSync(path, { throwIfNoEntry: false })?.isCharacterDevice();
    writeFileSync(isDevice ? path : `${path}.${process.pid}`, baselineText(entries), { flag: isDevice ? "w" : "wx" });
    if (!isDevice) renameSync(`${path}.${process.pid}`, path);
  } catch (error) {
    throw ioError("write", path, error);
  }
}
