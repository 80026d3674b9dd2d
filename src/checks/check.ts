import { FINDINGS } from "../codes.js";
import { RenestError } from "../errors.js";
import { sortNotes, type Note } from "../notes.js";
import type { Project } from "../project/project.js";
import { isIgnored } from "../ruby/text/comments.js";
import { didYouMean } from "../support/nearest-word.js";
import type { Finding } from "./finding.js";
import { classInBlock } from "./rules/class-in-block.js";
import { kindConflict } from "./rules/kind-conflict.js";
import { nameClash } from "./rules/name-clash.js";
import { pathMismatch } from "./rules/path-mismatch.js";
import { compactDefinition, extendSelf, modelNamespace, nestedDefinition } from "./rules/risks.js";
import { undefinedNamespace } from "./rules/undefined-namespace.js";
import { unreachableConstant } from "./rules/unreachable-constant.js";

export const RULES = [
  nameClash,
  kindConflict,
  undefinedNamespace,
  unreachableConstant,
  pathMismatch,
  classInBlock,
  modelNamespace,
  extendSelf,
  compactDefinition,
  nestedDefinition,
].map((rule) => ({ ...rule, ...FINDINGS[rule.code] }));

/** What `check` reports on. */
export interface CheckOptions {
  /** Report only on these files and folders, relative to the root. */
  paths?: readonly string[];
  /** Report only these codes. */
  only?: readonly string[];
  /** Leave out these codes. */
  except?: readonly string[];
}

/** What `check` found. */
export interface CheckResult {
  /** The likely bugs, then the risks, each in the order of their places. */
  findings: Finding[];
  /** The files that could not be read. */
  skipped: Note[];
}

export function chosenRules({ only = [], except = [] }: CheckOptions): typeof RULES {
  const codes: string[] = RULES.map(({ code }) => code);
  const unknown = [...only, ...except].find((code) => !codes.includes(code));
  if (unknown !== undefined)
    throw new RenestError(
      `There is no check "${unknown}". ${didYouMean(unknown, codes, "")}The codes are ${codes.join(", ")}.`,
    );
  return RULES.filter(({ code }) => (only.length === 0 || only.includes(code)) && !except.includes(code));
}

/** Finds likely bugs and risky patterns. It changes nothing. */
export function check(project: Project, options: CheckOptions = {}): CheckResult {
  const files = new Map(project.filesIn(options.paths).map((file) => [file.path, file]));
  const findings: Finding[] = [];
  for (const rule of chosenRules(options)) {
    const { code, severity } = rule;
    for (const { place, subject, message, remedy } of rule.find(project)) {
      const file = files.get(place.path);
      if (file && !isIgnored(file.text, place.offset, code))
        findings.push({ ...project.note(place, code, message, remedy), severity, subject });
    }
  }
  const bySeverity = (wanted: string): Finding[] => sortNotes(findings.filter(({ severity }) => severity === wanted));
  return { findings: [...bySeverity("bug"), ...bySeverity("risk")], skipped: project.unread() };
}
