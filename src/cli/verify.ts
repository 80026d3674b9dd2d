import { RenestError } from "../errors.js";
import { groupBy } from "../support/collections.js";
import { counted } from "../support/wording.js";
import { summaryOf } from "../verify/command.js";
import type { Verification } from "../verify/verify.js";
import { verify } from "../verify/verify.js";
import { placeOf, printJson } from "./report.js";
import { locate, type ProjectFlags } from "./session.js";
import { colorsFor, out, printable, say, showStage, wrapped } from "./terminal.js";

const SHOWN_OF_A_KIND = 10;
const SECONDS_TO_LOAD = 600;
const SECONDS_WITH_COMMAND = 3600;

/** The options that `verify` shares with `--verify`. */
export interface VerifyOptionFlags {
  exec?: string;
  require?: string[];
  timeout?: number;
}

export type VerifyFlags = VerifyOptionFlags & Pick<ProjectFlags, "root" | "format"> & { all?: boolean };

/** What the verification found, or why it could not run. */
export type Verdict = Verification | { error: string };

export async function verifyCommand(command: string[], flags: VerifyFlags): Promise<number> {
  const verdict = await verdictOn(locate(flags, []).root, command, flags);
  if (flags.format === "json") {
    const { lists, summary } = asJson(verdict);
    printJson({ summary }, lists);
  } else printVerdict(verdict, flags.all === true);
  return exitCodeOf(verdict);
}

export async function verdictOn(root: string, command: string[], flags: VerifyFlags): Promise<Verdict> {
  const started = Date.now();
  let stage = "";
  const show = (): void =>
    showStage(`${stage}${process.stderr.isTTY ? ` (${Math.round((Date.now() - started) / 1000)} s)` : "…"}`);
  const clock = process.stderr.isTTY && process.env.TERM !== "dumb" ? setInterval(show, 1000) : undefined;
  try {
    return await verify(root, {
      command,
      prefix: flags.exec,
      entries: locate({ root }, flags.require ?? []).paths,
      timeLimitSeconds: flags.timeout ?? (command.length > 0 ? SECONDS_WITH_COMMAND : SECONDS_TO_LOAD),
      onStage: (name) => {
        stage = name;
        if (flags.format !== "json" || process.stderr.isTTY) show();
      },
    });
  } catch (error) {
    if (error instanceof RenestError) return { error: error.message };
    throw error;
  } finally {
    clearInterval(clock);
  }
}

export function exitCodeOf(verdict: Verdict): number {
  return "error" in verdict ? 2 : verdict.differences.length > 0 ? 1 : 0;
}

export function asJson(verdict: Verdict): { lists: object; summary: Record<string, unknown> } {
  if ("error" in verdict) return { lists: { differences: [] }, summary: { passed: false, error: verdict.error } };
  const { title, differences, compared, outcomes, maybeNotes, messages } = verdict;
  return {
    lists: { differences, maybeNotes },
    summary: {
      passed: differences.length === 0,
      run: title,
      differences: differences.length,
      compared,
      command: outcomes,
      messages,
    },
  };
}

export function printVerdict(verdict: Verdict, showsAll: boolean): void {
  const prose = (text: string): string =>
    text
      .split("\n")
      .map((line) => wrapped(printable(line), "", process.stderr))
      .join("");
  if ("error" in verdict)
    return say(`${colorsFor(process.stderr).red("renest:")} ${prose(`Could not verify. ${verdict.error}`)}`);
  const { title, differences, compared, outcomes, maybeNotes = [], messages } = verdict;
  const colors = colorsFor(process.stdout);
  for (const [code, group] of groupBy(differences, (each) => each.code)) {
    const shown = showsAll ? group : group.slice(0, SHOWN_OF_A_KIND);
    for (const each of shown) {
      const lines = each.message.split("\n").map((line) => wrapped(printable(line), "  ", process.stdout));
      out(`${each.path && `${colors.bold(placeOf(each))}: `}${colors.red(`difference [${code}]`)}\n${lines.join("")}`);
    }
    if (shown.length < group.length) out(`${group.length - shown.length} more of this kind. Pass --all to see them.\n`);
    out(`${wrapped(colors.dim(`Remedy: ${group[0]?.remedy}`), "  ", process.stdout)}\n`);
  }
  const reached = maybeNotes.filter((note) => note.reached);
  const places = reached.map(({ path, line }) => `${path}:${line}`).join(", ");
  const lines = [
    ...messages,
    ...(outcomes
      ? [`The command gave ${summaryOf(outcomes.before)} before, and ${summaryOf(outcomes.after)} now.`]
      : []),
    ...(maybeNotes.length > 0
      ? [
          `A renamed class reached ${reached.length} of the ${counted(maybeNotes.length, '"maybe" note')} about names${places && `: ${places}`}.`,
        ]
      : []),
    differences.length === 0
      ? `No difference after "${title}", in ${counted(compared.references, "reference")} and ${counted(compared.facts, "other fact")} from ${counted(compared.files, "file")}.`
      : `${counted(differences.length, "difference")} after "${title}". Edit and run \`renest verify\` again, or take the run back with \`renest undo\`.`,
  ];
  say(lines.map(prose).join(""));
}
