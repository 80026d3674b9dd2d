import { RULES } from "../checks/check.js";
import type { Finding } from "../checks/finding.js";
import type { Note } from "../notes.js";
import { joinPath } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { lineAt, LineIndex } from "../ruby/text/lines.js";
import { placeOf, printJson, version } from "./report.js";
import { rootInRepository } from "./repository-paths.js";
import { RISKS_LISTED, riskSummary } from "./risk-summary.js";
import { colorsFor, out, printable, printableJson, wrapped } from "./terminal.js";

interface CheckReport {
  project: Project;
  findings: Finding[];
  skipped: Note[];
  summary: Record<string, unknown>;
  /** Whether the text format lists each risk, however many there are. */
  listsAll: boolean;
}

const MAX_SOURCE_WIDTH = 160;

/** Each way to print what `check` found. */
export const FORMATS: Record<string, ((report: CheckReport) => void) | undefined> = {
  text,
  json: printJson,
  sarif: (report) => sarif(fromRepositoryTop(report)),
  github: (report) => github(fromRepositoryTop(report)),
};

function fromRepositoryTop(report: CheckReport): CheckReport {
  const { root } = report.project;
  const prefix = root === undefined ? "" : rootInRepository(root);
  const moved = <T extends Note>(note: T): T => ({ ...note, path: joinPath(prefix, note.path) });
  return { ...report, findings: report.findings.map(moved), skipped: report.skipped.map(moved) };
}

function text({ project, findings, listsAll }: CheckReport): void {
  const colors = colorsFor(process.stdout);
  let lines: { path: string; text: string; index: LineIndex } | undefined;
  const risks = findings.filter(({ severity }) => severity === "risk");
  const summarises = !listsAll && risks.length > RISKS_LISTED;
  const listed = summarises ? findings.filter(({ severity }) => severity === "bug") : findings;
  const blocks = listed.map((finding) => {
    const { path, line, severity, code, message, remedy = "" } = finding;
    const source = project.file(path)?.text ?? "";
    if (lines?.path !== path) lines = { path, text: source, index: new LineIndex(source) };
    const label = severity === "bug" ? colors.red(`likely bug [${code}]`) : colors.yellow(`risk [${code}]`);
    const excerpt = printable(
      lineAt(lines.text, lines.index.offset(line) ?? 0)
        .trim()
        .slice(0, MAX_SOURCE_WIDTH),
    );
    const prose =
      wrapped(printable(message), "  ", process.stdout) +
      wrapped(colors.dim(printable(`Remedy: ${remedy}`)), "  ", process.stdout);
    return `${colors.bold(placeOf(finding))}: ${label}\n  ${colors.dim(`${line} |`)} ${excerpt}\n${prose}\n`;
  });
  out(blocks.join("") + (summarises ? riskSummary(risks, colors) : ""));
}

function fullText({ message, remedy }: Note): string {
  return remedy ? `${message} Remedy: ${remedy}` : message;
}

function levelOf(severity: Finding["severity"]): string {
  return severity === "bug" ? "error" : "warning";
}

/** Workflow commands, which GitHub shows beside the lines of a pull request. */
function github({ findings, skipped }: CheckReport): void {
  const escape = (value: string, special: RegExp): string =>
    printable(value).replace(special, (char) => encodeURIComponent(char));
  const command = (level: string, note: Note): string =>
    `::${level} file=${escape(note.path, /[%:,]/g)},line=${note.line},col=${note.column},title=${note.code}::${escape(fullText(note), /%/g)}\n`;
  out(
    [
      ...findings.map((finding) => command(levelOf(finding.severity), finding)),
      ...skipped.map((note) => command("notice", note)),
    ].join(""),
  );
}

function sarif({ findings, skipped }: CheckReport): void {
  const locationsOf = ({ path, line, column }: Note): object[] => [
    {
      physicalLocation: {
        artifactLocation: { uri: path.split("/").map(encodeURIComponent).join("/"), uriBaseId: "%SRCROOT%" },
        region: { startLine: line, startColumn: column },
      },
    },
  ];
  const rules = RULES.map(({ code, summary, severity }) => ({
    id: code,
    shortDescription: { text: summary },
    defaultConfiguration: { level: levelOf(severity) },
  }));
  const results = findings.map((finding) => ({
    ruleId: finding.code,
    ruleIndex: RULES.findIndex(({ code }) => code === finding.code),
    level: levelOf(finding.severity),
    message: { text: fullText(finding) },
    locations: locationsOf(finding),
    partialFingerprints: { "subject/v1": `${finding.path}:${finding.subject}` },
  }));
  const toolExecutionNotifications = skipped.map((note) => ({
    level: "warning",
    message: { text: fullText(note) },
    locations: locationsOf(note),
  }));
  const run = {
    tool: { driver: { name: "renest", version: version(), rules } },
    columnKind: "utf16CodeUnits",
    invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
    results,
  };
  out(printableJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] }));
}
